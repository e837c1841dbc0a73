//! A certifying solver for TSL, the theory of skiplists of unbounded size and height.
//!
//! [`prove`] decides an SMT-LIB script. Each answer comes with a certificate, which the crate `tsl-check` validates
//! without trusting this one.

#![warn(missing_docs)]

mod cli;
#[allow(dead_code)]
mod engine;
mod error;
mod outcome;
mod prove;

#[doc(hidden)]
pub use cli::main as run_command_line;
pub use error::{Error, ErrorKind, Place};
pub use outcome::{Answer, Outcome, Stats, Unknown};
pub use prove::{Options, prove};
