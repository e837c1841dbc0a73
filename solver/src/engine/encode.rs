//! The clauses of the search: how each is proved, and when it matters.

mod reduce;
mod relevancy;
mod spine;
mod unfold;

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};
use tsl_proofs_format::signature::Op;

use super::Fault;
use super::normalize::{Normalizer, flatten};
use super::sat::{Lit, Sat};
use super::step::{Reason, Step, clause_of};
use super::term::{Bank, Literal, Table, Term};
use reduce::Reduction;
pub use relevancy::Relevant;
pub use spine::{Read, root};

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

/// Once all its guards are relevant, one true literal of this clause must be.
struct Duty<'a> {
    clause: &'a [Literal<'a>],
    guards: usize,
}

pub struct Encoding<'a> {
    pub bank: &'a Bank<'a>,
    pub normalizer: Normalizer<'a>,
    pub sat: Sat,
    pub lemmas: Vec<Lemma<'a>>,
    /// The steps that state one conjunct of an assertion outright.
    pub facts: Vec<Step<'a>>,
    /// The constants at which a universal formula fails, if it fails anywhere.
    pub witnesses: IndexMap<Term<'a>, &'a [Term<'a>], FxBuildHasher>,
    /// The atom of each propositional variable, and the reverse.
    pub atoms: Vec<Term<'a>>,
    variables: Table<Lit>,
    constants: usize,
    /// The terms that the problem itself holds have numbers below this.
    pub problem_terms: usize,
    lemma_of: FxHashMap<Vec<Lit>, usize>,
    duties: Vec<Duty<'a>>,
    known_duties: FxHashSet<(usize, Vec<usize>)>,
    unguarded: Vec<usize>,
    /// The duties that each term guards.
    followers: Table<Vec<usize>>,
    /// Literals that may become relevant, and whose meaning has no clauses yet.
    folded: Vec<Literal<'a>>,
    unfolded: Table<bool>,
    reductions: FxHashMap<Literal<'a>, Reduction<'a>>,
    cases: usize,
    relevancy: relevancy::Marks,
}

impl<'a> Encoding<'a> {
    /// Encodes the assertions of a problem that declares so many `constants`.
    pub fn new(bank: &'a Bank<'a>, assertions: &[Term<'a>], constants: usize) -> Result<Self, Fault> {
        let mut encoding = Self {
            bank,
            problem_terms: bank.count(),
            normalizer: Normalizer::new(bank, assertions),
            sat: Sat::new()?,
            lemmas: Vec::new(),
            facts: Vec::new(),
            witnesses: IndexMap::default(),
            atoms: Vec::new(),
            variables: Table::default(),
            constants,
            lemma_of: FxHashMap::default(),
            duties: Vec::new(),
            known_duties: FxHashSet::default(),
            unguarded: Vec::new(),
            followers: Table::default(),
            folded: Vec::new(),
            unfolded: Table::default(),
            reductions: FxHashMap::default(),
            cases: 0,
            relevancy: relevancy::Marks::default(),
        };
        for (index, &assertion) in assertions.iter().enumerate() {
            for conjunct in flatten(assertion.into(), Op::And) {
                let (claim, reason) = (flatten(conjunct, Op::Or), Reason::Assertion(index + 1));
                encoding.facts.extend(bank.step(claim.iter().copied(), reason).filter(|step| step.clause.len() == 1));
                encoding.require(&claim, reason, &[]);
            }
        }
        encoding.unfold();
        Ok(encoding)
    }

    /// Grows whenever the next round can differ from the last.
    pub fn progress(&self) -> usize {
        self.lemmas.len() + self.duties.len() + self.atoms.len() + self.cases
    }

    /// The propositional literal of a normal literal.
    pub fn lit(&mut self, literal: Literal<'a>) -> Lit {
        let variable = self.variables.at(literal.atom.id);
        if *variable == 0 {
            *variable = self.sat.add_variable();
            self.atoms.push(literal.atom);
        }
        if literal.sign { *variable } else { -*variable }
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
    fn derive<S: IntoIterator<Item = Step<'a>>>(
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

    /// Adds a clause that the theory must satisfy whenever the normal terms `guards` are all relevant.
    pub fn require(&mut self, claim: &[Literal<'a>], reason: Reason<'a>, guards: &[Term<'a>]) {
        let Some(lemma) = self.state(claim, reason) else { return };
        let mut ids: Vec<usize> = guards.iter().map(|guard| guard.id).collect();
        ids.sort_unstable();
        ids.dedup();
        if !self.known_duties.insert((lemma, ids.clone())) {
            return;
        }
        let (clause, duty) = (self.lemmas[lemma].clause, self.duties.len());
        self.duties.push(Duty { clause, guards: ids.len() });
        self.unguarded.extend(ids.is_empty().then_some(duty));
        ids.into_iter().for_each(|id| self.followers.at(id).push(duty));
        self.folded.extend(clause.iter().filter(|literal| !guards.contains(&literal.atom)));
    }

    /// Adds a clause by which one of `conclusions` is relevant whenever the `premises` and the `terms` are.
    pub fn infer(
        &mut self,
        premises: &[Literal<'a>],
        conclusions: &[Literal<'a>],
        reason: Reason<'a>,
        terms: &[Term<'a>],
    ) {
        let claim: Vec<Literal> = premises.iter().map(|&premise| !premise).chain(conclusions.iter().copied()).collect();
        let normal = premises.iter().map(|&premise| self.normalizer.literal(premise));
        let open = normal.filter(|premise| premise.truth().is_none()).map(|premise| premise.atom);
        let guards: Vec<Term> = open.chain(terms.iter().copied()).collect();
        self.require(&claim, reason, &guards);
    }

    /// Makes the propositional layer order two terms, or equate them, whenever both are relevant.
    pub fn split(&mut self, left: Term<'a>, right: Term<'a>) {
        let (claim, reason) = self.bank.antisymmetry(left, right);
        self.require(&claim, reason, &[left, right]);
    }

    /// Adds an instance of a universal formula.
    pub fn instantiate(&mut self, forall: Term<'a>, values: &[Term<'a>]) {
        let (bank, (variables, body)) = (self.bank, forall.quantifier());
        let generation = values.iter().map(|value| value.generation + 1).fold(forall.generation, u32::max);
        bank.generation.set(generation);
        let disjuncts = flatten(bank.instantiate(body, variables, values).into(), Op::Or);
        self.infer(&[forall.into()], &disjuncts, Reason::Instance(forall, bank.keep(values)), &[]);
        self.unfold();
        bank.generation.set(0);
    }
}
