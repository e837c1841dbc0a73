//! A row of problems that share their first assertions. What was encoded and learned is kept from one to the next.
//!
//! The search is built on a *base* of assertions, and takes the others as assumptions. Every other clause is true in
//! all interpretations, so nothing has to be undone when an assumption goes. What it leaves behind only costs time,
//! and the search is built again once that has cost as much as building it did.

use std::ops::ControlFlow::{Break, Continue};

use bumpalo::Bump;
use self_cell::self_cell;
use tsl_proofs_format::problem::Problem;
use tsl_proofs_format::signature::Op;

use crate::finding::{Answer, Fault, Finding, Stats};
use crate::normalize::flatten;
use crate::question::Question;
use crate::sat::Status;
use crate::search::End;
use crate::term::{Bank, Table, Term};

/// What a clause and a conflict cost to come by again, in units of what a dead atom costs one question.
const CLAUSE_COST: usize = 30;
const CONFLICT_COST: usize = 100;
const FIXED_COST: usize = 1_000;
/// So many dead atoms that are never decided cost as much as one that is.
const IDLE_ATOMS: usize = 100;

/// Its calls recurse on terms, so make them inside `with_deep_stack`.
#[derive(Default)]
pub struct Session {
    /// Nothing is kept of a search that was stopped or that failed.
    kept: Option<Kept>,
    /// A finding that had to be made before it was asked for.
    finding: Option<Finding>,
    stats: Stats,
}

self_cell!(
    struct Kept {
        owner: Bump,
        #[not_covariant]
        dependent: State,
    }
);

struct State<'a> {
    question: Question<'a>,
    base: usize,
    /// The atoms and clauses that there were after the first question.
    first_size: Option<(usize, usize)>,
    waste: usize,
    copies: Table<Option<Term<'a>>>,
}

impl Session {
    /// Takes up a problem whose first `unchanged` assertions are those of the last, and answers it with no certificate.
    pub fn answer(&mut self, problem: &Problem, unchanged: usize) -> Result<Answer, Fault> {
        self.take_up(problem, unchanged);
        let (answer, finding) = self.with_question(problem, |question| {
            let search = &mut question.search;
            match search.propositional()? {
                Status::Refuted => return Ok((Answer::Unsat, None)),
                Status::Model if search.encoding.is_decided_online() => return Ok((Answer::Sat, None)),
                _ if search.instantiator.is_inexact() => {
                    return question.decide(problem).map(|finding| (finding.answer(), Some(finding)));
                }
                _ => {}
            }
            Ok(match question.search_with_help(problem)? {
                Continue(End::Refuted) => (Answer::Unsat, None),
                Continue(End::Satisfied(_)) => (Answer::Sat, None),
                Continue(End::Unknown(why)) => (Answer::Unknown(why), None),
                Break(finding) => (finding.answer(), Some(finding)),
            })
        })?;
        self.finding = finding;
        Ok(answer)
    }

    /// Likewise, with its certificate.
    pub fn decide(&mut self, problem: &Problem, unchanged: usize) -> Result<Finding, Fault> {
        self.take_up(problem, unchanged);
        self.certify(problem)
    }

    /// The certificate for the problem that was last answered.
    pub fn certify(&mut self, problem: &Problem) -> Result<Finding, Fault> {
        self.finding.take().map_or_else(|| self.with_question(problem, |question| question.decide(problem)), Ok)
    }

    /// The figures of the last problem. Those that count clauses include what was kept.
    pub fn stats(&self) -> &Stats {
        &self.stats
    }

    fn take_up(&mut self, problem: &Problem, unchanged: usize) {
        self.finding = None;
        let Some(mut kept) = self.kept.take() else { return };
        let unchanged = kept.with_dependent(|_, state| unchanged.min(state.question.assertions.len()));
        if kept.with_dependent(|_, state| unchanged < state.base || state.is_worn_out()) {
            log::debug!("the search is built again, on {unchanged} assertions");
            kept = build(problem, unchanged);
        }
        self.kept = kept.with_dependent_mut(|_, state| state.assume(problem, unchanged)).then_some(kept);
    }

    /// Does `job` on the search that was kept, or else on a new one whose base is the whole problem.
    fn with_question<T>(
        &mut self,
        problem: &Problem,
        job: impl for<'a> Fn(&mut Question<'a>) -> Result<T, Fault>,
    ) -> Result<T, Fault> {
        let mut kept = self.kept.take().unwrap_or_else(|| build(problem, problem.assertions.len()));
        let is_fresh = kept.with_dependent(|_, state| state.first_size.is_none());
        let result = kept.with_dependent_mut(|_, state| {
            state.question.search.stopwatch.resume();
            let result = job(&mut state.question);
            self.stats = state.question.search.stats();
            state.count_waste();
            result
        });
        match result {
            Err(Fault::OutOfScope) if !is_fresh => self.with_question(problem, job),
            result => result.inspect(|_| self.kept = Some(kept)),
        }
    }
}

fn build(problem: &Problem, base: usize) -> Kept {
    Kept::new(Bump::new(), |arena| {
        let question = Question::new(arena.alloc(Bank::new(arena)), problem, base);
        State { question, base, first_size: None, waste: 0, copies: Table::default() }
    })
}

/// The bank is in the arena, which drops nothing.
impl Drop for State<'_> {
    fn drop(&mut self) {
        self.question.bank.clear();
    }
}

impl State<'_> {
    /// Says no if the problem is better off with a search of its own.
    fn assume(&mut self, problem: &Problem, unchanged: usize) -> bool {
        let (Question { bank, assertions, search }, terms) = (&mut self.question, &problem.reader.terms);
        let formulas = problem.assertions[unchanged..].iter().map(|assertion| assertion.formula);
        assertions.truncate(unchanged);
        assertions.extend(formulas.clone().map(|formula| bank.import(terms, formula, &mut self.copies)));
        // The reader may give these numbers to other terms after a `pop`.
        let mut copied = Vec::from_iter(formulas);
        while let Some(term) = copied.pop() {
            copied.extend(self.copies.at(term.index()).take().map_or(&[][..], |_| terms.parts(term).1));
        }
        let more = &assertions[unchanged..];
        !more.iter().any(|&assertion| defines_a_compound(assertion)) && search.assume(unchanged, more)
    }

    fn count_waste(&mut self) {
        let clauses = &self.question.search.encoding.clauses;
        let (atoms, _) = *self.first_size.get_or_insert((clauses.atoms.len(), clauses.lemmas.len()));
        let idle = clauses.sat.idle();
        self.waste += (clauses.atoms.len() - atoms).saturating_sub(idle) + idle / IDLE_ATOMS;
    }

    fn is_worn_out(&self) -> bool {
        let (clauses, conflicts) =
            (self.first_size.unwrap_or_default().1, self.question.search.encoding.clauses.sat.conflicts());
        self.waste > FIXED_COST + CLAUSE_COST * clauses + CONFLICT_COST * conflicts
    }
}

/// Only in the base is such a constant replaced by its definition, and that is worth more than what is kept.
fn defines_a_compound(assertion: Term) -> bool {
    flatten(assertion.into(), Op::And).into_iter().any(|conjunct| match conjunct.atom.parts() {
        (Op::Eq, sides) => conjunct.sign && sides.iter().any(|side| side.is_compound() && side.is_constant()),
        (op, _) => conjunct.sign && matches!(op, Op::Skiplist | Op::Reach),
    })
}
