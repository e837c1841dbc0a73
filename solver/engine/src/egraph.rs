//! Congruence closure with explanations, by egg.

use std::cell::RefCell;
use std::rc::Rc;

use egg::{EGraph, Id, Language, Symbol, TreeTerm};
use rustc_hash::{FxHashMap, FxHashSet};

const ARITY: usize = 4;
/// The symbol that packs the first arguments of a longer application into one.
const MORE: usize = u32::MAX as usize;

thread_local! {
    /// egg keeps a name for ever, and takes a lock to find it, so every graph uses the same few.
    static NAMES: RefCell<Vec<Symbol>> = const { RefCell::new(Vec::new()) };
}

/// A symbol, which the caller numbers, applied to classes.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Application {
    symbol: u32,
    arity: u8,
    children: [Id; ARITY],
}

impl Application {
    pub fn new(symbol: usize, arguments: &[Id]) -> Self {
        let mut children = [Id::default(); ARITY];
        children[..arguments.len()].copy_from_slice(arguments);
        Self { symbol: symbol as u32, arity: arguments.len() as u8, children }
    }
}

impl Language for Application {
    type Discriminant = u32;

    fn discriminant(&self) -> u32 {
        self.symbol
    }

    fn matches(&self, other: &Self) -> bool {
        self.symbol == other.symbol
    }

    fn children(&self) -> &[Id] {
        &self.children[..self.arity.into()]
    }

    fn children_mut(&mut self) -> &mut [Id] {
        &mut self.children[..self.arity.into()]
    }
}

pub struct Closure {
    pub graph: EGraph<Application, ()>,
    /// The number of each merge, by the name that egg knows it by.
    merges: FxHashMap<Symbol, usize>,
}

impl Default for Closure {
    fn default() -> Self {
        let graph = EGraph::default().with_explanations_enabled().without_explanation_length_optimization();
        Self { graph, merges: FxHashMap::default() }
    }
}

impl Closure {
    pub fn add(&mut self, symbol: usize, arguments: &[Id]) -> Id {
        if arguments.len() > ARITY {
            let packed = self.add(MORE, &arguments[..ARITY]);
            return self.add(symbol, &[&[packed], &arguments[ARITY..]].concat());
        }
        self.graph.add_uncanonical(Application::new(symbol, arguments))
    }

    /// Merges are numbered from 0, in the order of these calls.
    pub fn merge(&mut self, left: Id, right: Id) {
        let name = NAMES.with_borrow_mut(|names| {
            names.extend((names.len()..=self.merges.len()).map(|number| Symbol::from(number.to_string())));
            names[self.merges.len()]
        });
        self.merges.insert(name, self.merges.len());
        self.graph.union_trusted(left, right, name);
    }

    pub fn close(&mut self) {
        // egg times itself by a clock that is calibrated on first use, which takes from 1 to 200 ms.
        quanta::with_clock(&quanta::Clock::mock().0, || self.graph.rebuild());
    }

    pub fn find(&self, id: Id) -> Id {
        self.graph.find(id)
    }

    /// The merges that make two members of a class equal.
    pub fn explain(&mut self, left: Id, right: Id) -> Vec<usize> {
        let explanation = self.graph.explain_id_equivalence(left, right);
        let mut pending: Vec<&Rc<TreeTerm<Application>>> = explanation.explanation_trees.iter().collect();
        let (mut seen, mut merges) = (FxHashSet::default(), Vec::new());
        while let Some(tree) = pending.pop() {
            if seen.insert(Rc::as_ptr(tree)) {
                merges.extend(tree.forward_rule.or(tree.backward_rule).map(|name| self.merges[&name]));
                pending.extend(tree.child_proofs.iter().flatten());
            }
        }
        merges.sort_unstable();
        merges.dedup();
        merges
    }
}
