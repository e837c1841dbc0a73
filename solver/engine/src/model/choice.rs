//! Which of the violated instances to add in one round. Each brings terms that the next model must account for.

use std::cmp::Reverse;

use crate::encode::Instance;

/// How many instances a round adds, if there are as many.
const FEWEST: usize = 16;
/// An instance may bring rows for the simplex, which cost more than atoms do.
const FEWEST_BESIDE_SUMS: usize = 12;
const MOST: usize = 32;
/// How many of one formula are looked at.
const CANDIDATES: usize = 256;

struct Candidate<'a> {
    instance: Instance<'a>,
    /// How many of its values the goal does not speak of.
    strays: usize,
    /// Its place among those of its formula.
    turn: usize,
}

#[derive(Default)]
pub struct Choice<'a> {
    /// All are at one distance, the least so far.
    candidates: Vec<Candidate<'a>>,
    /// Where those of the current formula start.
    start: usize,
}

impl<'a> Choice<'a> {
    /// Says whether it is worth looking for more of this formula.
    pub fn offer(&mut self, instance: Instance<'a>, strays: usize) -> bool {
        let distance = instance.distance();
        let nearest = self.candidates.first().map_or(distance, |first| first.instance.distance());
        if distance < nearest {
            *self = Self::default();
        }
        let has_room = self.candidates.len() < self.start + CANDIDATES;
        self.candidates.extend((distance <= nearest && has_room).then_some(Candidate { instance, strays, turn: 0 }));
        has_room || nearest > 0
    }

    pub fn end_formula(&mut self) {
        let own = &mut self.candidates[self.start..];
        own.sort_by_key(|candidate| candidate.strays);
        own.iter_mut().enumerate().for_each(|(turn, candidate)| candidate.turn = turn);
        self.start = self.candidates.len();
    }

    /// Those closest to the goal. Every formula gets a turn before any gets a second, and the newest go first.
    pub fn best(mut self, has_sums: bool) -> Vec<Instance<'a>> {
        self.candidates.sort_by_key(|it| (it.strays, it.turn, Reverse(it.instance.forall.id)));
        let closest = self.candidates.partition_point(|it| it.strays == self.candidates[0].strays);
        let fewest = if has_sums { FEWEST_BESIDE_SUMS } else { FEWEST };
        self.candidates.into_iter().take(closest.clamp(fewest, MOST)).map(|it| it.instance).collect()
    }
}
