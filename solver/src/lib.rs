//! A certifying solver for TSL, the theory of skiplists of unbounded size and height

pub mod engine;
