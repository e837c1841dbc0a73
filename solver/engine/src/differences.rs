//! Difference arithmetic: integers that satisfy a growing set of comparisons.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use crate::comparison::{Comparison, Relation};
use crate::step::Step;
use crate::stop;
use crate::term::{Bank, Term};

/// `upper` is at least `lower` plus `gap`.
struct Edge<'a> {
    lower: usize,
    upper: usize,
    gap: i128,
    comparison: Comparison<'a>,
}

pub struct Differences<'a> {
    /// The node of each `x` in a term `x + k`. Numerals have node 0.
    nodes: FxHashMap<Term<'a>, usize>,
    heights: Vec<i128>,
    outgoing: Vec<Vec<usize>>,
    edges: Vec<Edge<'a>>,
}

impl Default for Differences<'_> {
    fn default() -> Self {
        Self { nodes: FxHashMap::default(), heights: vec![0], outgoing: vec![Vec::new()], edges: Vec::new() }
    }
}

impl<'a> Differences<'a> {
    /// The value of a term. What nothing constrains is 0.
    pub fn value(&self, term: Term<'a>) -> i128 {
        let (base, offset) = term.base_and_offset();
        offset + base.and_then(|base| self.nodes.get(&base)).map_or(0, |&node| self.heights[node] - self.heights[0])
    }

    /// Gives a value to a term that is in no comparison, after the last has been added.
    pub fn set(&mut self, term: Term<'a>, value: i128) {
        let (node, offset) = self.node(term);
        self.heights[node] = self.heights[0] + value - offset;
    }

    fn node(&mut self, term: Term<'a>) -> (usize, i128) {
        let (base, offset) = term.base_and_offset();
        let node = base.map_or(0, |base| *self.nodes.entry(base).or_insert(self.heights.len()));
        if node == self.heights.len() {
            self.heights.push(self.heights[0]);
            self.outgoing.push(Vec::new());
        }
        (node, offset)
    }

    /// Adds a comparison. If it closes a cycle that cannot hold, nothing changes, and the cycle starts with it.
    pub fn add(&mut self, comparison: Comparison<'a>) -> Result<(), Vec<Comparison<'a>>> {
        let ((lower, low), (upper, high)) = (self.node(comparison.lower), self.node(comparison.upper));
        let new = self.edges.len();
        self.edges.push(Edge {
            lower,
            upper,
            gap: low - high + i128::from(comparison.relation == Relation::Below),
            comparison,
        });
        // For each node that has been raised, its old height and the last edge that raised it.
        let mut raised: FxHashMap<usize, (i128, usize)> = FxHashMap::default();
        let (mut first, mut pending) = (Some(new), VecDeque::new());
        while let Some(index) = first.take().or_else(|| pending.pop_front()) {
            stop::poll();
            let edge = &self.edges[index];
            let height = self.heights[edge.lower] + edge.gap;
            if height <= self.heights[edge.upper] {
                continue;
            }
            if edge.upper == lower {
                let back =
                    std::iter::successors(Some(index), |&at| (at != new).then(|| raised[&self.edges[at].lower].1));
                let mut cycle: Vec<Comparison> = back.map(|at| self.edges[at].comparison).collect();
                cycle.reverse();
                raised.into_iter().for_each(|(node, (height, _))| self.heights[node] = height);
                self.edges.pop();
                return Err(cycle);
            }
            raised.entry(edge.upper).or_insert((self.heights[edge.upper], index)).1 = index;
            self.heights[edge.upper] = height;
            pending.extend(&self.outgoing[edge.upper]);
        }
        self.outgoing[lower].push(new);
        Ok(())
    }

    /// The step that denies a cycle among `links`, if they have one.
    pub fn refutation(mut links: impl Iterator<Item = Comparison<'a>>, bank: &Bank<'a>) -> Option<Step<'a>> {
        let mut integers = Self::default();
        let (clause, reason) = Comparison::denial(&links.try_for_each(|link| integers.add(link)).err()?, bank);
        bank.step(clause, reason)
    }

    /// How many comparisons have been added.
    pub fn count(&self) -> usize {
        self.edges.len()
    }

    /// Takes back all but the first `count` comparisons.
    pub fn truncate(&mut self, count: usize) {
        for edge in self.edges.drain(count..) {
            self.outgoing[edge.lower].pop();
        }
    }
}
