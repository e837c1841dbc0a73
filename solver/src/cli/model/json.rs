//! A model as JSON.

use serde_json::{Map, Value as Json, json};
use tsl_check::{Array, Cell, Model, Value};

/// Many readers of JSON round a number above this.
const LARGEST_EXACT: i64 = (1 << 53) - 1;

/// The number of addresses and of keys, and each constant with its sort and value. Individuals are their numbers.
pub fn as_json(model: &Model) -> Json {
    let constant = |(name, sort, found): (&str, tsl_check::Sort, _)| {
        (name.to_owned(), json!({ "sort": sort.to_string(), "value": value(found) }))
    };
    let constants: Map<_, _> = model.constants().map(constant).collect();
    json!({ "addresses": model.addresses(), "keys": model.keys(), "constants": constants })
}

fn value(value: &Value) -> Json {
    match value {
        Value::Bool(truth) => json!(truth),
        Value::Int(number) => integer(*number),
        Value::Addr(number) | Value::Elem(number) | Value::Ord(number) => json!(number),
        Value::Array(links) => array(links),
        Value::Cell(content) => cell(content),
        Value::Mem(cells) => cells.iter().map(cell).collect(),
        Value::Path(addresses) => addresses.iter().copied().collect(),
        Value::Set(members) => members.iter().copied().collect(),
    }
}

fn integer(number: i128) -> Json {
    let exact = i64::try_from(number).ok().filter(|number| (-LARGEST_EXACT..=LARGEST_EXACT).contains(number));
    exact.map_or_else(|| json!(number.to_string()), Json::from)
}

fn array(array: &Array) -> Json {
    let steps: Json = array.steps().iter().map(|&(level, address)| json!([integer(level), address])).collect();
    json!({ "below": array.below(), "steps": steps })
}

fn cell(cell: &Cell) -> Json {
    json!({ "data": cell.data, "key": cell.key, "arr": array(&cell.arr), "max": integer(cell.max) })
}
