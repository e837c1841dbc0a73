//! Makes a failing problem smaller for as long as it fails in the same way.

use std::time::{Duration, Instant};

use crate::expr::{Expr, word};
use crate::failure::{Failure, Fault};
use crate::generate::logics;
use crate::problem::Problem;
use crate::round::Finding;
use crate::signature::{sort_of, subterms};
use crate::trial::{Case, Trial};

/// Gives the smallest failure that it reaches within `patience`.
pub fn shrink(trial: &mut Trial, finding: Finding, patience: Duration) -> Failure {
    let (deadline, Finding { mut case, mut failure }) = (Instant::now() + patience, finding);
    // The solver's own faults need neither variants nor forgeries, and may have shown on one of those.
    let is_solvers = failure.script.is_none() && matches!(failure.fault, Fault::Error | Fault::Undecided | Fault::Slow);
    if is_solvers {
        case = Case { problem: failure.problem.clone(), planted: None, ..case };
    }
    let signature = failure.signature();
    let mut fails = |case: &Case| {
        let result = if is_solvers { trial.decide(case.source, &case.problem) } else { trial.examine(case) };
        result.err().filter(|failure| failure.signature() == signature)
    };
    // A candidate that passed is not tried again until the next sweep.
    let (mut next, mut shrunk) = (0, false);
    let mut candidates = smaller(&case);
    while Instant::now() < deadline {
        match candidates.get(next) {
            None if shrunk => (next, shrunk) = (0, false),
            None => break,
            Some(candidate) => match fails(candidate) {
                Some(again) => {
                    (case, failure, shrunk) = (candidate.clone(), *again, true);
                    candidates = smaller(&case);
                }
                None => next += 1,
            },
        }
    }
    failure
}

/// The cases that are one step smaller, the largest steps first.
pub fn smaller(case: &Case) -> Vec<Case> {
    let problem = &case.problem;
    let without = |index: usize| {
        let mut problem = problem.clone();
        problem.assertions.remove(index);
        problem
    };
    let indices = 0..problem.assertions.len();
    if problem.logic().is_some() {
        let problems = indices.map(without).chain(logics::simpler(problem));
        return problems.map(|problem| Case { problem, ..case.clone() }).collect();
    }
    let simpler = indices.clone().flat_map(|index| simpler(problem, index));
    let problems = indices.map(without).chain(simpler).map(|problem| Case { problem, ..case.clone() });
    problems.chain((0..problem.constants.len()).filter_map(|index| undeclared(case, index))).collect()
}

/// The problem with a term of one assertion replaced by a part of that term, or by a constant.
fn simpler(problem: &Problem, index: usize) -> Vec<Problem> {
    let (formula, mut found) = (&problem.assertions[index], Vec::new());
    for (term, scope) in subterms(formula, &problem.constants).into_iter().filter(|(term, _)| term.size() > 1) {
        let sort = sort_of(term, &scope);
        let parts = subterms(term, &scope).into_iter().skip(1).filter(|(part, inner)| sort_of(part, inner) == sort);
        let constants = scope.iter().filter(|name| Some(name.sort) == sort).map(|name| word(&name.text));
        let mut replacements: Vec<Expr> = parts.map(|(part, _)| part.clone()).chain(constants).collect();
        if let Some(("and" | "or" | "distinct" | "=" | "<" | "<=", [_, _, _, ..])) = term.call() {
            let items = term.items();
            replacements.extend((1..items.len()).map(|n| Expr::List([&items[..n], &items[n + 1..]].concat())));
        }
        replacements.dedup();
        found.extend(replacements.iter().map(|new| problem.with_assertion(index, formula.with(term, new))));
    }
    found
}

/// The case without a constant that it does not use, unless that is its last heap.
fn undeclared(case: &Case, index: usize) -> Option<Case> {
    let mut case = case.clone();
    let name = case.problem.constants.remove(index);
    case.planted.iter_mut().for_each(|model| drop(model.values.remove(index)));
    let has_a_heap = case.problem.constants.iter().any(|other| other.sort == tsl_check::Sort::Mem);
    (has_a_heap && !case.problem.mentions(&name.text)).then_some(case)
}
