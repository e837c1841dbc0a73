//! Rows of numbers, and of bits with one bit a node. A row takes no room until it is written to.

/// Room for so many is set aside at once, which spares a small layer all growing.
const USUAL_ROWS: usize = 64;

pub struct Rows<T = u64> {
    width: usize,
    /// Where each row is in `data`, counted in rows. The first is blank, and shared.
    places: Vec<u32>,
    data: Vec<T>,
}

impl<T: Copy + Default> Rows<T> {
    pub fn new(rows: usize, width: usize) -> Self {
        let mut data = Vec::with_capacity(width * (1 + rows.min(USUAL_ROWS)));
        data.resize(width, T::default());
        Self { width, places: vec![0; rows], data }
    }

    pub fn row(&self, row: usize) -> &[T] {
        &self.data[self.places[row] as usize * self.width..][..self.width]
    }

    /// Where a row starts in `data`, once it has room of its own.
    fn start(&mut self, row: usize) -> usize {
        if self.places[row] == 0 {
            self.places[row] = (self.data.len() / self.width) as u32;
            self.data.resize(self.data.len() + self.width, T::default());
        }
        self.places[row] as usize * self.width
    }

    pub fn at(&mut self, row: usize, column: usize) -> &mut T {
        let start = self.start(row);
        &mut self.data[start + column]
    }
}

impl Rows {
    pub fn of_bits(rows: usize, nodes: usize) -> Self {
        Self::new(rows, nodes.div_ceil(64))
    }

    pub fn has(&self, row: usize, node: usize) -> bool {
        self.row(row)[node / 64] >> (node % 64) & 1 == 1
    }

    pub fn insert(&mut self, row: usize, node: usize) {
        *self.at(row, node / 64) |= 1 << (node % 64);
    }

    pub fn flip(&mut self, row: usize, node: usize) {
        *self.at(row, node / 64) ^= 1 << (node % 64);
    }

    /// Adds the nodes of row `from`, but for `from` itself, to row `to`. Says whether any was new.
    pub fn pass_on(&mut self, from: usize, to: usize) -> bool {
        let (source, target, mut grew) = (self.start(from), self.start(to), false);
        for word in 0..self.width {
            let own = if word == from / 64 { 1 << (from % 64) } else { 0 };
            let new = self.data[source + word] & !own & !self.data[target + word];
            self.data[target + word] |= new;
            grew |= new != 0;
        }
        grew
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
