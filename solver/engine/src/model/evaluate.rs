//! Evaluates terms in a model. It serves the search, and is quick where the checker's evaluator is plain.

use std::rc::Rc;
use std::sync::Arc;

use rustc_hash::FxHashMap;
use tsl_proofs_format::limits::{Budget, MODEL_INTEGER};
use tsl_proofs_format::meaning::walk;
use tsl_proofs_format::signature::{Op, Sort};
use tsl_proofs_format::value::{Cell, Value};

use super::Model;
use super::plan::{Binding, Plan};
use crate::normalize::Definitions;
use crate::stop;
use crate::term::{Literal, Table, Term};

/// What outlasts one model, so that it need not be cleared or worked out again.
#[derive(Default)]
pub struct Memory<'a> {
    /// Advances with each model, and whenever a variable is bound.
    clock: u64,
    /// When each term was last evaluated, and its value.
    scalars: Table<(u64, i128)>,
    compounds: Table<(u64, Option<Value>)>,
    plans: FxHashMap<Term<'a>, Rc<Plan<'a>>>,
}

pub struct Evaluator<'m, 'a> {
    pub(super) model: &'m Model<'m, 'a>,
    definitions: &'m Definitions<'a>,
    memory: &'m mut Memory<'a>,
    started: u64,
    /// For the number of each variable, when it was bound and to what.
    bindings: [(u64, i128); 128],
    /// For a closed heap, a level and an address, the place of each address on that walk.
    walks: FxHashMap<(Term<'a>, i128, usize), Box<[u32]>>,
    /// Where the arrays step. A quantifier inside another is tried there, and around its guards.
    pub(super) steps: Vec<i128>,
    /// Whether a map is read where the model has put its entry, though the index may have another value by now.
    pub(super) is_settling: bool,
}

const OFF_THE_WALK: u32 = u32::MAX;

/// A sum past the limit stays past it, and so the checker refuses a model that depends on one.
fn capped(sum: i128) -> i128 {
    sum.clamp(-2 * MODEL_INTEGER as i128, 2 * MODEL_INTEGER as i128)
}

fn number(scalar: &Value) -> i128 {
    match *scalar {
        Value::Bool(truth) => truth.into(),
        Value::Int(integer) => integer,
        Value::Addr(number) | Value::Ord(number) | Value::Elem(number) => number as i128,
        _ => unreachable!("the term is not compound"),
    }
}

fn number_of(variable: Term) -> usize {
    variable.free.trailing_zeros() as usize
}

impl<'m, 'a> Evaluator<'m, 'a> {
    pub fn new(model: &'m Model<'m, 'a>, definitions: &'m Definitions<'a>, memory: &'m mut Memory<'a>) -> Self {
        memory.clock += 1;
        let (started, walks, steps) = (memory.clock, FxHashMap::default(), Vec::new());
        Self { model, definitions, memory, started, bindings: [(0, 0); 128], walks, steps, is_settling: false }
    }

    /// The earliest time at which a value of `term` can have been found that still holds.
    fn valid_since(&self, term: Term) -> u64 {
        let (mut free, mut since) = (term.free, self.started);
        while free != 0 {
            since = since.max(self.bindings[free.trailing_zeros() as usize].0);
            free &= free - 1;
        }
        since
    }

    pub fn holds(&mut self, literal: Literal<'a>) -> bool {
        (self.scalar(literal.atom) != 0) == literal.sign
    }

    fn address(&mut self, term: Term<'a>) -> usize {
        self.scalar(term) as usize
    }

    /// The value of a term that is not compound, as a number.
    pub fn scalar(&mut self, term: Term<'a>) -> i128 {
        if let Op::Variable(_, number) = term.op {
            return self.bindings[number].1;
        }
        let (found, known) = self.memory.scalars.get(term.id);
        if found >= self.valid_since(term) {
            return known;
        }
        let value = self.work_out(term);
        *self.memory.scalars.at(term.id) = (self.memory.clock, value);
        value
    }

