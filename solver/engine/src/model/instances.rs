//! Finds the instances of universal formulas that a model violates, over named terms only.

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;
use tsl_proofs_format::signature::{Op, Sort};

use super::Evaluator;
use super::choice::Choice;
use super::goal::Goal;
use super::plan::Plan;
use crate::encode::{Instance, Quantifiers};
use crate::term::{Bank, Table, Term};

/// A term for each level.
type Levels<'a> = IndexMap<i128, Term<'a>, FxBuildHasher>;

/// Which levels a quantifier is tried at. Each includes those before it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Reach {
    /// Those at which something is read or walked.
    Named,
    /// Those around a written level or a bound of the formula's guard, such as a node's height. Inside the fragment
    /// these are enough.
    Bounds,
    /// Those around every relevant integer, at each distance that an offset in the problem makes.
    Everywhere,
}

/// Whether two integers are the same field of nodes, or entries of maps of one sort.
fn is_like(term: Term, bound: Term) -> bool {
    term.op == bound.op && term.args[0].sort == bound.args[0].sort
}

pub struct Instantiator<'a> {
    bank: &'a Bank<'a>,
    offsets: Vec<i128>,
    seen: Table<bool>,
    pub goal: Goal<'a>,
    pub has_quantified_levels: bool,
    has_constant_maps: bool,
    has_compound_indices: bool,
    has_sums: bool,
}

