//! The propositional layer. Every problem starts on splr, and batsat takes over one that turns out hard.
//!
//! splr has neither assumptions nor a hook for theories, so under it each conflict of a theory costs a whole round.

mod bridge;
mod log;
mod offline;
mod online;
mod scratch;

use crate::finding::Fault;
pub use crate::propagator::Lit;
use crate::step::Step;
use crate::term::{Bank, Literal, Term};
pub use log::{Entry, Log, fingerprint};
use offline::Splr;
use online::Batsat;

/// After so many models from splr, batsat takes over.
const OFFLINE_MODELS: usize = 400;

/// How a call of the solver ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    Model,
    /// The clauses have no model in which the assumptions hold.
    Refuted,
    /// It gave way, to batsat or so that the propagators' lemmas can be added.
    Paused,
}

#[derive(Default)]
enum Backend<'a> {
    #[default]
    Unstarted,
    Splr(Box<Splr>),
    Batsat(Box<Batsat<'a>>),
}

#[derive(Default)]
pub struct Sat<'a> {
    backend: Backend<'a>,
    clauses: Vec<Vec<Lit>>,
    /// How many of the clauses the backend has.
    passed: usize,
    preferred: Vec<Lit>,
    models: usize,
    wants_propagators: bool,
}

impl<'a> Sat<'a> {
    pub fn add_clause(&mut self, clause: &[Lit]) {
        self.clauses.push(clause.to_vec());
    }

    /// Makes `literal` the first choice for its variable.
    pub fn prefer(&mut self, literal: Lit) {
        self.preferred.push(literal);
    }

    /// Whether batsat has taken over, with the propagators.
    pub fn is_online(&self) -> bool {
        matches!(self.backend, Backend::Batsat(_))
    }

    /// Hands the problem to batsat, which starts from the last model.
    fn go_online(&mut self) {
        if !self.is_online() {
            ::log::debug!("  batsat takes over, with the propagators");
            if let Backend::Splr(splr) = &self.backend {
                self.preferred.splice(..0, splr.model.iter().copied());
            }
            self.start(Batsat::new(true));
        }
    }

    fn start(&mut self, batsat: Batsat<'a>) {
        (self.backend, self.passed, self.models) = (Backend::Batsat(Box::new(batsat)), 0, 0);
    }

    /// Has batsat take the next call.
    pub fn call_for_propagators(&mut self) {
        self.wants_propagators = true;
    }

    /// Hands over if splr has had its turn, or cannot take the next call.
    pub fn choose_solver(&mut self, has_assumptions: bool) {
        if has_assumptions || self.wants_propagators || self.models >= OFFLINE_MODELS {
            self.go_online();
        }
    }

    /// Looks for a model in which the `assumptions` hold. Variable `n` stands for the `n`th of the `atoms`.
    pub fn solve(&mut self, atoms: &[Term<'a>], assumptions: &[Lit]) -> Result<Status, Fault> {
        self.choose_solver(!assumptions.is_empty());
        match &self.backend {
            Backend::Unstarted => self.backend = Backend::Splr(Box::new(Splr::new()?)),
            Backend::Batsat(batsat) if !batsat.can_take(&self.clauses[self.passed..]) => self.start(Batsat::new(false)),
            _ => {}
        }
        let clauses = &self.clauses[std::mem::replace(&mut self.passed, self.clauses.len())..];
        let preferred = std::mem::take(&mut self.preferred);
        let status = match &mut self.backend {
            Backend::Splr(splr) => splr.solve(atoms.len(), clauses, &preferred)?,
            Backend::Batsat(batsat) => batsat.solve(atoms, clauses, &preferred, assumptions),
            Backend::Unstarted => unreachable!("it has been started"),
        };
        self.models += usize::from(status == Status::Model);
        if status == Status::Paused {
            self.go_online();
        }
        Ok(status)
    }

    /// Whether the solver that is in charge has found a model.
    pub fn has_model(&self) -> bool {
        self.models > 0
    }

    /// A variable's value in the last model, unless it is newer than that.
    pub fn value(&self, variable: Lit) -> Option<bool> {
        match &self.backend {
            Backend::Splr(splr) => splr.model.get(variable as usize - 1).map(|&literal| literal > 0),
            Backend::Batsat(batsat) => batsat.value(variable),
            Backend::Unstarted => None,
        }
    }

    /// The negations of the assumptions that the last refutation rests on.
    pub fn blamed(&self) -> Vec<Lit> {
        if let Backend::Batsat(batsat) = &self.backend { batsat.blamed() } else { Vec::new() }
    }

    /// How many conflicts batsat has met.
    pub fn conflicts(&self) -> usize {
        if let Backend::Batsat(batsat) = &self.backend { batsat.conflicts() } else { 0 }
    }

    /// How many variables are left undecided unless they are assumed.
    pub fn idle(&self) -> usize {
        if let Backend::Batsat(batsat) = &self.backend { batsat.idle() } else { 0 }
    }

    /// The lemmas that the propagators would like to have as clauses.
    pub fn lemmas(&mut self, bank: &'a Bank<'a>) -> Vec<Step<'a>> {
        let Backend::Batsat(batsat) = &mut self.backend else { return Vec::new() };
        batsat.bridge.propagators.iter_mut().flat_map(|propagator| propagator.lemmas(bank)).collect()
    }

    /// Hands `read` what was learned on the way to a refutation.
    pub fn with_log<T>(&mut self, read: impl FnOnce(&[Vec<Lit>], &Log) -> T) -> Result<T, Fault> {
        Ok(match &mut self.backend {
            Backend::Splr(splr) => read(&self.clauses, splr.log()?),
            Backend::Batsat(batsat) => read(&self.clauses, &batsat.bridge.log.borrow()),
            Backend::Unstarted => read(&self.clauses, &Log::default()),
        })
    }

    /// The steps behind a lemma of the log, given the negations of its literals.
    pub fn justify(&self, propagator: usize, bank: &'a Bank<'a>, conflict: &[Literal<'a>]) -> Vec<Step<'a>> {
        let Backend::Batsat(batsat) = &self.backend else { return Vec::new() };
        batsat.bridge.propagators[propagator].justify(bank, conflict)
    }
}