    fn work_out(&mut self, term: Term<'a>) -> i128 {
        match term.parts() {
            (Op::Not, &[formula]) => 1 - self.scalar(formula),
            (Op::And, parts) => parts.iter().all(|&part| self.scalar(part) != 0).into(),
            (Op::Or, parts) => parts.iter().any(|&part| self.scalar(part) != 0).into(),
            (Op::Eq, &[left, right]) if !left.is_compound() => (self.scalar(left) == self.scalar(right)).into(),
            (Op::Le, &[left, right]) => (self.scalar(left) <= self.scalar(right)).into(),
            (Op::Sum, parts) => capped(parts.iter().fold(0, |sum, &part| self.scalar(part).saturating_add(sum))),
            (Op::Times(factor), &[part]) => capped(self.scalar(part).saturating_mul(factor)),
            (Op::Forall, _) => self.forall(term).into(),
            (Op::Between, &[mem, level, x, y, z]) => self.between(mem, level, [x, y, z]).into(),
            (Op::Member, &[member, set]) if set.op == Op::Addr2Set => {
                self.between(set.args[0], set.args[2], [set.args[1], member, member]).into()
            }
            (field @ (Op::Key | Op::Max), &[cell]) if cell.op == Op::Rd => {
                let cell = self.cell(cell);
                if field == Op::Key { cell.key as i128 } else { cell.max }
            }
            (Op::Select, &[links, level]) if links.op == Op::Arr && links.args[0].op == Op::Rd => {
                let level = self.scalar(level);
                self.cell(links.args[0]).arr.at(level) as i128
            }
            (Op::Select, &[map, index]) if matches!(map.sort, Sort::Map(_)) => {
                let index = self.index(index);
                let Value::Map(map) = self.compound(map) else { unreachable!("the term is a map") };
                number(map.at(&index))
            }
            (Op::Ite, &[test, yes, no]) => {
                let branch = if self.scalar(test) != 0 { yes } else { no };
                self.scalar(branch)
            }
            _ => number(&self.apply(term)),
        }
    }

    /// The cell that a term `(rd m a)` reads.
    fn cell(&mut self, read: Term<'a>) -> &Cell {
        let address = self.address(read.args[1]);
        &self.heap(read.args[0])[address]
    }

    pub fn value(&mut self, term: Term<'a>) -> Value {
        match term.sort {
            Sort::Bool => Value::Bool(self.scalar(term) != 0),
            Sort::Int => Value::Int(self.scalar(term)),
            Sort::Addr => Value::Addr(self.address(term)),
            Sort::Ord => Value::Ord(self.address(term)),
            Sort::Elem | Sort::Declared(_) => Value::Elem(self.address(term)),
            _ => self.compound(term).clone(),
        }
    }

    fn index(&mut self, index: Term<'a>) -> Value {
        let placed = self.is_settling.then(|| self.model.solution.indices.get(&index).cloned());
        placed.flatten().unwrap_or_else(|| self.value(index))
    }

    fn compound(&mut self, term: Term<'a>) -> &Value {
        if self.memory.compounds.at(term.id).0 < self.valid_since(term) {
            let value = self.apply(term);
            *self.memory.compounds.at(term.id) = (self.memory.clock, Some(value));
        }
        self.memory.compounds.at(term.id).1.as_ref().expect("it has been evaluated")
    }

    fn heap(&mut self, mem: Term<'a>) -> &Arc<[Cell]> {
        let Value::Mem(cells) = self.compound(mem) else { unreachable!("the term is a heap") };
        cells
    }

    /// By the trusted meaning of its symbol.
    fn apply(&mut self, term: Term<'a>) -> Value {
        if term.is_constant() {
            return self.constant(term);
        }
        let values: Vec<Value> = match term.parts() {
            (Op::Select, &[map, index]) => vec![self.value(map), self.index(index)],
            (_, arguments) => arguments.iter().map(|&argument| self.value(argument)).collect(),
        };
        let value = stop::by_unwinding(|| self.model.universe.apply(term.op, &values, &mut Budget::new(usize::MAX)));
        value.expect("the term is well-sorted")
    }

    fn constant(&mut self, constant: Term<'a>) -> Value {
        let model = self.model;
        match (self.definitions.of(constant), model.relevant.defined.get(&constant)) {
            (Some(definition), _) => self.value(definition),
            (_, Some(definition)) if definition.exceptions.is_empty() => self.value(definition.source),
            (_, Some(definition)) => {
                let (mut cells, own) = (self.heap(definition.source).to_vec(), model.heap(constant));
                for address in definition.exceptions.iter().map(|&address| model.number(address)) {
                    cells[address] = own[address].clone();
                }
                Value::Mem(cells.into())
            }
            _ => model.constant(constant),
        }
    }

    /// The addresses on a walk, in their order.
    pub(super) fn walk(&mut self, mem: Term<'a>, level: Term<'a>, start: Term<'a>) -> Vec<usize> {
        let (level, start) = (self.scalar(level), self.address(start));
        walk(self.heap(mem), start, level)
    }

