//! Something for each term or literal, by its number. It starts as the default.

pub struct Table<T>(Vec<T>);

impl<T> Default for Table<T> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

impl<T: Default> Table<T> {
    pub fn get(&self, index: usize) -> T
    where
        T: Copy,
    {
        self.0.get(index).copied().unwrap_or_default()
    }

    pub fn peek(&self, index: usize) -> Option<&T> {
        self.0.get(index)
    }

    pub fn at(&mut self, index: usize) -> &mut T {
        if index >= self.0.len() {
            self.grow(index);
        }
        &mut self.0[index]
    }

    #[cold]
    fn grow(&mut self, index: usize) {
        self.0.resize_with((index + 1).next_multiple_of(64), T::default);
    }
}

impl Table<bool> {
    /// Marks an index, and says whether it was unmarked.
    pub fn insert(&mut self, index: usize) -> bool {
        !std::mem::replace(self.at(index), true)
    }
}
