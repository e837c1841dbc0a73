//! The theories. Each takes the relevant facts of one kind, and either adds lemmas against them or finds values.

mod classes;
mod comparison;
mod differences;
mod digraph;
mod keys;
mod levels;
mod paths;
mod walks;

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::encode::{Encoding, Relevant};
use super::term::Term;
pub use classes::Classes;
pub use comparison::Comparison;
pub use differences::Differences;

/// For each node of a heap, where it links to at one level.
pub type Successors = Vec<usize>;

/// Values that satisfy all relevant facts. An address is the number of its class.
pub struct Solution<'a> {
    pub classes: Classes<'a>,
    pub integers: Differences<'a>,
    /// The place of each class of keys in their order.
    pub key_ranks: Vec<usize>,
    pub paths: IndexMap<Term<'a>, Vec<usize>, FxBuildHasher>,
    /// For each heap, its links at the levels that the facts name.
    pub walks: IndexMap<Term<'a>, Vec<(i128, Successors)>, FxBuildHasher>,
}

/// Finds values for the relevant facts, or else adds lemmas that the propositional model breaks.
pub fn solve<'a>(encoding: &mut Encoding<'a>, relevant: &Relevant<'a>) -> Option<Solution<'a>> {
    let mut classes = Classes::new(relevant);
    // One conflict does not stop the other theories, since a lemma now saves a round later.
    let congruent = classes.check(encoding, relevant);
    let integers = levels::solve(encoding, &mut classes, relevant);
    let key_ranks = keys::solve(encoding, &mut classes, relevant);
    let paths = paths::solve(encoding, &mut classes, relevant);
    let walks = walks::solve(encoding, &mut classes, relevant);
    let (integers, walks) = (integers?, walks?);
    let mut by_heap: IndexMap<_, Vec<_>, _> = IndexMap::default();
    for (mem, level, successors) in walks {
        by_heap.entry(mem).or_default().push((integers.value(level), successors));
    }
    congruent.then_some(Solution { classes, integers, key_ranks: key_ranks?, paths: paths?, walks: by_heap })
}
