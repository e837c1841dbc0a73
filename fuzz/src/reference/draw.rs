//! Random interpretations over a few addresses and keys, whose heaps are often skiplists.

use tsl_check::{Array, Cell, Sort, Value};

use super::Interpretation;
use super::meaning::set;
use crate::random::Random;
use crate::signature::Name;

impl Interpretation {
    pub fn draw(random: &mut Random, constants: &[Name]) -> Self {
        let (addresses, keys) = (random.within(2..=6), random.within(2..=5));
        let error = Cell { data: random.below(2), key: random.below(keys), arr: Array::new(0, Vec::new()), max: 0 };
        let mut drawn = Self { addresses, keys, error, values: Vec::new() };
        drawn.values = constants.iter().map(|name| drawn.draw_value(random, name)).collect();
        drawn
    }

    pub fn draw_value(&self, random: &mut Random, name: &Name) -> Value {
        match name.sort {
            Sort::Bool => Value::Bool(random.percent(50)),
            Sort::Int => Value::Int(random.pick(&[-1, 0, 0, 1, 1, 2, 3, 5][usize::from(name.is_level)..])),
            // These are the head and the tail of a heap of towers.
            Sort::Addr if random.percent(40) => Value::Addr(random.pick(&[1, self.addresses - 1])),
            Sort::Addr => Value::Addr(random.below(self.addresses)),
            Sort::Elem => Value::Elem(random.below(2)),
            Sort::Ord => Value::Ord(random.below(self.keys)),
            Sort::Array => Value::Array(self.array(random)),
            Sort::Cell => Value::Cell(self.cell(random)),
            Sort::Mem => {
                let cells = if random.percent(50) {
                    self.towers(random)
                } else {
                    (1..self.addresses).map(|_| self.cell(random)).collect()
                };
                Value::Mem([self.error.clone()].into_iter().chain(cells).collect())
            }
            Sort::Path => {
                let mut path: Vec<usize> = (0..self.addresses).collect();
                random.shuffle(&mut path);
                path.truncate(random.below(4));
                Value::Path(path.into())
            }
            Sort::AddrSet if random.percent(35) => set(0..self.addresses),
            Sort::AddrSet => set((0..self.addresses).filter(|_| random.percent(50))),
            Sort::OrdSet => set((0..self.keys).filter(|_| random.percent(50))),
        }
    }

    fn array(&self, random: &mut Random) -> Array {
        let steps = (0..2).map(|_| (random.below(6) as i128, random.below(self.addresses))).collect();
        Array::new(random.below(self.addresses), steps)
    }

    fn cell(&self, random: &mut Random) -> Cell {
        let (data, key) = (random.below(2), random.below(self.keys));
        Cell { data, key, arr: self.array(random), max: random.below(3) as i128 }
    }

    /// The cells of a skiplist that runs through the addresses in their order.
    fn towers(&self, random: &mut Random) -> Vec<Cell> {
        let last = self.addresses - 1;
        let heights: Vec<usize> = (0..=last).map(|x| if x == last { usize::MAX } else { random.below(4) }).collect();
        let mut keys: Vec<usize> = (0..=last).map(|_| random.below(self.keys)).collect();
        keys.sort_unstable();
        let link = |x: usize, level: usize| (level as i128, (x + 1..=last).find(|&y| heights[y] >= level).unwrap_or(0));
        let links = |x: usize| Array::new(0, (0..=4).map(|level| link(x, level)).collect());
        (1..=last).map(|x| Cell { data: 0, key: keys[x], arr: links(x), max: random.below(2) as i128 }).collect()
    }
}
