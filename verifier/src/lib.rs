//! Turns a skiplist program with invariants into verification conditions: TSL problems, each of which is
//! unsatisfiable just when one claim of the program holds. It knows nothing of how they are decided.
//!
//! ```
//! use tsl_verifier::Program;
//!
//! let program = Program::parse("procedure first(x: Node) returns (k: Key) { return x.key; }")?;
//! let obligations = program.obligations()?;
//! let [condition] = &obligations.conditions[..] else { panic!("only `x.key` can go wrong") };
//! assert!(condition.script().contains("(assert (= x@0 null))"));
//! # Ok::<(), Box<tsl_verifier::Diagnostic>>(())
//! ```
//!
//! This crate is trusted: a certificate shows that a condition holds, not that it was the right one to ask.
//! [`interpreter`] gives programs their meaning a second time, so that tests can set the two against each other.

#![forbid(unsafe_code)]
#![warn(missing_docs)]

mod bounds;
mod condition;
mod counterexample;
mod diagnostic;
mod effects;
mod fragment;
mod generator;
pub mod interpreter;
mod lexer;
mod limits;
mod parser;
mod program;
mod scope;
mod script;
mod syntax;
mod term;
mod theory;
mod typing;

pub use bounds::Bounds;
pub use condition::{Condition, Obligations, Premise};
pub use counterexample::{Counterexample, State};
pub use diagnostic::{Diagnostic, Span};
pub use program::Program;
