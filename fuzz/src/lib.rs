//! Sets `tsl-cert` against `tsl-check`, and both against a second evaluator. See `docs/fuzzing.md`.

pub mod campaign;
pub mod certificate;
mod conversation;
mod examine;
pub mod expr;
pub mod failure;
pub mod forge;
pub mod fragment;
pub mod generate;
pub mod kernel;
pub mod problem;
pub mod product;
pub mod random;
pub mod reference;
mod round;
pub mod seeds;
pub mod shrink;
pub mod signature;
pub mod tally;
pub mod targets;
pub mod trial;
pub mod variant;
mod z3;
