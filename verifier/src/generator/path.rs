//! What is known on one path, and how many paths become one.

use std::sync::Arc;

use super::Generator;
use crate::condition::{Facts, Trace};
use crate::diagnostic::Span;
use crate::program::VariableId;
use crate::scope::Values;
use crate::term::{History, Term};
use crate::theory::{Op, Type};

/// Straight paths make the easiest conditions, but each `if` may double them. More than this many are merged.
const SEPARATE_PATHS: usize = 8;

#[derive(Clone)]
pub(super) struct Path {
    pub values: Values,
    pub facts: Facts,
    pub trace: Arc<Trace>,
}

impl Path {
    pub fn new(values: Values, start: String) -> Path {
        let trace = Trace { start, first: values.clone(), steps: Vec::new(), branches: Vec::new() };
        Path { values, facts: Facts::default(), trace: Arc::new(trace) }
    }

    pub fn restart_trace(&mut self, start: String) {
        self.trace = Path::new(self.values.clone(), start).trace;
    }

    pub fn record_step(&mut self, statement: Span) {
        Arc::make_mut(&mut self.trace).steps.push((statement, self.values.clone()));
    }

    pub fn set(&mut self, id: VariableId, value: Term) {
        Arc::make_mut(&mut self.values).insert(id, value);
    }

    /// Drops the variables that `outer` does not have.
    pub fn leave_block(&mut self, outer: &Values) {
        Arc::make_mut(&mut self.values).retain(|id, _| outer.contains_key(id));
    }

    pub fn assume(&mut self, formula: &Term) {
        for fact in formula.conjuncts() {
            if !self.facts.contains(fact) {
                Arc::make_mut(&mut self.facts).insert(fact.clone());
            }
        }
    }

    /// The conjuncts of `goal` that are not facts.
    pub fn unknown_part(&self, goal: &Term) -> Term {
        Term::formula(Op::And, goal.conjuncts().iter().filter(|part| !self.facts.contains(*part)).cloned())
    }

    /// This path once a test has come out one way, unless it plainly cannot. A free choice has no formula.
    pub fn after_test(&self, test: Option<&Term>, outcome: bool, place: Span) -> Option<Path> {
        let fact = test.map_or(Term::truth(true), |test| if outcome { test.clone() } else { test.negated() });
        if self.unknown_part(&fact.negated()).constant() == Some(true) {
            return None;
        }
        let mut path = self.clone();
        path.assume(&fact);
        Arc::make_mut(&mut path.trace).branches.push((place, outcome));
        Some(path)
    }

    /// About how many symbols it takes to write what is known.
    pub fn size(&self) -> usize {
        self.facts.iter().map(Term::size).sum::<usize>() + self.values.len() * (1 + self.trace.steps.len())
    }
}

impl Generator<'_> {
    /// Paths that stand for the same runs as `paths`, which have the same variables in scope.
    pub(super) fn join(&mut self, paths: Vec<Path>, after: Span) -> Vec<Path> {
        if paths.len() <= SEPARATE_PATHS {
            return paths;
        }
        let mut merged = paths[0].clone();
        Arc::make_mut(&mut merged.facts).retain(|fact| paths.iter().all(|path| path.facts.contains(fact)));
        let common = merged.facts.clone();
        for (&id, value) in paths[0].values.iter() {
            if paths.iter().any(|path| path.values[&id] != *value) {
                let variable = self.program.variable(id);
                let origin =
                    Some(value.origin()).filter(|origin| paths.iter().all(|path| path.values[&id].origin() == *origin));
                merged.set(id, self.symbol(&variable.name, variable.ty, History { origin, ..History::default() }));
            }
        }
        let taken: Vec<Term> = paths.iter().map(|_| self.symbol("path", Type::Bool, History::default())).collect();
        merged.assume(&Term::formula(Op::Or, taken.clone()));
        for (path, taken) in paths.iter().zip(&taken) {
            let values: Vec<Term> = path.values.iter().map(|(id, value)| merged.values[id].equals(value)).collect();
            for fact in path.facts.iter().filter(|fact| !common.contains(*fact)).chain(&values) {
                merged.assume(&taken.implies(fact.clone()));
            }
        }
        merged.restart_trace(format!("after the statement on line {}", self.program.line(after)));
        vec![merged]
    }
}
