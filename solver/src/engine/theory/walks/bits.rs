//! Rows of bits, one bit a node.

pub struct Rows {
    words: usize,
    data: Vec<u64>,
}

impl Rows {
    pub fn new(rows: usize, nodes: usize) -> Self {
        let words = nodes.div_ceil(64);
        Self { words, data: vec![0; rows * words] }
    }

    pub fn row(&self, row: usize) -> &[u64] {
        &self.data[row * self.words..][..self.words]
    }

    pub fn has(&self, row: usize, node: usize) -> bool {
        self.data[row * self.words + node / 64] >> (node % 64) & 1 == 1
    }

    pub fn insert(&mut self, row: usize, node: usize) {
        self.data[row * self.words + node / 64] |= 1 << (node % 64);
    }

    /// Adds the nodes of `other` to `row`.
    pub fn absorb(&mut self, row: usize, other: usize) {
        for word in 0..self.words {
            self.data[row * self.words + word] |= self.data[other * self.words + word];
        }
    }

    /// Adds the nodes of `row`, but for `row` itself, to `other`. Says whether any was new.
    pub fn pass_on(&mut self, row: usize, other: usize) -> bool {
        let mut grew = false;
        for word in 0..self.words {
            let own = if word == row / 64 { 1 << (row % 64) } else { 0 };
            let new = self.data[row * self.words + word] & !own & !self.data[other * self.words + word];
            self.data[other * self.words + word] |= new;
            grew |= new != 0;
        }
        grew
    }

    pub fn flip(&mut self, row: usize, node: usize) {
        self.data[row * self.words + node / 64] ^= 1 << (node % 64);
    }
}

/// The nodes of `these` that are not among `those`.
pub fn minus<'r>(these: &'r [u64], those: &'r [u64]) -> impl Iterator<Item = usize> + 'r {
    members(these.iter().zip(those).map(|(this, that)| this & !that))
}

pub fn members(words: impl Iterator<Item = u64>) -> impl Iterator<Item = usize> {
    words.enumerate().flat_map(|(index, mut word)| {
        std::iter::from_fn(move || {
            let bit = (word != 0).then(|| word.trailing_zeros() as usize)?;
            word &= word - 1;
            Some(64 * index + bit)
        })
    })
}
