//! The values of functions and maps, from their relevant entries.

use tsl_proofs_format::limits::Budget;
use tsl_proofs_format::signature::Sort;
use tsl_proofs_format::value::{Array, NULL, Value};

use super::{Model, blank_cell};
use crate::stop;
use crate::term::{Literal, Term, operands, root};

/// The values of an entry's indices, and its own.
type Row = (Vec<Value>, Value);

impl<'a> Model<'_, 'a> {
    /// Sorts the relevant entries by their maps. Of two that clash the first counts, since the other's index may depend on it.
    pub(super) fn note_entries(&mut self) {
        let mut entries = self.relevant.entries.clone();
        if !self.solution.indices.is_empty() {
            let place = |index: Term<'a>| self.solution.indices.get_index_of(&index);
            entries.sort_by_cached_key(|&entry| operands(entry).into_iter().filter_map(place).max());
        }
        entries.into_iter().for_each(|entry| self.entries.entry(root(entry)).or_default().push(entry));
    }

    pub(super) fn row(&self, entry: Term<'a>) -> Option<Row> {
        let key = |index: Term<'a>| match index.sort {
            Sort::Bool => Some(Value::Bool(index == self.solution.bank.truth().atom)),
            _ if index.is_compound() => self.solution.indices.get(&index).cloned(),
            _ => Some(self.constant(index)),
        };
        Some((operands(entry).into_iter().map(key).collect::<Option<_>>()?, self.constant(entry)))
    }

    pub(super) fn map(&self, constant: Term<'a>) -> Value {
        let entries = self.entries.get(&constant).into_iter().flatten();
        let mut rows = Vec::from_iter(entries.filter_map(|&entry| self.row(entry)));
        rows.sort_by(|this, that| this.0.cmp(&that.0));
        let default = self.relevant.defaults.iter().find(|(map, element)| *map == constant && !element.is_compound());
        let default = default
            .map(|&(_, element)| Literal::from(element).truth().map_or_else(|| self.constant(element), Value::Bool));
        self.tabulate(constant.sort, &rows, 0, default)
    }

    /// The value of this sort that holds `rows`, which are sorted and agree on their first `depth` indices.
    fn tabulate(&self, sort: Sort, rows: &[Row], depth: usize, default: Option<Value>) -> Value {
        let parts = self.universe.sorts.map_parts(sort).filter(|_| sort != Sort::Array);
        let Some((index, element)) = parts else {
            return rows.first().map_or_else(|| self.blank(sort), |row| row.1.clone());
        };
        let groups = rows.chunk_by(|this, that| this.0[depth] == that.0[depth]);
        let mut entries = Vec::from_iter(
            groups.map(|rows| (rows[0].0[depth].clone(), self.tabulate(element, rows, depth + 1, None))),
        );
        let typical = self.relevant.typical_indices.iter().find(|term| term.sort == index);
        let typical = typical.and_then(|term| entries.iter().find(|it| self.solution.indices.get(term) == Some(&it.0)));
        let default = default.or_else(|| typical.map(|entry| entry.1.clone()));
        let mut default = default.unwrap_or_else(|| self.tabulate(element, &[], depth + 1, None));
        match entries.first() {
            // As with links, a named integer is copied upward through the gap above it, and the lowest downward too.
            Some((Value::Int(_), lowest)) if self.solution.fills_gaps => default = lowest.clone(),
            Some((Value::Int(_), _)) => {
                let keys = entries.iter().flat_map(|entry| entry.0.integers());
                let gaps = Vec::from_iter(keys.map(|key| (Value::Int(key.saturating_add(1)), default.clone())));
                entries.extend(gaps);
            }
            _ => {}
        }
        let map = stop::by_unwinding(|| self.universe.map(index, default, entries, &mut Budget::new(usize::MAX)));
        map.expect("there is no limit")
    }

    /// The least value of a sort that is no map.
    fn blank(&self, sort: Sort) -> Value {
        let links = || Array::new(NULL, Vec::new());
        match sort {
            Sort::Int => Value::Int(0),
            Sort::Array => Value::Array(links()),
            Sort::Cell => Value::Cell(blank_cell(links())),
            Sort::Mem => {
                let cells = (1..self.universe.addresses).map(|_| blank_cell(links()));
                Value::Mem([self.universe.error.clone()].into_iter().chain(cells).collect())
            }
            Sort::Path => Value::Path([].into()),
            Sort::AddrSet | Sort::OrdSet => Value::Set(Default::default()),
            _ => self.universe.numbering(sort).expect("the sort is finite").1(0),
        }
    }
}
