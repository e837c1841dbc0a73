//! Values for the integers, under which levels of different classes differ.

use rustc_hash::{FxHashMap, FxHashSet};
use tsl_proofs_format::signature::{Op, Sort};

use super::comparison::{Comparison, Relation};
use super::{Classes, Differences};
use crate::engine::encode::{Encoding, Read, Relevant};

use crate::engine::term::Term;

/// Up to so many levels of one heap or array are kept apart, which is the general case and needs no atom. More are
/// made equal where they can be, since each has its own walks and instances.
const FEW: usize = 8;

struct Levels<'e, 'a> {
    encoding: &'e mut Encoding<'a>,
    classes: &'e mut Classes<'a>,
    integers: Differences<'a>,
    /// The pairs that were put in order only to keep them apart.
    guesses: FxHashSet<(Term<'a>, Term<'a>)>,
    agree: bool,
}

pub fn solve<'a>(
    encoding: &mut Encoding<'a>,
    classes: &mut Classes<'a>,
    relevant: &Relevant<'a>,
) -> Option<Differences<'a>> {
    let mut levels =
        Levels { encoding, classes, integers: Differences::default(), guesses: FxHashSet::default(), agree: true };
    // The terms of each group must have different values if they are in different classes.
    let mut groups: Vec<(Term, Term)> = Vec::new();
    for &fact in &relevant.facts {
        match fact.atom.parts() {
            (Op::Between, &[mem, level, ..]) => groups.push((mem, level)),
            (Op::Eq, &[left, right]) if left.sort == Sort::Int && !fact.sign => {
                groups.extend([(fact.atom, left), (fact.atom, right)]);
            }
            (Op::Eq | Op::Le, [left, _]) if left.sort == Sort::Int => {
                Comparison::of(fact).for_each(|link| levels.add(link))
            }
            _ => {}
        }
    }
    for (term, read) in relevant.terms.iter().filter_map(|&term| Some((term, Read::of(term)?))) {
        groups.extend(read.level.map(|level| (read.root, level)));
        let same = (term.op == Op::Max).then(|| levels.classes.representatives(Sort::Int)[levels.classes.of(term)]);
        if let Some(same) = same.filter(|&same| same != term) {
            Comparison::of(levels.encoding.bank.eq(term, same)).for_each(|link| levels.add(link));
        }
    }
    groups.sort_unstable_by_key(|(group, level)| (group.id, level.base_and_offset().0.is_some(), level.id));
    groups.dedup();
    let mut lanes: FxHashMap<Term, FxHashSet<usize>> = FxHashMap::default();
    for &(group, level) in &groups {
        lanes.entry(group).or_default().insert(levels.classes.of(level));
    }
    let (few, many): (Vec<_>, Vec<_>) = groups.into_iter().partition(|(group, _)| lanes[group].len() <= FEW);
    while levels.agree && levels.spread(&few) {}
    if levels.agree {
        levels.gather(&many);
    }
    levels.agree.then_some(levels.integers)
}

impl<'a> Levels<'_, 'a> {
    fn add(&mut self, comparison: Comparison<'a>) {
        if let Err(cycle) = self.integers.add(comparison) {
            self.deny(&cycle);
        }
    }

    fn deny(&mut self, cycle: &[Comparison<'a>]) {
        self.agree = false;
        for link in cycle {
            if link.relation == Relation::Equal {
                self.classes.equal(self.encoding, link.lower, link.upper);
            } else if self.guesses.contains(&(link.lower, link.upper)) {
                self.encoding.split(link.lower, link.upper);
            }
        }
        // Starting from the oldest term, cycles through the same terms are cut alike.
        let oldest = (0..cycle.len()).min_by_key(|&link| cycle[link].lower.base_and_offset().0.map(|base| base.id));
        let (before, after) = cycle.split_at(oldest.unwrap_or(0));
        Comparison::refute(&[after, before].concat(), self.encoding);
    }

    /// Moves apart the terms that share a value by chance, and says whether there were any.
    fn spread(&mut self, groups: &[(Term<'a>, Term<'a>)]) -> bool {
        let (mut taken, mut moved) = (FxHashMap::default(), false);
        for &(group, level) in groups {
            loop {
                let value = self.integers.value(level);
                let other = *taken.entry((group, value)).or_insert(level);
                if self.classes.of(other) == self.classes.of(level) || self.integers.value(other) != value {
                    break;
                }
                moved = true;
                if !self.separate(other, level) {
                    break;
                }
            }
        }
        moved
    }

    /// Asks for the terms that share a value to be equal.
    fn gather(&mut self, groups: &[(Term<'a>, Term<'a>)]) {
        let mut taken = FxHashMap::default();
        for &(group, level) in groups {
            let other = *taken.entry((group, self.integers.value(level))).or_insert(level);
            if self.classes.of(other) != self.classes.of(level) {
                self.agree = false;
                self.encoding.split(other, level);
                self.encoding.prefer(self.encoding.bank.eq(other, level));
            }
        }
    }

    fn separate(&mut self, left: Term<'a>, right: Term<'a>) -> bool {
        let mut cycles = Vec::new();
        for (lower, upper) in [(left, right), (right, left)] {
            match self.integers.add(Comparison::below(lower, upper)) {
                Ok(()) => return self.guesses.insert((lower, upper)),
                Err(cycle) => cycles.push(cycle),
            }
        }
        self.encoding.split(left, right);
        cycles.iter().for_each(|cycle| self.deny(cycle));
        false
    }
}
