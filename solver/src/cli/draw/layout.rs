//! Which nodes and levels a figure shows, and in what order. All its panels share them.

use std::collections::BTreeSet;
use std::ops::RangeInclusive;

use indexmap::IndexSet;
use tsl_check::Array;

use super::Panel;

const MOST_LANES: usize = 12;

pub struct Layout {
    /// The node at which the lists start.
    pub root: Option<usize>,
    /// Every node but `null`, from left to right.
    pub row: Vec<usize>,
    /// Ascending. A level that is left out is like the one below it, unless `has_all_lanes` is false.
    pub lanes: Vec<i128>,
    pub has_all_lanes: bool,
}

impl Layout {
    /// The lanes go above `levels` only as far as the highest link that changes.
    pub fn new(panels: &[Panel], root: Option<usize>, levels: RangeInclusive<i128>) -> Layout {
        let wanted = wanted_lanes(panels, &levels);
        let mut lanes: BTreeSet<i128> = wanted.iter().copied().take(MOST_LANES).collect();
        // A gap of one level takes as much room as the level.
        let fillers: Vec<i128> =
            lanes.iter().filter(|&&level| lanes.contains(&(level + 2))).map(|level| level + 1).collect();
        lanes.extend(fillers);
        let mut lanes: Vec<i128> = lanes.into_iter().collect();
        while let [.., _, top] = lanes[..]
            && panels.iter().all(|panel| is_idle(panel, top))
        {
            lanes.pop();
        }
        let (reached, mut row) = (reached(panels, &lanes), row(panels, root));
        row.sort_by_key(|node| !reached.contains(node));
        Layout { root, row, lanes, has_all_lanes: wanted.len() <= MOST_LANES }
    }
}

/// Whether no variable names this level, and every link on it is `null`.
fn is_idle(panel: &Panel, level: i128) -> bool {
    panel.integers().all(|(_, value)| value != level) && panel.heap.iter().all(|cell| cell.arr.at(level) == 0)
}

/// The nodes that the variables lead to. The others are seldom of interest, and stand to the right.
fn reached(panels: &[Panel], lanes: &[i128]) -> IndexSet<usize> {
    let mut reached: IndexSet<usize> = panels.iter().flat_map(Panel::pointers).map(|(_, node)| node).collect();
    let mut next = 0;
    while let Some(&node) = reached.get_index(next) {
        reached.extend(panels.iter().flat_map(|panel| lanes.iter().map(move |&level| panel.link(node, level))));
        next += 1;
    }
    reached
}

/// The most telling first.
fn wanted_lanes(panels: &[Panel], levels: &RangeInclusive<i128>) -> IndexSet<i128> {
    let steps = |array: &Array| array.steps().iter().map(|(level, _)| *level).collect::<Vec<_>>();
    let mut wanted = IndexSet::from([0]);
    for pair in panels.windows(2) {
        // A new node differs everywhere from whatever its address held.
        for (old, new) in pair[0].heap.iter().zip(pair[1].heap.iter()).map(|(old, new)| (&old.arr, &new.arr)) {
            let differs = |level: &i128| old.at(*level) != new.at(*level);
            let is_one_link = |level: &i128| new.at(*level) != 0 || old.at(level + 1) == new.at(level + 1);
            wanted.extend(
                [steps(old), steps(new)]
                    .concat()
                    .into_iter()
                    .filter(differs)
                    .filter(is_one_link)
                    .filter(|level| level >= levels.start()),
            );
        }
    }
    let levels = *levels.start()..=wanted.iter().copied().fold(*levels.end(), i128::max);
    let named = panels.iter().flat_map(Panel::integers).map(|(_, value)| value);
    let stepped = panels.iter().flat_map(|panel| panel.heap.iter()).flat_map(|cell| steps(&cell.arr));
    let top = Some(*levels.end()).filter(|&top| top < i128::MAX);
    wanted.extend(named.chain(top).chain(stepped.collect::<BTreeSet<_>>()).filter(|level| levels.contains(level)));
    wanted
}

/// The longest list at level 0, with the other nodes put in where their keys belong.
fn row(panels: &[Panel], root: Option<usize>) -> Vec<usize> {
    let Some(last) = panels.last().filter(|panel| !panel.heap.is_empty()) else { return Vec::new() };
    let list = panels.iter().map(|panel| panel.walk(root.unwrap_or(0), 0)).max_by_key(Vec::len).unwrap_or_default();
    let listed: BTreeSet<usize> = list.iter().copied().collect();
    let key = |node: &usize| last.heap[*node].key;
    let mut others: Vec<usize> = (1..last.heap.len()).filter(|node| !listed.contains(node)).collect();
    others.sort_by_key(key);
    let (mut row, mut others) = (Vec::new(), others.into_iter().peekable());
    for node in list {
        while let Some(other) = others.next_if(|other| !row.is_empty() && key(other) <= key(&node)) {
            row.push(other);
        }
        row.push(node);
    }
    row.extend(others);
    row
}