    /// The first node at which the walks from `start` in two heaps take different links.
    pub(super) fn fork(&mut self, heaps: [Term<'a>; 2], level: Term<'a>, start: Term<'a>) -> Option<usize> {
        let (nodes, level) = (self.walk(heaps[0], level, start), self.scalar(level));
        let [these, those] = heaps.map(|mem| self.heap(mem).clone());
        nodes.into_iter().find(|&node| these[node].arr.at(level) != those[node].arr.at(level))
    }

    pub(super) fn between(&mut self, mem: Term<'a>, level: Term<'a>, addresses: [Term<'a>; 3]) -> bool {
        let (level, [x, y, z]) = (self.scalar(level), addresses.map(|address| self.address(address)));
        let in_order = |places: &[u32]| places[y] <= places[z] && places[z] != OFF_THE_WALK;
        if let Some(places) = self.walks.get(&(mem, level, x)) {
            return in_order(places);
        }
        let cells = self.heap(mem);
        let mut places: Box<[u32]> = vec![OFF_THE_WALK; cells.len()].into();
        walk(cells, x, level).into_iter().zip(0..).for_each(|(address, place)| places[address] = place);
        let holds = in_order(&places);
        self.walks.extend(mem.is_closed().then_some(((mem, level, x), places)));
        holds
    }

    pub(super) fn plan(&mut self, forall: Term<'a>) -> Rc<Plan<'a>> {
        self.memory.plans.entry(forall).or_insert_with(|| Rc::new(Plan::new(forall))).clone()
    }

    fn forall(&mut self, forall: Term<'a>) -> bool {
        let (plan, mut levels) = (self.plan(forall), Vec::new());
        if plan.has_levels {
            let outer = (0..128).filter(|number| forall.free >> number & 1 == 1).map(|number| self.bindings[number].1);
            let mut marks: Vec<i128> = outer.collect();
            marks.extend(plan.guards.iter().map(|&guard| self.scalar(guard)));
            let settled = plan.bounds.iter().filter(|bound| bound.free & !forall.free == 0);
            marks.extend(settled.map(|&bound| self.scalar(bound)));
            levels.extend(
                marks.into_iter().flat_map(|mark| [mark - 1, mark, mark + 1]).chain(self.steps.iter().copied()),
            );
            levels.sort_unstable();
            levels.dedup();
        }
        let mut holds = true;
        self.counterexamples(forall, &levels, &mut |_| {
            holds = false;
            false
        });
        holds
    }

    /// Hands `report` the values at which a formula fails, for as long as it returns true.
    pub(super) fn counterexamples(
        &mut self,
        forall: Term<'a>,
        levels: &[i128],
        report: &mut dyn FnMut(&[i128]) -> bool,
    ) {
        let (variables, plan) = (forall.quantifier().0, self.plan(forall));
        let hidden: Vec<i128> = variables.iter().map(|&variable| self.bindings[number_of(variable)].1).collect();
        let mut values = Vec::new();
        self.search(&plan.bindings, &plan.disjuncts, levels, &mut |evaluator| {
            values.clear();
            values.extend(variables.iter().map(|&variable| evaluator.bindings[number_of(variable)].1));
            report(&values)
        });
        variables.iter().zip(hidden).for_each(|(&variable, value)| self.bind(variable, value));
    }

    fn bind(&mut self, variable: Term<'a>, value: i128) {
        self.memory.clock += 1;
        self.bindings[number_of(variable)] = (self.memory.clock, value);
        stop::poll();
    }

    /// Says whether to go on.
    fn search(
        &mut self,
        unbound: &[Binding<'a>],
        disjuncts: &[Vec<Literal<'a>>],
        levels: &[i128],
        report: &mut dyn FnMut(&Self) -> bool,
    ) -> bool {
        if disjuncts[0].iter().any(|&disjunct| self.holds(disjunct)) {
            return true;
        }
        let Some((&(variable, solution), rest)) = unbound.split_first() else { return report(self) };
        let solution = solution.map(|term| self.scalar(term));
        let count = self.model.universe.numbering(variable.sort).map_or(levels.len(), |numbering| numbering.0);
        let mut at = |value| {
            self.bind(variable, value);
            self.search(rest, &disjuncts[1..], levels, report)
        };
        match solution {
            Some(value) => at(value),
            None if variable.sort == Sort::Int => levels.iter().copied().all(at),
            None => (0..count as i128).all(at),
        }
    }
}
