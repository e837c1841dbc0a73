//! The clauses of the search: how each is proved, and when it matters.

mod define;
mod duties;
mod phases;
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
use duties::{Duties, Life};
pub use phases::is_simple;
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

/// A universal formula, and closed terms for its variables.
#[derive(PartialEq, Eq, Hash)]
pub struct Instance<'a> {
    pub forall: Term<'a>,
    pub values: Vec<Term<'a>>,
}

impl Instance<'_> {
    pub fn generation(&self) -> u32 {
        self.values.iter().map(|value| value.generation + 1).fold(self.forall.generation, u32::max)
    }
}

pub struct Encoding<'a> {
    pub bank: &'a Bank<'a>,
    pub normalizer: Normalizer<'a>,
    pub sat: Sat,
    pub lemmas: Vec<Lemma<'a>>,
    /// The steps that state one conjunct of an assertion outright.
    pub facts: Vec<Step<'a>>,
    /// For a read that an assertion equates with a constant, that constant.
    pub names: FxHashMap<Term<'a>, Term<'a>>,
    /// The constants at which a universal formula fails, if it fails anywhere.
    pub witnesses: IndexMap<Term<'a>, &'a [Term<'a>], FxBuildHasher>,
    /// The atom of each propositional variable, and the reverse.
    pub atoms: Vec<Term<'a>>,
    variables: Table<Lit>,
    constants: usize,
    /// The terms that the problem itself holds have numbers below this.
    pub problem_terms: usize,
    lemma_of: FxHashMap<Vec<Lit>, usize>,
    duties: Duties<'a>,
    pub instances: FxHashSet<Instance<'a>>,
    /// How many clauses and atoms there were when the last model was found.
    solved: Option<usize>,
    /// Literals that may become relevant, and whose meaning has no clauses yet.
    folded: Vec<Literal<'a>>,
    unfolded: Table<bool>,
    reductions: FxHashMap<Literal<'a>, Reduction<'a>>,
    cases: usize,
    relevancy: relevancy::Marks,
}

impl<'a> Encoding<'a> {
    /// Encodes the assertions of a problem that declares so many `constants`.
    pub fn new(bank: &'a Bank<'a>, assertions: &[Term<'a>], constants: usize, sat: Sat) -> Self {
        let mut encoding = Self {
            bank,
            problem_terms: bank.count(),
            normalizer: Normalizer::new(bank, assertions),
            sat,
            lemmas: Vec::new(),
            facts: Vec::new(),
            names: FxHashMap::default(),
            witnesses: IndexMap::default(),
            atoms: Vec::new(),
            variables: Table::default(),
            constants,
            lemma_of: FxHashMap::default(),
            duties: Duties::default(),
            instances: FxHashSet::default(),
            solved: None,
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
                encoding.require(&claim, reason, &[], Life::ForEver);
            }
        }
        for fact in &encoding.facts {
            let normal = encoding.normalizer.literal(fact.clause[0]);
            if let (Op::Eq, &[left, right], true) = (normal.atom.op, normal.atom.args, normal.sign) {
                let pairs = [(left, right), (right, left)].into_iter();
                encoding.names.extend(pairs.filter(|(read, name)| read.op == Op::Select && name.args.is_empty()));
            }
        }
        encoding.unfold();
        encoding
    }

    /// Grows whenever the next round can differ from the last.
    pub fn progress(&self) -> usize {
        self.lemmas.len() + self.duties.imposed + self.atoms.len() + self.cases + self.instances.len()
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
    fn require(&mut self, claim: &[Literal<'a>], reason: Reason<'a>, guards: &[Term<'a>], life: Life) {
        let Some(lemma) = self.state(claim, reason) else { return };
        let clause = self.lemmas[lemma].clause;
        self.folded.extend(clause.iter().filter(|literal| !guards.contains(&literal.atom)));
        self.duties.impose(lemma, clause, guards, life);
    }

    /// Adds a clause by which one of `conclusions` is relevant whenever the `premises` and the `terms` are.
    fn implication(
        &mut self,
        (premises, terms): (&[Literal<'a>], &[Term<'a>]),
        conclusions: &[Literal<'a>],
        reason: Reason<'a>,
        life: Life,
    ) {
        let claim: Vec<Literal> = premises.iter().map(|&premise| !premise).chain(conclusions.iter().copied()).collect();
        let normal = premises.iter().map(|&premise| self.normalizer.literal(premise));
        let open = normal.filter(|premise| premise.truth().is_none()).map(|premise| premise.atom);
        let guards: Vec<Term> = open.chain(terms.iter().copied()).collect();
        self.require(&claim, reason, &guards, life);
    }

    /// Adds a clause that is part of what `literal` means.
    fn means(&mut self, literal: Literal<'a>, disjuncts: &[Literal<'a>], reason: Reason<'a>) {
        self.implication((&[literal], &[]), disjuncts, reason, Life::ForEver);
    }

    /// Adds a lemma of a theory. It matters for a short while, and the theory will ask again if it still does.
    pub fn infer(
        &mut self,
        premises: &[Literal<'a>],
        conclusions: &[Literal<'a>],
        reason: Reason<'a>,
        terms: &[Term<'a>],
    ) {
        self.implication((premises, terms), conclusions, reason, Life::Brief);
    }

    /// Makes the propositional layer order two terms, or equate them.
    pub fn split(&mut self, left: Term<'a>, right: Term<'a>) {
        let (claim, reason) = self.bank.antisymmetry(left, right);
        self.require(&claim, reason, &[left, right], Life::Brief);
    }

    /// Adds an instance, and returns its conclusion: the last of its disjuncts.
    fn add_instance(&mut self, instance: Instance<'a>) -> Option<Literal<'a>> {
        let (bank, forall, values) = (self.bank, instance.forall, &instance.values);
        let (variables, body) = forall.quantifier();
        let disjuncts = flatten(bank.instantiate(body, variables, values).into(), Op::Or);
        self.means(forall.into(), &disjuncts, Reason::Instance(forall, bank.keep(values)));
        self.instances.insert(instance);
        disjuncts.last().copied()
    }

    /// Likewise, for an instance that a model violates. The terms that it brings are of its generation.
    pub fn instantiate(&mut self, instance: Instance<'a>) -> Option<Literal<'a>> {
        self.bank.generation.set(instance.generation());
        let conclusion = self.add_instance(instance);
        self.unfold();
        self.bank.generation.set(0);
        conclusion
    }

    /// Whether the clauses have a model, unless time runs out. The last model serves until something is added.
    pub fn solve(&mut self) -> Result<Option<bool>, Fault> {
        let size = self.lemmas.len() + self.atoms.len();
        if self.solved.replace(size) == Some(size) {
            return Ok(Some(true));
        }
        self.duties.age();
        self.sat.solve()
    }
}
