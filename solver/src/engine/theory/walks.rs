//! Links for each heap at each level, from the facts about its walks.

mod bits;
mod chase;
mod lemmas;

use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxBuildHasher;
use tsl_proofs_format::signature::{Op, Sort};

use super::{Classes, Successors};
use crate::engine::encode::{Encoding, Read, Relevant};
use crate::engine::term::{Literal, Term};
use chase::Chase;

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

/// Each heap and level that the facts name, with its links.
pub fn solve<'a>(
    encoding: &mut Encoding<'a>,
    classes: &mut Classes<'a>,
    relevant: &Relevant<'a>,
) -> Option<Vec<(Term<'a>, Term<'a>, Successors)>> {
    let mut lanes: IndexMap<(Term, usize), Lane, FxBuildHasher> = IndexMap::default();
    let empty = |mem, level| Lane { mem, level, facts: Vec::new(), links: Vec::new() };
    for &fact in &relevant.facts {
        if let (Op::Between, &[mem, level, ..]) = fact.atom.parts() {
            lanes.entry((mem, classes.of(level))).or_insert_with(|| empty(mem, level)).facts.push(fact);
        }
    }
    for &target in &relevant.terms {
        if let Some(Read { root: mem, address: Some(source), level: Some(level) }) = Read::of(target) {
            lanes.entry((mem, classes.of(level))).or_insert_with(|| empty(mem, level)).links.push(Link {
                source,
                level,
                target,
            });
        }
    }
    lanes.retain(|_, lane| relevant.definition(lane.mem).is_none());
    let solved: Vec<_> =
        lanes.values().map(|lane| Some((lane.mem, lane.level, lane.solve(encoding, classes)?))).collect();
    solved.into_iter().collect()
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
        let mut node = |address: Term<'a>| nodes.insert_full(classes.of(address)).0;
        let triples: Vec<[usize; 3]> =
            self.facts.iter().map(|fact| [2, 3, 4].map(|at| node(fact.atom.args[at]))).collect();
        let links: Vec<[usize; 2]> = self.links.iter().map(|link| [node(link.source), node(link.target)]).collect();
        let mut chase = Chase::new(nodes.len());
        let facts = || triples.iter().zip(&self.facts).enumerate();
        facts().filter(|(_, (_, fact))| !fact.sign).for_each(|(index, (&triple, _))| chase.deny(triple, index));
        facts().filter(|(_, (_, fact))| fact.sign).for_each(|(index, (&triple, _))| chase.affirm(triple, index));
        links.into_iter().enumerate().for_each(|(index, [source, target])| chase.link(source, target, index));
        if !chase.complete() {
            lemmas::add(encoding, classes, self, &chase);
            return None;
        }
        (0..nodes.len()).for_each(|node| successors[nodes[node]] = nodes[chase.successor(node)]);
        Some(successors)
    }
}
