//! The decision procedure: from a problem to the text of its certificate.

use std::io;
use std::time::{Duration, Instant};

use tsl_proofs_format::problem::Problem;

/// When to give up.
#[derive(Clone, Copy)]
pub struct Stop<'a> {
    pub deadline: Option<Instant>,
    /// Polled often, so it must be cheap.
    pub requested: &'a (dyn Fn() -> bool + Sync),
}

/// An answer with the text of its certificate, or why there is none.
#[derive(Debug)]
pub enum Finding {
    Unsat(String),
    Sat(String),
    Unknown(Unknown),
}

#[derive(Debug)]
pub enum Unknown {
    Stopped,
    OutsideFragment,
    Limit(String),
}

#[derive(Clone, Debug, Default)]
pub struct Stats {
    pub counts: Vec<(&'static str, usize)>,
    pub times: Vec<(&'static str, Duration)>,
}

#[derive(Debug)]
pub enum Fault {
    /// splr writes its proof to a file only.
    TemporaryFile(io::Error),
    Internal(String),
}

/// Decides `problem`. It recurses on terms, so call it inside `with_deep_stack`.
pub fn decide(_problem: &Problem, _stop: &Stop) -> Result<(Finding, Stats), Fault> {
    Ok((Finding::Unknown(Unknown::OutsideFragment), Stats::default()))
}
