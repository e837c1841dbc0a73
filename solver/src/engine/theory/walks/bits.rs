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
