//! The theories. Each takes the relevant facts of one kind, and either adds lemmas against them or finds values.

mod classes;
mod constraints;
mod cycles;
mod digraph;
mod equality;
mod integers;
mod keys;
mod linear;
mod paths;
#[cfg(test)]
mod testing;
mod walks;

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;
use tsl_proofs_format::value::Value;

use crate::clauses::Clauses;
use crate::differences::Differences;
use crate::encode::{Encoding, Relevant};
use crate::term::{Bank, Term};
pub use classes::Classes;
use constraints::Constraints;

/// A decision procedure for conjunctions of literals.
trait Theory<'a> {
    fn name(&self) -> &'static str;

    /// Whether a propagator finds the same conflicts, so that many of them call for batsat.
    fn is_propagated(&self) -> bool {
        false
    }

    /// Takes the relevant facts. Either it enters values for them in `solution`, or it adds lemmas to `clauses` that
    /// rule this propositional model out, or that make more of it relevant.
    fn check(&mut self, relevant: &Relevant<'a>, clauses: &mut Clauses<'a>, solution: &mut Solution<'a>) -> Check;
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Check {
    Consistent,
    Conflict,
}

impl Check {
    fn consistent_if(holds: bool) -> Self {
        if holds { Self::Consistent } else { Self::Conflict }
    }
}

/// For each node of a heap, where it links to at one level.
pub type Successors = Vec<usize>;

/// Values that satisfy all relevant facts. An address is the number of its class.
pub struct Solution<'a> {
    pub bank: &'a Bank<'a>,
    pub classes: Classes<'a>,
    pub integers: Differences<'a>,
    /// What the theory of differences leaves to that of sums.
    sums: Option<Constraints<'a>>,
    /// Whether an integer is past the limit for models, and so has no value here.
    pub is_too_large: bool,
    /// The place of each class of keys in their order.
    pub key_ranks: Vec<usize>,
    pub paths: IndexMap<Term<'a>, Vec<usize>, FxBuildHasher>,
    /// For each heap, its links at the levels that the facts name.
    pub walks: IndexMap<Term<'a>, Vec<(Term<'a>, Successors)>, FxBuildHasher>,
    /// The value of each compound term that is an index, after those that it depends on.
    pub indices: IndexMap<Term<'a>, Value, FxBuildHasher>,
    /// Whether a map keeps its value from one named integer up to the next, as a quantifier over them needs.
    pub fills_gaps: bool,
}

impl<'a> Solution<'a> {
    /// The classes of equal terms, which all theories share, and no value yet.
    fn new(bank: &'a Bank<'a>, relevant: &Relevant<'a>) -> Self {
        let (integers, sums, is_too_large, key_ranks, paths, walks, indices, fills_gaps) = Default::default();
        let classes = Classes::new(relevant);
        Self { bank, classes, integers, sums, is_too_large, key_ranks, paths, walks, indices, fills_gaps }
    }
}

/// Once the theories that have propagators have added so many lemmas, batsat takes over.
const OFFLINE_LEMMAS: usize = 100;

pub struct Theories<'a> {
    all: Vec<Box<dyn Theory<'a> + 'a>>,
    offline_lemmas: usize,
}

impl<'a> Theories<'a> {
    pub fn new(encoding: &mut Encoding<'a>) -> Self {
        let all: Vec<Box<dyn Theory>> = vec![
            Box::new(equality::Equality),
            Box::new(integers::Integers),
            Box::new(linear::Linear::default()),
            Box::new(paths::Paths),
            Box::new(walks::Walks::new(&mut encoding.clauses, &encoding.facts)),
            Box::new(keys::Keys),
        ];
        Self { all, offline_lemmas: 0 }
    }

    /// Finds values for the relevant facts, or else adds lemmas that the propositional model breaks.
    pub fn solve(&mut self, relevant: &Relevant<'a>, clauses: &mut Clauses<'a>) -> Option<Solution<'a>> {
        let (mut solution, mut consistent) = (Solution::new(clauses.bank, relevant), true);
        // One conflict does not stop the other theories, since a lemma now saves a round later.
        for theory in &mut self.all {
            let before = clauses.lemmas.len();
            if theory.check(relevant, clauses, &mut solution) == Check::Conflict {
                log::debug!("  {}: conflict, {} new lemmas", theory.name(), clauses.lemmas.len() - before);
                self.offline_lemmas += if theory.is_propagated() { clauses.lemmas.len() - before } else { 0 };
                consistent = false;
            }
        }
        if !consistent && self.offline_lemmas > OFFLINE_LEMMAS {
            clauses.sat.call_for_propagators();
        }
        consistent.then_some(solution)
    }
}
