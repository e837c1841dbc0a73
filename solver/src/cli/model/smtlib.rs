//! A model in SMT-LIB's syntax, with abstract values for individuals and `lambda` for arrays and heaps.

use tsl_check::{Array, Cell, Model, Sort, Value};
use tsl_proofs_format::print::numeral;

use super::names::{Names, member_sort};
use crate::syntax::{application, symbol};

/// The response to `get-model`.
pub fn definitions(model: &Model) -> String {
    let definition =
        |(name, sort, found)| format!("  (define-fun {} () {sort} {})\n", symbol(name), value(model, sort, found));
    format!("(\n{})", model.constants().map(definition).collect::<String>())
}

/// One value of `model`. Equal values are written alike.
pub fn value(model: &Model, sort: Sort, value: &Value) -> String {
    let names = Names::built_in(model);
    let member = |number: &usize| names.first(member_sort(sort), *number);
    match value {
        Value::Bool(truth) => truth.to_string(),
        Value::Int(number) => numeral(*number),
        Value::Addr(number) | Value::Elem(number) | Value::Ord(number) => names.first(sort, *number),
        Value::Array(links) => array(links, &names),
        Value::Cell(content) => cell(content, &names),
        Value::Mem(cells) => {
            let case = |(address, content)| (format!("(= a {})", member(&address)), cell(content, &names));
            format!("(lambda ((a Addr)) {})", cases(cells.iter().enumerate().skip(1).map(case), "cell.error"))
        }
        Value::Path(addresses) => match &addresses[..] {
            [] => "path.empty".into(),
            [only] => application("path.unit", [member(only)]),
            _ => application("path", addresses.iter().map(member)),
        },
        Value::Set(members) => {
            let singletons: Vec<_> = members.iter().map(|one| application("set.singleton", [member(one)])).collect();
            match &singletons[..] {
                [] => format!("(as set.empty {sort})"),
                [only] => only.clone(),
                _ => application("set.union", singletons),
            }
        }
    }
}

/// Nested `ite`s that give the value beside the first condition that holds.
fn cases(cases: impl Iterator<Item = (String, String)>, otherwise: &str) -> String {
    let opened: Vec<String> = cases.map(|(condition, value)| format!("(ite {condition} {value} ")).collect();
    format!("{}{otherwise}{}", opened.concat(), ")".repeat(opened.len()))
}

fn array(array: &Array, names: &Names) -> String {
    let below = names.first(Sort::Addr, array.below());
    if array.steps().is_empty() {
        return format!("((as const {}) {below})", Sort::Array);
    }
    let case = |&(level, address)| (format!("(>= l {})", numeral(level)), names.first(Sort::Addr, address));
    format!("(lambda ((l Int)) {})", cases(array.steps().iter().rev().map(case), &below))
}

fn cell(cell: &Cell, names: &Names) -> String {
    let (data, key) = (names.first(Sort::Elem, cell.data), names.first(Sort::Ord, cell.key));
    application("mkcell", [data, key, array(&cell.arr, names), numeral(cell.max)])
}
