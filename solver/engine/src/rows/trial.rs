//! Proves a lemma by a small search of its own, and copies that proof into the clauses of the large one.

use rustc_hash::FxHashMap;
use tsl_proofs_format::signature::Op;

use super::row::Terms;
use crate::certificate;
use crate::encode::Encoding;
use crate::finding::Fault;
use crate::normalize::flatten;
use crate::search::{End, Search};
use crate::step::{Reason, Step};
use crate::term::{Bank, Literal, Term};

/// One step of a row takes far fewer rounds than this.
const ROUNDS: usize = 1_000;
/// After so many trials that ran out of rounds, the steps are evidently not small.
const PATIENCE: usize = 2;
/// Encoding a problem costs about as much as so many of its rounds.
const ROUNDS_TO_ENCODE: usize = 20;

struct Refutation<'s> {
    steps: Vec<Step<'s>>,
    witnesses: Vec<(Term<'s>, &'s [Term<'s>])>,
}

pub struct Trials<'s> {
    bank: &'s Bank<'s>,
    /// Constants are numbered as they occur, so steps of one kind are one problem.
    known: FxHashMap<Vec<Term<'s>>, Option<Refutation<'s>>>,
    unfinished: usize,
    /// Whether some premises have turned out to contradict each other.
    pub has_refuted: bool,
    /// The atoms of all rounds of the trials that proved nothing.
    pub waste: usize,
}

impl<'s> Trials<'s> {
    pub fn new(bank: &'s Bank<'s>) -> Self {
        Self { bank, known: FxHashMap::default(), unfinished: 0, has_refuted: false, waste: 0 }
    }

    /// Adds the clause that `premises` imply `lemma`, if they do whatever the terms `atoms` stand for.
    pub fn prove<'a>(
        &mut self,
        encoding: &mut Encoding<'a>,
        premises: &[Literal<'a>],
        lemma: Option<Literal<'a>>,
        atoms: &Terms<'a>,
    ) -> Result<bool, Fault> {
        let bank = self.bank;
        let stand_in = |(number, &atom): (usize, &Term<'a>)| (atom, bank.apply(Op::Constant(atom.sort, number), &[]));
        let mut images: FxHashMap<Term<'a>, Term<'s>> = atoms.iter().enumerate().map(stand_in).collect();
        let originals = images.iter().map(|(&atom, &stand_in)| (stand_in, atom)).collect();
        let hypotheses: Vec<Literal> = premises.iter().copied().chain(lemma.map(|lemma| !lemma)).collect();
        let problem = Vec::from_iter(hypotheses.iter().map(|&one| bank.formula(bank.copy_literal(one, &mut images))));
        if !self.known.contains_key(&problem) {
            let refutation = self.refute(&problem)?;
            self.known.insert(problem.clone(), refutation);
        }
        let Some(refutation) = &self.known[&problem] else { return Ok(false) };
        let claim = refutation.copy(encoding, &hypotheses, originals);
        self.has_refuted |= lemma.is_none_or(|lemma| !claim.contains(&lemma) || premises.contains(&!lemma));
        Ok(true)
    }

    fn refute(&mut self, problem: &[Term<'s>]) -> Result<Option<Refutation<'s>>, Fault> {
        if self.unfinished == PATIENCE {
            return Ok(None);
        }
        let mut search = Search::new(self.bank, problem);
        let ending = search.run(ROUNDS)?;
        self.unfinished += usize::from(!matches!(ending, Some(End::Refuted | End::Satisfied(_))));
        if !matches!(ending, Some(End::Refuted)) {
            self.waste += search.encoding.clauses.atoms.len() * (search.rounds + ROUNDS_TO_ENCODE);
            return Ok(None);
        }
        let witnesses = search.encoding.quantifiers.witnesses.iter().map(|(&forall, &names)| (forall, names)).collect();
        Ok(Some(Refutation { steps: certificate::steps(&mut search.encoding.clauses)?, witnesses }))
    }
}

impl<'s> Refutation<'s> {
    /// Adds the clause that denies the `hypotheses` which this uses, and returns it.
    fn copy<'a>(
        &self,
        Encoding { clauses, quantifiers, .. }: &mut Encoding<'a>,
        hypotheses: &[Literal<'a>],
        mut images: FxHashMap<Term<'s>, Term<'a>>,
    ) -> Vec<Literal<'a>> {
        let bank = clauses.bank;
        for &(forall, witnesses) in &self.witnesses {
            let ours = quantifiers.witnesses_of(bank, bank.copy(forall, &mut images));
            images.extend(witnesses.iter().copied().zip(ours.iter().copied()));
        }
        let (mut claim, mut steps) = (Vec::new(), Vec::new());
        for step in &self.steps {
            let clause = Vec::from_iter(step.clause.iter().map(|&literal| bank.copy_literal(literal, &mut images)));
            steps.extend(match step.reason {
                Reason::Assertion(number) => {
                    let hypothesis = hypotheses[number - 1];
                    claim.extend((!claim.contains(&!hypothesis)).then_some(!hypothesis));
                    bank.step(clause.into_iter().chain([!hypothesis]), Reason::Boolean(hypothesis.atom))
                }
                Reason::Learned => bank.step(clause.into_iter().chain(claim.iter().copied()), Reason::Learned),
                reason => bank.step(clause, bank.copy_reason(reason, &mut images)),
            });
        }
        // The large search has an asserted disjunction as a clause, and no atom for it.
        for &denied in &claim {
            for disjunct in flatten(!denied, Op::Or) {
                clauses.state(&[!disjunct, !denied], Reason::Boolean(denied.atom));
            }
        }
        clauses.derive(&claim, || steps);
        claim
    }
}
