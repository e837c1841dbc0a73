//! The value of each symbol, as plainly as it can be put.

use std::collections::BTreeSet;
use std::sync::Arc;

use tsl_check::{Array, Cell, Value};

use super::{Interpretation, truth};

const NULL: usize = 0;

impl Interpretation {
    pub(super) fn apply(&self, head: &str, arguments: &[Value]) -> Option<Value> {
        use Value::{Addr, Array, Bool, Cell, Elem, Int, Mem, Ord, Path, Set};
        Some(match (head, arguments) {
            ("true" | "false", []) => Bool(head == "true"),
            ("not", [Bool(truth)]) => Bool(!truth),
            ("xor", _) => Bool(arguments.iter().try_fold(false, |odd, next| Some(odd != truth(next)?))?),
            ("ite", [Bool(test), yes, no]) => if *test { yes } else { no }.clone(),
            ("=", [first, rest @ ..]) => Bool(rest.iter().all(|other| other == first)),
            ("distinct", _) => Bool((1..arguments.len()).all(|n| !arguments[..n].contains(&arguments[n]))),
            ("<", _) => Bool(numbers(arguments)?.is_sorted_by(|left, right| left < right)),
            ("<=", _) => Bool(numbers(arguments)?.is_sorted_by(|left, right| left <= right)),
            (">", _) => Bool(numbers(arguments)?.is_sorted_by(|left, right| left > right)),
            (">=", _) => Bool(numbers(arguments)?.is_sorted_by(|left, right| left >= right)),
            ("+", _) => Int(numbers(arguments)?.iter().sum()),
            ("-", [Int(only)]) => Int(-only),
            ("-", [Int(first), rest @ ..]) => Int(first - numbers(rest)?.iter().sum::<i128>()),
            ("null", []) => Addr(NULL),
            ("ord.min", []) => Ord(0),
            ("ord.max", []) => Ord(self.keys - 1),
            ("select", [Array(array), Int(level)]) => Addr(at(array, *level)),
            ("store", [Array(array), Int(level), Addr(a)]) => Array(store(array, *level, *a)),
            ("mkcell", &[Elem(data), Ord(key), Array(ref arr), Int(height)]) => {
                Cell(self::Cell { data, key, arr: arr.clone(), max: height.max(0) })
            }
            ("cell.data", [Cell(cell)]) => Elem(cell.data),
            ("cell.key", [Cell(cell)]) => Ord(cell.key),
            ("cell.arr", [Cell(cell)]) => Array(cell.arr.clone()),
            ("cell.max", [Cell(cell)]) => Int(cell.max),
            ("cell.error", []) => Cell(self.error.clone()),
            ("rd", [Mem(m), Addr(a)]) => Cell(m[*a].clone()),
            ("upd", [Mem(m), Addr(a), Cell(cell)]) => upd(m, *a, cell),
            ("next", [Mem(m), Addr(a), Int(level)]) => Addr(at(&m[*a].arr, *level)),
            ("key", [Mem(m), Addr(a)]) => Ord(m[*a].key),
            ("link", [Mem(m), Addr(a), Int(level), Addr(b)]) => {
                upd(m, *a, &self::Cell { arr: store(&m[*a].arr, *level, *b), ..m[*a] })
            }
            ("set.singleton", [Addr(x) | Ord(x)]) => set([*x]),
            ("set.union", [Set(s), Set(t)]) => Set(Arc::new(&**s | t)),
            ("set.inter", [Set(s), Set(t)]) => Set(Arc::new(&**s & t)),
            ("set.minus", [Set(s), Set(t)]) => Set(Arc::new(&**s - t)),
            ("set.member", [Addr(x) | Ord(x), Set(s)]) => Bool(s.contains(x)),
            ("set.subset", [Set(s), Set(t)]) => Bool(s.iter().all(|x| t.contains(x))),
            ("set2keys", [Mem(m), Set(s)]) => set((1..m.len()).filter(|x| s.contains(x)).map(|x| m[x].key)),
            ("path.empty", []) => Path([].into()),
            ("path.unit", [Addr(a)]) => Path([*a].into()),
            ("path.rev", [Path(p)]) => Path(p.iter().rev().copied().collect()),
            ("path.append", [Path(p), Path(q), Path(r)]) => {
                Bool(p.iter().all(|x| !q.contains(x)) && [&p[..], q].concat() == **r)
            }
            ("path.le", [Path(p), Addr(x), Addr(y)]) => Bool(no_later(p, *x, *y)),
            ("path2set", [Path(p)]) => set(p.iter().copied()),
            ("addr2set", [Mem(m), Addr(a), Int(level)]) => set(walk(m, *a, *level)),
            ("getp", [Mem(m), Addr(a), Addr(b), Int(level)]) => {
                Path(getp(m, *a, *b, *level).unwrap_or_default().into())
            }
            ("reach", [Mem(m), Addr(a), Addr(b), Int(level), Path(p)]) => {
                Bool(getp(m, *a, *b, *level).as_deref() == Some(p))
            }
            ("between", [Mem(m), Int(level), Addr(x), Addr(y), Addr(z)]) => {
                Bool(no_later(&walk(m, *x, *level), *y, *z))
            }
            ("ordlist", [Mem(m), Path(p)]) => Bool(ordlist(m, p)),
            ("skiplist", [Mem(m), Set(r), Int(h), Addr(a), Addr(b)]) => Bool(skiplist(m, r, *h, *a, *b)),
            _ => return None,
        })
    }
}

