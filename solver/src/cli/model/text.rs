//! A model for a person.

use tsl_check::{Array, Cell, Model, Sort, Value};
use tsl_proofs_format::sexpr::quote;

use super::names::{Names, member_sort};

/// The individuals, with the constants that name them, and then a line for each other constant. All are indented.
pub fn as_text(model: &Model) -> String {
    let names = Names::all(model);
    let line = |heading: &str, sort, numbers: Vec<usize>, separator| {
        let individuals: Vec<String> = numbers.into_iter().map(|number| names.equated(sort, number)).collect();
        if individuals.is_empty() { String::new() } else { format!("  {heading}: {}\n", individuals.join(separator)) }
    };
    let mut text = line("addresses", Sort::Addr, (0..model.addresses()).collect(), ", ");
    text += &line("keys", Sort::Ord, (0..model.keys()).collect(), " < ");
    text += &line("elements", Sort::Elem, names.named(Sort::Elem).collect(), ", ");
    for (name, sort, found) in model.constants() {
        let members = |numbers: Vec<&usize>| {
            numbers.into_iter().map(|&number| names.first(member_sort(sort), number)).collect::<Vec<_>>().join(", ")
        };
        let value = match found {
            Value::Addr(_) | Value::Ord(_) | Value::Elem(_) => continue,
            Value::Bool(truth) => format!(" {truth}"),
            Value::Int(integer) => format!(" {integer}"),
            Value::Array(links) => format!(" {}", array(links, &names)),
            Value::Cell(content) => format!(" {}", cell(content, &names)),
            Value::Mem(cells) => heap(cells, &names),
            Value::Path(addresses) => format!(" [{}]", members(addresses.iter().collect())),
            Value::Set(set) => format!(" {{{}}}", members(set.iter().collect())),
        };
        text += &format!("  {} ={value}\n", quote(name));
    }
    text
}

/// As in `[..-1: null, 0: x, 1..4: tail, 5..: null]`, where a range includes both its ends.
fn array(array: &Array, names: &Names) -> String {
    let starts = [(None, array.below())].into_iter().chain(array.steps().iter().map(|&(from, to)| (Some(from), to)));
    let ends = array.steps().iter().map(|(next, _)| Some(next - 1)).chain([None]);
    let bound = |level: Option<i128>| level.map(|level| level.to_string()).unwrap_or_default();
    let ranges = starts.zip(ends).map(|((start, address), end)| {
        let levels = if start.is_some() && start == end { bound(start) } else { bound(start) + ".." + &bound(end) };
        format!("{levels}: {}", names.first(Sort::Addr, address))
    });
    format!("[{}]", ranges.collect::<Vec<_>>().join(", "))
}

fn cell(cell: &Cell, names: &Names) -> String {
    let (data, key) = (names.first(Sort::Elem, cell.data), names.first(Sort::Ord, cell.key));
    format!("data {data}, key {key}, height {}, links {}", cell.max, array(&cell.arr, names))
}

fn heap(cells: &[Cell], names: &Names) -> String {
    let row = |(address, content)| format!("\n    {}: {}", names.first(Sort::Addr, address), cell(content, names));
    cells.iter().enumerate().map(row).collect()
}
