//! The source of every choice: a seed, or a fuzzer's bytes.

use std::collections::VecDeque;
use std::ops::RangeInclusive;

pub struct Random {
    /// Bytes that make the first choices, so that a small change to them is a small change to what is drawn.
    tape: VecDeque<u8>,
    seeded: fastrand::Rng,
}

impl Random {
    pub fn new(seed: u64) -> Self {
        Self { tape: VecDeque::new(), seeded: fastrand::Rng::with_seed(seed) }
    }

    pub fn from_tape(bytes: &[u8]) -> Self {
        Self { tape: bytes.iter().copied().collect(), ..Self::new(0) }
    }

    pub fn seed(&mut self) -> u64 {
        self.seeded.u64(..)
    }

    pub fn below(&mut self, count: usize) -> usize {
        let byte = if count <= 256 { self.tape.pop_front() } else { None };
        byte.map_or_else(|| self.seeded.u32(..count as u32) as usize, |byte| usize::from(byte) % count)
    }

    pub fn within(&mut self, range: RangeInclusive<usize>) -> usize {
        range.start() + self.below(range.end() - range.start() + 1)
    }

    pub fn percent(&mut self, chance: usize) -> bool {
        self.below(100) < chance
    }

    pub fn pick<T: Clone>(&mut self, items: &[T]) -> T {
        items[self.below(items.len())].clone()
    }

    pub fn any<T>(&mut self, items: impl IntoIterator<Item = T>) -> Option<T> {
        let mut items: Vec<T> = items.into_iter().collect();
        (!items.is_empty()).then(|| items.swap_remove(self.below(items.len())))
    }

    pub fn shuffle<T>(&mut self, items: &mut [T]) {
        for last in 1..items.len() {
            items.swap(last, self.below(last + 1));
        }
    }
}
