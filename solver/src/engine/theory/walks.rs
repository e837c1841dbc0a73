//! Links for each heap at each level, from the facts about its walks.

mod bits;
mod chase;
mod derivation;
mod lemmas;
mod sketch;

use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxBuildHasher;
use tsl_proofs_format::signature::{Op, Sort};

use super::{Classes, Successors};
use crate::engine::encode::{Encoding, Relevant};
use crate::engine::term::{Literal, Term};
use chase::{Chase, Triple};
use sketch::sketch;

/// What is known of one heap at one class of levels.
struct Lane<'a> {
    mem: Term<'a>,
    level: Term<'a>,
    facts: Vec<Literal<'a>>,
    links: Vec<Link<'a>>,
}

/// A relevant read of a link.
#[derive(Clone, Copy)]
struct Link<'a> {
    source: Term<'a>,
    level: Term<'a>,
    target: Term<'a>,
}

/// The facts and links of a lane, in their order, over nodes that are numbered from 0, which is `null`.
struct Graph {
    nodes: usize,

    facts: Vec<(Triple, bool)>,
    links: Vec<[usize; 2]>,
}

/// Each heap and level that the facts name, with its links.
///
/// A heap that has been written to is settled by the one before it. It has lanes too, since the axioms hold there as
/// well, and a conflict at the top is shorter than the same conflict at the bottom.
pub fn solve<'a>(
    encoding: &mut Encoding<'a>,
    classes: &mut Classes<'a>,
    relevant: &Relevant<'a>,
) -> Option<Vec<(Term<'a>, Term<'a>, Successors)>> {
    let mut lanes: IndexMap<(Term, usize), Lane, FxBuildHasher> = IndexMap::default();
    let empty = |mem, level| Lane { mem, level, facts: Vec::new(), links: Vec::new() };
    for &fact in relevant.facts.iter().chain(&relevant.later_walks) {
        if let (Op::Between, &[mem, level, ..]) = fact.atom.parts() {
            lanes.entry((mem, classes.of(level))).or_insert_with(|| empty(mem, level)).facts.push(fact);
        }
    }
    for (mem, link) in relevant.terms.iter().filter_map(|&term| Link::of(term)) {
        if let Some((_, class)) = classes.find(link.source).zip(classes.find(link.level)) {
            lanes.entry((mem, class)).or_insert_with(|| empty(mem, link.level)).links.push(link);
        }
    }
    // The walks of a defined heap are those of its definition.
    lanes.values_mut().filter(|lane| relevant.defined.contains_key(&lane.mem)).for_each(|lane| lane.facts.clear());
    let solved: Vec<_> =
        lanes.values().map(|lane| Some((lane.mem, lane.level, lane.solve(encoding, classes)?))).collect();
    solved.into_iter().collect()
}

impl<'a> Link<'a> {
    /// The heap and the link that a term reads, if it does.
    fn of(target: Term<'a>) -> Option<(Term<'a>, Self)> {
        let (Op::Select, &[links, level]) = target.parts() else { return None };
        let (Op::Arr, &[cell]) = links.parts() else { return None };
        let (Op::Rd, &[mem, source]) = cell.parts() else { return None };
        Some((mem, Self { source, level, target }))
    }
}

impl<'a> Lane<'a> {
    /// An address that no fact names links to `null`.
    fn solve(&self, encoding: &mut Encoding<'a>, classes: &mut Classes<'a>) -> Option<Successors> {
        let mut successors = vec![0; classes.representatives(Sort::Addr).len()];
        if self.facts.is_empty() {
            self.links.iter().for_each(|link| successors[classes.of(link.source)] = classes.of(link.target));
            return Some(successors);
        }
        let mut nodes: IndexSet<usize, FxBuildHasher> = [0].into_iter().collect();
        let mut node = |address| nodes.insert_full(classes.of(address)).0;
        let facts = self.facts.iter().map(|fact| ([2, 3, 4].map(|at| node(fact.atom.args[at])), fact.sign)).collect();
        let links = self.links.iter().map(|link| [node(link.source), node(link.target)]).collect();
        let graph = Graph { nodes: nodes.len(), facts, links };
        let found = sketch(&graph).or_else(|| {
            let mut chase = Chase::new(&graph);
            if !chase.complete() {
                lemmas::add(encoding, classes, self, &chase);
                return None;
            }
            Some((0..graph.nodes).map(|node| chase.successor(node)).collect())
        });
        nodes.iter().zip(found?).for_each(|(&class, successor)| successors[class] = nodes[successor]);
        Some(successors)
    }
}
