//! Hash tables for short keys, on which the standard hash function costs a fifth of all checking.
//!
//! No verdict depends on this hash. It is keyed at random, so that no certificate can be written to make it collide.

use std::collections::{HashMap, HashSet};
use std::hash::{BuildHasher, BuildHasherDefault, Hasher, RandomState};
use std::sync::LazyLock;

pub type Keyed = BuildHasherDefault<Folding>;
pub type Map<K, V> = HashMap<K, V, Keyed>;
pub type Set<K> = HashSet<K, Keyed>;

static KEY: LazyLock<u64> = LazyLock::new(|| RandomState::new().hash_one(0));

/// Multiplies each word in, and folds the two halves of the product.
pub struct Folding(u64);

impl Default for Folding {
    #[inline]
    fn default() -> Self {
        Self(*KEY)
    }
}

impl Hasher for Folding {
    #[inline]
    fn write(&mut self, bytes: &[u8]) {
        for chunk in bytes.chunks(8) {
            let word = chunk.iter().rfold(0, |word, &byte| word << 8 | u64::from(byte));
            let product = u128::from(self.0 ^ word) * 0x9e37_79b9_7f4a_7c15;
            self.0 = (product >> 64) as u64 ^ product as u64;
        }
    }

    fn finish(&self) -> u64 {
        self.0
    }
}
