//! The decision procedure: from a problem to the text of its certificate.

mod certificate;

mod egraph;
mod encode;
mod model;
mod normalize;
mod rules;
mod sat;
mod search;
mod step;
mod term;
mod theory;

use std::io;
use std::time::{Duration, Instant};

use bumpalo::Bump;
use tsl_proofs_format::problem::Problem;

use search::Search;
use term::Bank;

/// When to give up.
#[derive(Clone, Copy)]
pub struct Stop {
    pub deadline: Option<Instant>,
}

impl Stop {
    fn is_due(self) -> bool {
        self.deadline.is_some_and(|deadline| Instant::now() >= deadline)
    }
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
pub fn decide(problem: &Problem, stop: Stop) -> Result<(Finding, Stats), Fault> {
    let arena = Bump::new();
    let bank = Bank::new(&arena);
    let mut search = Search::new(&bank, problem, stop)?;
    Ok((search.run()?, search.stats()))
}