impl<'a> Instantiator<'a> {
    pub fn new(bank: &'a Bank<'a>, assertions: &[Term<'a>]) -> Self {
        let (seen, goal, has_quantified_levels, has_constant_maps, has_compound_indices, has_sums) = Default::default();
        let mut instantiator = Self {
            bank,
            offsets: vec![0],
            seen,
            goal,
            has_quantified_levels,
            has_constant_maps,
            has_compound_indices,
            has_sums,
        };
        instantiator.note(assertions);
        instantiator
    }

    /// Whether a model that violates no instance may still be wrong, so that only the checker can confirm it.
    pub fn is_inexact(&self) -> bool {
        self.has_quantified_levels || self.has_compound_indices
    }

    /// Whether a map needs its values between the named integers too. One default satisfies extensionality, unless a
    /// constant map has another.
    pub fn needs_gaps_filled(&self, universals: &[Term]) -> bool {
        let is_over_integers = |forall: &Term| forall.args[0].sort == Sort::Int;
        self.has_quantified_levels || (self.has_constant_maps && universals.iter().any(is_over_integers))
    }

    /// Takes note of further assertions.
    pub fn note(&mut self, assertions: &[Term<'a>]) {
        assertions.last().inspect(|&&last| self.goal = Goal::new(last));
        for assertion in assertions {
            assertion.explore(|term| {
                match term.parts() {
                    (Op::Offset(offset), _) if !term.is_closed() => self.offsets.extend([offset, -offset]),
                    (Op::Variable(Sort::Int, _), _) => self.has_quantified_levels = true,
                    (Op::ConstMap(_), _) => self.has_constant_maps = true,
                    (Op::Sum, _) => self.has_sums = true,
                    _ => {}
                }
                let parts = self.bank.sorts.borrow().map_parts(term.sort);
                self.has_compound_indices |= parts.is_some_and(|(index, _)| index.is_compound());
                self.seen.insert(term.id)
            });
        }
        self.offsets.sort_by_key(|&offset| (offset.abs(), offset));
        self.offsets.dedup();
    }

    /// Tells the evaluator where the model's arrays step.
    pub fn prepare(&self, evaluator: &mut Evaluator<'_, 'a>) {
        evaluator.steps = evaluator.model.named_levels().into_keys().chain([0]).collect();
        let written_levels = Vec::from_iter(self.bank.written_levels.borrow().iter().copied());
        for level in written_levels {
            let level = evaluator.scalar(level);
            evaluator.steps.extend([level - 1, level, level + 1]);
        }
    }

    /// Adds the levels at `distances` from each mark that have no term yet.
    fn around(
        &self,
        evaluator: &mut Evaluator<'_, 'a>,
        marks: &[Term<'a>],
        distances: &[i128],
        levels: &mut Levels<'a>,
    ) {
        for (&distance, &mark) in distances.iter().flat_map(|distance| marks.iter().map(move |mark| (distance, mark))) {
            let name = || self.bank.apply(Op::Offset(distance), &[mark]);
            levels.entry(evaluator.scalar(mark) + distance).or_insert_with(name);
        }
    }

    /// The levels at which a formula is tried, besides those that are `named`.
    fn levels(
        &self,
        plan: &Plan<'a>,
        named: &Levels<'a>,
        evaluator: &mut Evaluator<'_, 'a>,
        reach: Reach,
    ) -> Levels<'a> {
        let (model, mut levels) = (evaluator.model, named.clone());
        if reach >= Reach::Bounds {
            let mut marks = plan.guards.clone();
            marks.extend(self.bank.written_levels.borrow().iter().copied().chain([self.bank.numeral(0)]));
            marks.extend(model.relevant.terms.iter().filter(|&&term| plan.bounds.iter().any(|&it| is_like(term, it))));
            self.around(evaluator, &marks, &[0, 1, -1], &mut levels);
        }
        if reach >= Reach::Everywhere {
            let integers = model.solution.classes.representatives(Sort::Int);
            let marks: Vec<Term> = levels.values().chain(integers).copied().collect();
            let distances = Vec::from_iter(self.offsets.iter().flat_map(|&offset| [offset, offset + 1, offset - 1]));
            self.around(evaluator, &marks, &distances, &mut levels);
        }
        levels
    }

    /// New instances that the model violates. Those at nodes that instances have named wait until no nearer is left.
    pub fn violated(
        &self,
        quantifiers: &Quantifiers<'a>,
        evaluator: &mut Evaluator<'_, 'a>,
        reach: Reach,
    ) -> Vec<Instance<'a>> {
        let (model, mut choice) = (evaluator.model, Choice::default());
        if model.relevant.universals.is_empty() {
            return Vec::new();
        }
        self.prepare(evaluator);
        let (named, focus) = (model.named_levels(), self.goal.focus(quantifiers, evaluator));
        let classes = &model.solution.classes;
        let mut keys = classes.representatives(Sort::Ord).to_vec();
        keys.sort_by_key(|&key| model.number(key));
        for &forall in &model.relevant.universals {
            let (variables, plan) = (forall.quantifier().0, evaluator.plan(forall));
            let has_levels = variables.iter().any(|variable| variable.sort == Sort::Int);
            let levels = if has_levels { self.levels(&plan, &named, evaluator, reach) } else { Levels::default() };
            let name = |sort, value: i128| {
                let plainest = match sort {
                    Sort::Bool => self.bank.boolean(value == 1),
                    Sort::Int => levels[&value],
                    Sort::Ord => keys[value as usize],
                    _ => *classes
                        .representatives(sort)
                        .get(value as usize)
                        .unwrap_or_else(|| &quantifiers.members[&sort]),
                };
                let is_as_old =
                    |term: &Term| term.generation <= plainest.generation && term.distance <= plainest.distance;
                focus
                    .get(&(sort, value))
                    .copied()
                    .filter(|term| term.is_constant() && is_as_old(term))
                    .unwrap_or(plainest)
            };
            evaluator.counterexamples(forall, &Vec::from_iter(levels.keys().copied()), &mut |values| {
                let (mut instance, mut strays) = (Instance { forall, values: Vec::new() }, 0);
                for (&variable, &value) in variables.iter().zip(values) {
                    let solution = plan.solution(variable);
                    instance.values.push(solution.unwrap_or_else(|| name(variable.sort, value)));
                    strays += usize::from(solution.is_none() && !focus.contains_key(&(variable.sort, value)));
                }
                quantifiers.instances.contains(&instance) || choice.offer(instance, strays)
            });
            choice.end_formula();
        }
        choice.best(self.has_sums)
    }
}
