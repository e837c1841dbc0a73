//! The clause database: how each clause is proved, and when it matters. Whatever adds a lemma adds it here.

mod phases;
mod triggers;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::finding::Fault;
use crate::normalize::Normalizer;
use crate::sat::{Lit, Sat, Status};
use crate::step::{Reason, Step, clause_of};
use crate::term::{Bank, Literal, Table, Term};
pub use phases::{follow, is_simple};
pub use triggers::{Retention, Triggers};

/// A clause that the propositional layer holds.
#[derive(Clone, Copy)]
pub struct Lemma<'a> {
    /// The clause as it was stated.
    pub claim: &'a [Literal<'a>],
    /// The claim follows from these by unit propagation.
    pub steps: &'a [Step<'a>],
    /// The claim in normal form.
    pub clause: &'a [Literal<'a>],
}

pub struct Clauses<'a> {
    pub bank: &'a Bank<'a>,
    pub normalizer: Normalizer<'a>,
    pub sat: Sat<'a>,
    pub lemmas: Vec<Lemma<'a>>,
    lemma_of: FxHashMap<Vec<Lit>, usize>,
    /// The atom of each propositional variable, and the reverse.
    pub atoms: Vec<Term<'a>>,
    variables: Table<Lit>,
    pub triggers: Triggers<'a>,
    /// Literals that may become relevant, and whose meaning has no clauses yet.
    pub folded: Vec<Literal<'a>>,
    /// How many clauses and atoms there were when the last model was found, and what was assumed. Another literal may be
    /// true in it without the propagators having heard of that.
    solved: Option<(usize, FxHashSet<Lit>)>,
}

impl<'a> Clauses<'a> {
    pub fn new(bank: &'a Bank<'a>, normalizer: Normalizer<'a>) -> Self {
        let (sat, lemmas, lemma_of, atoms, variables, triggers, folded, solved) = Default::default();
        Self { bank, normalizer, sat, lemmas, lemma_of, atoms, variables, triggers, folded, solved }
    }

    /// Grows whenever a clause, an atom or a trigger is added.
    pub fn size(&self) -> usize {
        self.lemmas.len() + self.triggers.armed + self.atoms.len()
    }

    /// The propositional literal of a normal literal.
    pub fn lit(&mut self, literal: Literal<'a>) -> Lit {
        let variable = self.variables.at(literal.atom.id);
        if *variable == 0 {
            self.atoms.push(literal.atom);
            *variable = self.atoms.len() as Lit;
        }
        if literal.sign { *variable } else { -*variable }
    }

