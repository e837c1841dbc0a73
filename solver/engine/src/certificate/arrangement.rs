//! Chooses the levels to arrange, lists their possible orders, and shows that there are no others.

use std::cmp::{Ordering, Reverse};

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashSet};
use tsl_proofs_format::signature::{Op, Sort};

use super::proof::Proof;
use crate::comparison::Comparison;
use crate::differences::Differences;
use crate::step::Step;
use crate::term::{Bank, Literal, Term};

/// Two levels in no known order have the fewest, and three the most.
const FEWEST_ORDERS: usize = 3;
const MOST_ORDERS: usize = 13;
/// Each case repeats the proof, so a long one gets only as many as keep it within so many hints in all.
const HINTS: usize = 3_000;
/// Only this many of the most used levels are tried, which keeps the cover small.
const CANDIDATES: usize = 12;

/// Groups of equal levels, in ascending order.
#[derive(Clone, Default)]
pub struct Arrangement<'a>(pub Vec<Vec<Term<'a>>>);

impl<'a> Arrangement<'a> {
    fn slot(&self, level: Term<'a>) -> Option<usize> {
        self.0.iter().position(|group| group.contains(&level))
    }

    /// The literals that link each level of the chain to the next.
    pub fn links(&self, bank: &Bank<'a>) -> Vec<Literal<'a>> {
        let chain = self.0.concat();
        let link = |pair: &[Term<'a>]| match self.slot(pair[0]) == self.slot(pair[1]) {
            true => bank.eq(pair[0], pair[1]),
            false => bank.lt(pair[0], pair[1]),
        };
        chain.windows(2).map(link).collect()
    }

    /// The literal over `atom` that the slots make true, if it compares two levels of the chain.
    pub fn decide(&self, atom: Term<'a>) -> Option<Literal<'a>> {
        let (op @ (Op::Eq | Op::Le), &[left, right]) = atom.parts() else { return None };
        let order = self.slot(left)?.cmp(&self.slot(right)?);
        Some(Literal { atom, sign: if op == Op::Eq { order.is_eq() } else { order.is_le() } })
    }
}

/// The closed levels at which `literals` read, write or walk, each with the number of places where they do.
pub fn levels<'a>(literals: impl Iterator<Item = Literal<'a>>) -> IndexMap<Term<'a>, usize, FxBuildHasher> {
    let (mut levels, mut seen) = (IndexMap::default(), FxHashSet::default());
    for literal in literals {
        literal.atom.explore(|term| {
            let is_new = !term.args.is_empty() && seen.insert(term);
            let level = term.level_position().map(|position| term.args[position]);
            if let Some(level) = level.filter(|level| is_new && level.is_closed()) {
                *levels.entry(level).or_default() += 1;
            }
            is_new
        });
    }
    levels
}

/// All the orders of some levels that the problem's own comparisons allow.
#[derive(Default)]
pub struct Cover<'a> {
    pub arrangements: Vec<Arrangement<'a>>,
    /// With the clauses that the cases yield, these refute by way of `learned`.
    pub steps: Vec<Step<'a>>,
    pub learned: Vec<Vec<Literal<'a>>>,
}

impl<'a> Cover<'a> {
    /// Arranges the levels that `proof` uses, the most used first. `facts` are the problem's unit clauses.
    pub fn new(bank: &'a Bank<'a>, facts: &[Step<'a>], proof: &Proof<'a>) -> Self {
        let hints: usize = proof.derived.iter().map(|rup| rup.hints.len()).sum();
        let orders = (HINTS / hints.max(1)).clamp(FEWEST_ORDERS, MOST_ORDERS);
        let (integers, path, cover) = Default::default();
        let mut tree = Tree { bank, orders, integers, path, cover };
        // A fact that the tree knew nothing of could refute a case by itself, and the cover must need them all.
        let compares_integers = |fact: &Step| Comparison::of(fact.clause[0]).any(|link| link.lower.sort == Sort::Int);
        let mut known = facts.to_vec();
        known.retain(|fact| compares_integers(fact) && tree.assume(fact.clause[0]).is_ok());
        let mut used = Vec::from_iter(levels(proof.literals()));
        used.sort_by_key(|&(_, uses)| Reverse(uses));
        used.truncate(CANDIDATES);
        used.extend(used.is_empty().then(|| (bank.numeral(0), 0)));
        let (mut chain, mut best) = (Vec::new(), Self::default());
        for (level, _) in used {
            chain.push(level);
            tree.place(&Arrangement::default(), &chain, 0);
            let cover = std::mem::take(&mut tree.cover);
            if cover.arrangements.len() <= orders {
                best = cover
            } else {
                chain.pop();
            }
        }
        best.steps.extend(known);
        best
    }
}

/// A decision tree that puts one level after another into the chain.
struct Tree<'a> {
    bank: &'a Bank<'a>,
    /// It gives up past so many leaves.
    orders: usize,
    integers: Differences<'a>,
    /// The comparisons decided on the way down.
    path: Vec<Literal<'a>>,
    cover: Cover<'a>,
}

impl<'a> Tree<'a> {
    /// Adds what a literal says, or returns the step that refutes it.
    fn assume(&mut self, literal: Literal<'a>) -> Result<(), Option<Step<'a>>> {
        let before = self.integers.count();
        Comparison::of(literal).try_for_each(|link| self.integers.add(link)).map_err(|cycle| {
            self.integers.truncate(before);
            let (clause, reason) = Comparison::denial(&cycle, self.bank);
            self.bank.step(clause, reason)
        })
    }

    /// Goes through the orders of `unplaced` and `placed`, in which the next level is above the groups before `slot`.
    fn place(&mut self, placed: &Arrangement<'a>, unplaced: &[Term<'a>], slot: usize) {
        let bank = self.bank;
        let with = |change: &dyn Fn(&mut Vec<Vec<Term<'a>>>)| {
            let mut longer = placed.clone();
            change(&mut longer.0);
            longer
        };
        let Some((&level, rest)) = unplaced.split_first() else { return self.leaf(placed) };
        let Some(&other) = placed.0.get(slot).and_then(|group| group.last()) else {
            return self.place(&with(&|groups| groups.push(vec![level])), rest, 0);
        };
        let (clause, reason) = bank.antisymmetry(other, level);
        self.cover.steps.extend(bank.step(clause, reason));
        for (order, literal) in
            [(Ordering::Less, clause[2]), (Ordering::Equal, clause[0]), (Ordering::Greater, clause[1])]
        {
            let before = self.integers.count();
            if let Err(cycle) = self.assume(literal) {
                self.cover.steps.extend(cycle);
                continue;
            }
            self.path.push(literal);
            match order {
                _ if self.cover.arrangements.len() > self.orders => {}
                Ordering::Less => self.place(&with(&|groups| groups.insert(slot, vec![level])), rest, 0),
                Ordering::Equal => self.place(&with(&|groups| groups[slot].push(level)), rest, 0),
                Ordering::Greater => self.place(placed, unplaced, slot + 1),
            }
            self.cover.learned.push(self.path.iter().map(|&decided| !decided).collect());
            self.path.pop();
            self.integers.truncate(before);
        }
    }

    /// A strict link may join other members of two groups than the decision did, and then a cycle shows it.
    fn leaf(&mut self, arrangement: &Arrangement<'a>) {
        for link in arrangement.links(self.bank) {
            if !self.path.contains(&link) {
                let cycle = self.assume(!link).err().flatten();
                self.cover.steps.extend(cycle);
            }
        }
        self.cover.arrangements.push(arrangement.clone());
    }
}
