//! What the addresses, keys and elements of a model are called.

use std::collections::BTreeMap;

use tsl_check::{Model, Sort, Value};
use tsl_proofs_format::sexpr::quote;

/// For each individual that has any, its names: a built-in one first, and then the problem's constants in order.
pub struct Names(BTreeMap<(Sort, usize), Vec<String>>);

impl Names {
    /// `null`, `ord.min` and `ord.max`.
    pub fn built_in(model: &Model) -> Self {
        let named =
            [((Sort::Addr, 0), "null"), ((Sort::Ord, 0), "ord.min"), ((Sort::Ord, model.keys() - 1), "ord.max")];
        Self(named.into_iter().map(|(individual, name)| (individual, vec![name.to_owned()])).collect())
    }

    /// The built-in names and the problem's own.
    pub fn all(model: &Model) -> Self {
        let mut names = Self::built_in(model);
        for (name, sort, value) in model.constants() {
            if let Value::Addr(number) | Value::Ord(number) | Value::Elem(number) = value {
                // A leading `@` would pass for an individual without a name.
                let name = if name.starts_with('@') && quote(name) == name { format!("|{name}|") } else { quote(name) };
                names.0.entry((sort, *number)).or_default().push(name);
            }
        }
        names
    }

    /// An individual's first name, or else an abstract value such as `@a3`.
    pub fn first(&self, sort: Sort, number: usize) -> String {
        let letter = match sort {
            Sort::Addr => 'a',
            Sort::Ord => 'k',
            _ => 'e',
        };
        self.0.get(&(sort, number)).map_or_else(|| format!("@{letter}{number}"), |names| names[0].clone())
    }

    /// All of an individual's names, as an equation.
    pub fn equated(&self, sort: Sort, number: usize) -> String {
        self.0.get(&(sort, number)).map_or_else(|| self.first(sort, number), |names| names.join(" = "))
    }

    /// The individuals of a sort that have a name.
    pub fn named(&self, sort: Sort) -> impl Iterator<Item = usize> {
        self.0.range((sort, 0)..=(sort, usize::MAX)).map(|((_, number), _)| *number)
    }
}

/// The sort of what a set or a path holds.
pub fn member_sort(sort: Sort) -> Sort {
    if sort == Sort::OrdSet { Sort::Ord } else { Sort::Addr }
}