/// The integers that a value is made of.
pub(super) fn integers(value: &Value) -> Vec<i128> {
    let in_cell = |cell: &Cell| steps(&cell.arr).chain([cell.max]).collect::<Vec<_>>();
    match value {
        Value::Int(integer) => vec![*integer],
        Value::Array(array) => steps(array).collect(),
        Value::Cell(cell) => in_cell(cell),
        Value::Mem(cells) => cells.iter().flat_map(in_cell).collect(),
        _ => Vec::new(),
    }
}

pub(super) fn set(members: impl IntoIterator<Item = usize>) -> Value {
    Value::Set(Arc::new(members.into_iter().collect()))
}

fn numbers(values: &[Value]) -> Option<Vec<i128>> {
    let number = |value: &Value| match *value {
        Value::Int(integer) => Some(integer),
        Value::Ord(key) => Some(key as i128),
        _ => None,
    };
    values.iter().map(number).collect()
}

fn steps(array: &Array) -> impl Iterator<Item = i128> {
    array.steps().iter().map(|step| step.0)
}

fn at(array: &Array, level: i128) -> usize {
    array.steps().iter().rfind(|step| step.0 <= level).map_or(array.below(), |step| step.1)
}

fn store(array: &Array, level: i128, address: usize) -> Array {
    let stored = |other| (other, if other == level { address } else { at(array, other) });
    Array::new(array.below(), steps(array).chain([level, level + 1]).map(stored).collect())
}

fn upd(heap: &[Cell], address: usize, cell: &Cell) -> Value {
    let written = |x: usize| if x == address && x != NULL { cell } else { &heap[x] }.clone();
    Value::Mem((0..heap.len()).map(written).collect())
}

fn walk(heap: &[Cell], mut address: usize, level: i128) -> Vec<usize> {
    let mut met = Vec::new();
    while !met.contains(&address) {
        met.push(address);
        address = at(&heap[address].arr, level);
    }
    met
}

fn place(path: &[usize], address: usize) -> Option<usize> {
    path.iter().position(|&other| other == address)
}

/// `None` if the walk misses `end`.
fn getp(heap: &[Cell], start: usize, end: usize, level: i128) -> Option<Vec<usize>> {
    let walk = walk(heap, start, level);
    Some(walk[..place(&walk, end)?].to_vec())
}

fn no_later(path: &[usize], x: usize, y: usize) -> bool {
    place(path, x).zip(place(path, y)).is_some_and(|(x, y)| x <= y)
}

fn ordlist(heap: &[Cell], path: &[usize]) -> bool {
    path.windows(2).all(|pair| heap[pair[0]].key <= heap[pair[1]].key)
}

fn skiplist(heap: &[Cell], region: &BTreeSet<usize>, height: i128, head: usize, tail: usize) -> bool {
    let path = |level| getp(heap, head, tail, level).unwrap_or_default();
    let near_steps = heap.iter().flat_map(|cell| steps(&cell.arr)).flat_map(|step| step - 1..=step + 1);
    let levels: BTreeSet<i128> = near_steps.chain([0, 1, height]).filter(|i| (0..=height).contains(i)).collect();
    ordlist(heap, &path(0))
        && *region == walk(heap, head, 0).into_iter().collect()
        && height >= 0
        && region.iter().all(|&x| heap[x].max <= height)
        && levels.iter().all(|&level| at(&heap[tail].arr, level) == NULL)
        && levels.range(1..).all(|&level| path(level).iter().all(|x| path(level - 1).contains(x)))
}