    /// The atoms of the assumptions that the last refutation rests on.
    pub fn blamed(&self) -> Vec<Term<'a>> {
        self.sat.blamed().into_iter().map(|lit| self.atoms[lit.unsigned_abs() as usize - 1]).collect()
    }

    /// Asks the next propositional model to make `literal` true, if it can.
    pub fn prefer(&mut self, literal: Literal<'a>) {
        let normal = self.normalizer.literal(literal);
        if normal.truth().is_none() {
            let lit = self.lit(normal);
            self.sat.prefer(lit);
        }
    }

    /// The value of a normal literal in the last propositional model.
    pub fn value(&self, literal: Literal<'a>) -> Option<bool> {
        let variable = self.variables.get(literal.atom.id);
        if variable == 0 { literal.truth() } else { self.sat.value(variable).map(|truth| truth == literal.sign) }
    }

    /// Adds a clause that one step proves. It constrains the propositional model, but makes nothing relevant.
    pub fn state(&mut self, claim: &[Literal<'a>], reason: Reason<'a>) -> Option<usize> {
        let bank = self.bank;
        self.derive(claim, || bank.step(claim.iter().copied(), reason))
    }

    /// Adds a clause and returns its number, unless its normal form is plainly true.
    pub fn derive<S: IntoIterator<Item = Step<'a>>>(
        &mut self,
        claim: &[Literal<'a>],
        steps: impl FnOnce() -> S,
    ) -> Option<usize> {
        let mut clause = clause_of(claim.iter().map(|&literal| self.normalizer.literal(literal)))?;
        if clause.iter().any(|literal| literal.truth() == Some(true)) {
            return None;
        }
        clause.retain(|literal| literal.truth().is_none());
        let mut lits: Vec<Lit> = clause.iter().map(|&literal| self.lit(literal)).collect();
        lits.sort_unstable();
        Some(*self.lemma_of.entry(lits).or_insert_with_key(|lits| {
            self.sat.add_clause(lits);
            let (bank, steps) = (self.bank, Vec::from_iter(steps()));
            self.lemmas.push(Lemma { claim: bank.keep(claim), steps: bank.keep(&steps), clause: bank.keep(&clause) });
            self.lemmas.len() - 1
        }))
    }

    /// Adds a clause that the theories must satisfy whenever the normal terms `guards` are all relevant.
    pub fn require(&mut self, claim: &[Literal<'a>], reason: Reason<'a>, guards: &[Term<'a>], retention: Retention) {
        if let Some(lemma) = self.state(claim, reason) {
            self.arm(lemma, guards, retention);
        }
    }

    /// Likewise, for a clause that has been added.
    pub fn arm(&mut self, lemma: usize, guards: &[Term<'a>], retention: Retention) {
        let clause = self.lemmas[lemma].clause;
        self.folded.extend(clause.iter().filter(|literal| !guards.contains(&literal.atom)));
        self.triggers.arm(lemma, clause, guards, retention);
    }

    /// Makes a literal or its negation relevant whenever the `guards` are, and gives its last value. That needs no clause.
    pub fn decide(&mut self, literal: Literal<'a>, guards: &[Term<'a>]) -> Option<bool> {
        let normal = self.normalizer.literal(literal);
        if normal.truth().is_none() {
            self.lit(normal);
            self.folded.extend([normal, !normal]);
            // No lemma has so high a number.
            self.triggers.arm(!normal.atom.id, self.bank.keep(&[normal, !normal]), guards, Retention::Permanent);
        }
        self.value(normal)
    }

    /// Adds a clause by which one of `conclusions` is relevant whenever the `premises` and the `terms` are.
    fn implication(
        &mut self,
        (premises, terms): (&[Literal<'a>], &[Term<'a>]),
        conclusions: &[Literal<'a>],
        reason: Reason<'a>,
        retention: Retention,
    ) {
        let claim: Vec<Literal> = premises.iter().map(|&premise| !premise).chain(conclusions.iter().copied()).collect();
        let normal = premises.iter().map(|&premise| self.normalizer.literal(premise));
        let open = normal.filter(|premise| premise.truth().is_none()).map(|premise| premise.atom);
        let guards: Vec<Term> = open.chain(terms.iter().copied()).collect();
        self.require(&claim, reason, &guards, retention);
    }

    /// Adds a clause that is part of what `literal` means.
    pub fn means(&mut self, literal: Literal<'a>, disjuncts: &[Literal<'a>], reason: Reason<'a>) {
        self.implication((&[literal], &[]), disjuncts, reason, Retention::Permanent);
    }

    /// Adds a lemma of a theory. It matters for a short while, and the theory will ask again if it still does.
    pub fn infer(
        &mut self,
        premises: &[Literal<'a>],
        conclusions: &[Literal<'a>],
        reason: Reason<'a>,
        terms: &[Term<'a>],
    ) {
        self.implication((premises, terms), conclusions, reason, Retention::Temporary);
    }

    /// Makes the propositional layer order two terms, or equate them.
    pub fn split(&mut self, left: Term<'a>, right: Term<'a>) {
        let (claim, reason) = self.bank.antisymmetry(left, right);
        // The propagators keep the order that was chosen consistent, so then it costs no round to hold on to it.
        let retention = if self.sat.is_online() { Retention::Permanent } else { Retention::Temporary };
        self.require(&claim, reason, &[left, right], retention);
    }

    /// Looks for a model in which the normal literals `assumed` hold. The last one serves until something is added.
    pub fn solve(&mut self, assumed: &[Literal<'a>]) -> Result<Status, Fault> {
        let assumptions = Vec::from_iter(assumed.iter().map(|&literal| self.lit(literal)));
        let size = self.lemmas.len() + self.atoms.len();
        if let Some((size_then, assumed_then)) = &self.solved
            && *size_then == size
            && self.sat.has_model()
            && assumptions.iter().all(|lit| assumed_then.contains(lit))
        {
            return Ok(Status::Model);
        }
        let status = self.sat.solve(&self.atoms, &assumptions)?;
        self.solved = (status == Status::Model).then(|| (size, assumptions.into_iter().collect()));
        match status {
            Status::Model => self.triggers.age(),
            Status::Paused => {
                self.sat.lemmas(self.bank).into_iter().for_each(|step| _ = self.state(step.clause, step.reason))
            }
            Status::Refuted => {}
        }
        Ok(status)
    }
}
