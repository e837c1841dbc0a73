//! The constants that the problem's top-level equalities define. egg merges them, and each class keeps one term.

use egg::Id;
use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxBuildHasher, FxHashSet};
use tsl_proofs_format::signature::{Op, Sort};

use super::alias::definition;
use crate::egraph::Closure;
use crate::rules::Rules;
use crate::step::{Reason, Step};
use crate::sums::is_sum;
use crate::term::{Bank, Literal, Table, Term};

/// An equality that the problem asserts, and the steps from which it follows by unit propagation.
pub(super) struct Equality<'a> {
    pub literal: Literal<'a>,
    pub steps: Vec<Step<'a>>,
}

#[derive(Default)]
pub struct Definitions<'a> {
    equalities: Vec<Equality<'a>>,
    closure: Closure,
    symbols: IndexSet<Op, FxBuildHasher>,
    nodes: IndexMap<Term<'a>, Id, FxBuildHasher>,
    /// No constant depends on itself through these.
    defined: Table<Option<Term<'a>>>,
}

/// The conjuncts of `formula` if `op` is `And`, and its disjuncts if it is `Or`, through any nesting.
pub fn flatten(formula: Literal<'_>, op: Op) -> Vec<Literal<'_>> {
    if formula.junction(op).is_none() {
        return vec![formula];
    }
    let (mut pending, mut seen, mut found) = (vec![formula], FxHashSet::default(), Vec::new());
    while let Some(literal) = pending.pop() {
        if seen.insert(literal) {
            match literal.junction(op) {
                Some(parts) if !literal.atom.args.is_empty() => pending.extend(parts.rev()),
                _ => found.push(literal),
            }
        }
    }
    // A checker takes a literal as it is given, and so cannot see that the parts of its negation clash with it.
    let clashing =
        found.iter().map(|&literal| !literal).find(|other| other.junction(op).is_some() && seen.contains(other));
    found.extend(clashing);
    found
}

/// Whether `term` holds a `sought` constant, once each constant is replaced by its `definition`.
pub fn mentions<'a>(
    term: Term<'a>,
    sought: impl Fn(Term<'a>) -> bool,
    definition: impl Fn(Term<'a>) -> Option<Term<'a>>,
) -> bool {
    let (mut pending, mut seen) = (vec![term], FxHashSet::default());
    while let Some(term) = pending.pop() {
        if term.is_constant() && sought(term) {
            return true;
        }
        if seen.insert(term) {
            pending.extend(term.args.iter().copied().chain(definition(term)));
        }
    }
    false
}

impl<'a> Definitions<'a> {
    pub fn new(bank: &'a Bank<'a>, rules: &mut Rules<'a>, assertions: &[Term<'a>]) -> Self {
        let mut definitions = Self::default();
        for (index, &assertion) in assertions.iter().enumerate() {
            for literal in flatten(assertion.into(), Op::And) {
                definitions.collect(bank, rules, literal, Reason::Assertion(index + 1));
            }
        }
        for index in 0..definitions.equalities.len() {
            let sides = definitions.equalities[index].literal.atom.args;
            let (left, right) = (definitions.node(sides[0]), definitions.node(sides[1]));
            definitions.closure.merge(left, right);
        }
        definitions.closure.close();
        let mut classes: IndexMap<Id, Vec<Term>, FxBuildHasher> = IndexMap::default();
        for (&term, &node) in &definitions.nodes {
            classes.entry(definitions.closure.find(node)).or_default().push(term);
        }
        classes.values().filter(|class| class.len() > 1).for_each(|class| definitions.define(class));
        definitions
    }

    pub fn of(&self, constant: Term<'a>) -> Option<Term<'a>> {
        self.defined.get(constant.id)
    }

    /// The equalities from which a constant's definition follows by congruence.
    pub(super) fn explain(&mut self, constant: Term<'a>, definition: Term<'a>) -> Vec<&Equality<'a>> {
        let merges = self.closure.explain(self.nodes[&constant], self.nodes[&definition]);
        merges.into_iter().map(|merge| &self.equalities[merge]).collect()
    }

    fn collect(&mut self, bank: &'a Bank<'a>, rules: &mut Rules<'a>, asserted: Literal<'a>, reason: Reason<'a>) {
        let is_equality = |literal: Literal| {
            let (op, sides) = literal.atom.parts();
            literal.sign && op == Op::Eq && sides[0].sort != Sort::Bool
        };
        let steps = |more| bank.step([asserted], reason).into_iter().chain(more).collect();
        if is_equality(asserted) {
            self.equalities.push(Equality { literal: asserted, steps: steps(None) });
        }
        // These two predicates each hold an equality, of the region and of the path.
        let predicate = asserted.sign && matches!(asserted.atom.op, Op::Skiplist | Op::Reach);
        if let Some((name, values)) = predicate.then(|| definition(asserted.atom)).flatten() {
            let unfolded = flatten(rules.other_side(name, &values, asserted.atom), Op::And);
            for literal in unfolded.into_iter().filter(|&literal| is_equality(literal)) {
                let unfolding = bank.step([!asserted, literal], bank.rule(name, &values));
                self.equalities.push(Equality { literal, steps: steps(unfolding) });
            }
        }
    }

    fn node(&mut self, term: Term<'a>) -> Id {
        if let Some(&node) = self.nodes.get(&term) {
            return node;
        }
        let node = if term.args.is_empty() || term.op == Op::Ite || term.sort == Sort::Bool {
            self.closure.add(2 * term.id, &[])
        } else {
            let children: Vec<Id> = term.args.iter().map(|&argument| self.node(argument)).collect();
            self.closure.add(2 * self.symbols.insert_full(term.op).0 + 1, &children)
        };
        self.nodes.insert(term, node);
        node
    }

    /// Picks the term that stands for the constants of a class. A name is kept in favour of a read, which is longer.
    fn define(&mut self, class: &[Term<'a>]) {
        let constants: IndexSet<Term, FxBuildHasher> =
            class.iter().copied().filter(|term| term.is_constant()).collect();
        let Some(&oldest) = constants.iter().min_by_key(|constant| constant.id) else { return };
        let may_define = |term: &Term<'a>| {
            let plain = matches!(term.op, Op::Null | Op::OrdMin | Op::OrdMax | Op::Numeral(_) | Op::Offset(_));
            (plain && !is_sum(*term) || term.is_compound())
                && !mentions(*term, |other| constants.contains(&other), |other| self.of(other))
        };
        let kept = class.iter().copied().filter(may_define).min_by_key(|term| term.depth).unwrap_or(oldest);
        for constant in constants.into_iter().filter(|&constant| constant != kept) {
            *self.defined.at(constant.id) = Some(kept);
        }
    }
}
