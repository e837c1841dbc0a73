//! From assertions to clauses, lazily: a formula gets its clauses once a propositional model may need them.

mod closure;
mod define;
mod difference_logic;
mod domains;
mod extensionality;
mod frames;
mod quantifiers;
mod reduce;
mod relevancy;
mod shapes;
mod unfold;

use tsl_proofs_format::signature::Op;

use crate::clauses::{Clauses, Lemma, Retention};
use crate::finding::Fault;
use crate::normalize::{Normalizer, flatten};
use crate::sat::Status;
use crate::step::{Reason, Step};
use crate::term::{Bank, Literal, Origin, Table, Term};
pub use closure::{Closing, Closure};
use define::Definer;
use difference_logic::DifferenceLogic;
pub use quantifiers::{Frame, Instance, Quantifiers};
pub use reduce::Reducer;
use relevancy::Marks;
pub use relevancy::Relevant;
use unfold::Unfolder;

pub struct Encoding<'a> {
    pub clauses: Clauses<'a>,
    pub reducer: Reducer<'a>,
    pub quantifiers: Quantifiers<'a>,
    pub closure: Closure<'a>,
    /// The steps that state one conjunct of an assertion outright.
    pub facts: Vec<Step<'a>>,
    /// The conjuncts of the assertions that may be dropped again, as unit clauses that the SAT solver does not hold.
    pub assumed: Vec<Lemma<'a>>,
    /// The literals and terms whose meaning has its clauses.
    unfolded: Table<bool>,
    marks: Marks,
    difference_logic: DifferenceLogic<'a>,
}

impl<'a> Encoding<'a> {
    pub fn new(bank: &'a Bank<'a>, assertions: &[Term<'a>]) -> Self {
        let clauses = Clauses::new(bank, Normalizer::new(bank, assertions));
        let (reducer, quantifiers, closure, facts, assumed, unfolded, marks, difference_logic) = Default::default();
        let mut encoding =
            Self { clauses, reducer, quantifiers, closure, facts, assumed, unfolded, marks, difference_logic };
        for (index, &assertion) in assertions.iter().enumerate() {
            for conjunct in flatten(assertion.into(), Op::And) {
                let (claim, reason) = (flatten(conjunct, Op::Or), Reason::Assertion(index + 1));
                encoding.facts.extend(bank.step(claim.iter().copied(), reason).filter(|step| step.clause.len() == 1));
                encoding.clauses.require(&claim, reason, &[], Retention::Permanent);
            }
        }
        for fact in &encoding.facts {
            encoding.reducer.chains.note_name(encoding.clauses.normalizer.literal(fact.clause[0]));
        }
        encoding.unfold();
        encoding
    }

    /// Drops the assumed assertions after the first `kept` of all, and assumes `more`. Says no if one is plainly false.
    pub fn assume(&mut self, kept: usize, more: &[Term<'a>]) -> bool {
        let bank = self.clauses.bank;
        self.closure = Closure::default();
        let is_dropped =
            |lemma: &mut Lemma| matches!(lemma.steps[0].reason, Reason::Assertion(number) if number > kept);
        while self.assumed.pop_if(is_dropped).is_some() {}
        for (&assertion, number) in more.iter().zip(kept + 1..) {
            for conjunct in flatten(assertion.into(), Op::And) {
                let (claim, normal) = (bank.keep(&[conjunct]), self.clauses.normalizer.literal(conjunct));
                match normal.truth() {
                    Some(true) => continue,
                    Some(false) => return false,
                    None => self.clauses.folded.push(normal),
                }
                let steps = bank.keep(&[Step { clause: claim, reason: Reason::Assertion(number) }]);
                self.assumed.push(Lemma { claim, steps, clause: bank.keep(&[normal]) });
            }
        }
        self.unfold();
        true
    }

    fn assumptions(&self) -> Vec<Literal<'a>> {
        self.assumed.iter().map(|lemma| lemma.clause[0]).chain(self.closure.assumptions()).collect()
    }

    /// Looks for a model of the clauses and the assumptions.
    pub fn solve(&mut self) -> Result<Status, Fault> {
        self.clauses.sat.choose_solver(!self.assumed.is_empty());
        self.difference_logic.split_disequalities(&mut self.clauses, &self.facts);
        self.unfold();
        self.closure.expire();
        loop {
            let status = self.clauses.solve(&self.assumptions())?;
            self.closure.tick(status == Status::Paused);
            if status != Status::Refuted || !self.closure.release(&self.clauses) {
                return Ok(status);
            }
        }
    }

    /// Whether the last propositional model needs no round to be known for a real one.
    pub fn is_decided_online(&self) -> bool {
        self.difference_logic.is_decided_online(&self.clauses)
    }

    /// Grows whenever the next round can differ from the last.
    pub fn progress(&self) -> usize {
        self.clauses.size() + self.reducer.cases + self.quantifiers.instances.len() + self.closure.count
    }

    /// Unfolds every literal that may become relevant, as far as that is cheap.
    pub fn unfold(&mut self) {
        let Self { clauses, reducer, quantifiers, unfolded, difference_logic, .. } = self;
        Unfolder { bank: clauses.bank, clauses, reducer, quantifiers, unfolded, difference_logic }.run();
    }

    /// What the last propositional model makes relevant, with the cases and definitions that this calls for added.
    pub fn relevant(&mut self) -> Relevant<'a> {
        let mut relevant = self.marks.relevant(&self.clauses, &self.reducer, self.assumptions());
        relevant.unreduced.iter().for_each(|&subject| self.reducer.reduce(&mut self.clauses, subject));
        let Self { clauses, quantifiers, .. } = self;
        let Relevant { facts, terms, defined, entries, typical_indices, defaults, equalities, .. } = &mut relevant;
        let subjects = facts.iter().copied().chain(terms.iter().map(|&term| term.into()));
        Definer { clauses, quantifiers, defined, entries, typical_indices, defaults }
            .define(std::mem::take(equalities), subjects);
        self.unfold();
        relevant
    }

    /// Adds an instance that a model violates, and returns its conclusion.
    pub fn instantiate(&mut self, instance: Instance<'a>) -> Option<Literal<'a>> {
        self.clauses.bank.origin.set(self.quantifiers.origin(&instance));
        let conclusion = self.quantifiers.add_instance(&mut self.clauses, instance);
        self.unfold();
        self.clauses.bank.origin.set(Origin::PROBLEM);
        conclusion
    }

    /// Likewise for a frame.
    pub fn frame(&mut self, frame: Frame<'a>) -> Literal<'a> {
        let conclusion = self.quantifiers.add_frame(&mut self.clauses, frame);
        self.unfold();
        self.clauses.bank.origin.set(Origin::PROBLEM);
        conclusion
    }
}
