//! How a model is written, and that it must satisfy every assertion.

use tsl_check::{Array, RejectionKind, Sort, Value, Verdict, check};

use crate::support::{FALSE_REFUTED, accepts, certificate, edit, model, rejects};

fn valued(sort: &str, value: &str) -> String {
    model(&format!("(declare-const x {sort})"), &format!("value x {value}"))
}

#[test]
fn every_assertion_must_hold() {
    let script = "(declare-const i Level) (assert (< i 9)) (assert (distinct i 3))";
    accepts(model(script, "value i 0"), Verdict::Sat);
    rejects(model(script, "value i (- 1)"), "assertion 1: it is false in the model");
    rejects(model(script, "value i 9"), "assertion 2: it is false in the model");
    assert_eq!(rejects(model(script, "value i 3"), "assertion 3: it is false").position, Some((5, 1)));
}

#[test]
fn every_constant_has_one_value_in_order() {
    let script = "(declare-const i Int) (declare-const j Int)";
    accepts(model(script, "value i 0\nvalue |j| 0"), Verdict::Sat);
    rejects(model(script, "value i 0"), "expected `value`");
    rejects(model(script, "value j 0\nvalue i 0"), "expected the value of `i`");
    rejects(model(script, "value i 0\nvalue i 1"), "expected the value of `j`");
    rejects(model(script, "value i 0 1\nvalue j 0"), "expected the value of `i`");
    rejects(model(script, "value i 0\nvalue j 0\nvalue j 1"), "expected `end`");
}

#[test]
fn a_universe_has_null_and_two_keys() {
    let changed = |old, new| edit(&model("", ""), old, new);
    accepts(changed("addresses 3\nkeys 3", "addresses 1\nkeys 2"), Verdict::Sat);
    rejects(changed("addresses 3", "addresses 0"), "there must be at least 1");
    rejects(changed("keys 3", "keys 1"), "there must be at least 2");
    rejects(changed("keys 3", "keys 3 3"), "expected one numeral");
    rejects(changed("error 0 1", "error 0 3"), "3 is outside the model, which has 0 to 2");
    rejects(changed("error 0 1", "error 0"), "expected `error element key`");
}

#[test]
fn a_value_must_be_one_that_its_sort_has() {
    let (outside, cell) = ("3 is outside the model", "(cell 0 0 (array 0) 0)");
    for (sort, value, reason) in [
        ("Bool", "1", "expected `true` or `false`"),
        ("Int", "true", "expected an integer"),
        ("Int", "(+ 1)", "expected an integer"),
        ("Int", "(- (- 1))", "expected an integer"),
        ("Addr", "3", outside),
        ("Addr", "(- 1)", "expected a small numeral"),
        ("Elem", "e", "expected a small numeral"),
        ("Ord", "3", outside),
        ("(Array Int Addr)", "(array 3)", outside),
        ("(Array Int Addr)", "(array 0 (1 3))", outside),
        ("(Array Int Addr)", "(array)", "expected an address"),
        ("(Array Int Addr)", "(array 0 1)", "expected a level and an address"),
        ("(Array Int Addr)", "(array 0 (2 1) (1 2))", "the levels of an array must ascend"),
        ("(Array Int Addr)", "(array 0 (1 1) (1 2))", "the levels of an array must ascend"),
        ("Cell", "(cell 0 3 (array 0) 0)", outside),
        ("Cell", "(cell 0 0 (array 0) (- 1))", "a height cannot be negative"),
        ("Cell", "(cell 0 0 (array 0))", "expected an element, a key, an array and a height"),
        ("Mem", &format!("(heap {cell})"), "a cell for each address but null"),
        ("Mem", &format!("(heap {cell} {cell} {cell})"), "a cell for each address but null"),
        ("Path", "(path 1 2 1)", "a member is repeated"),
        ("Path", "(path 3)", outside),
        ("Path", "(set 1)", "expected `(path ...)`"),
        ("(Set Addr)", "(set 1 1)", "a member is repeated"),
        ("(Set Addr)", "(set 3)", outside),
        ("(Set Ord)", "(set 3)", outside),
    ] {
        rejects(valued(sort, value), reason);
    }
}

#[test]
fn addresses_and_keys_are_counted_apart() {
    for (sort, value, fewer) in [
        ("Addr", "2", "addresses"),
        ("(Set Addr)", "(set 2)", "addresses"),
        ("Path", "(path 2)", "addresses"),
        ("(Array Int Addr)", "(array 2)", "addresses"),
        ("Ord", "2", "keys"),
        ("(Set Ord)", "(set 2)", "keys"),
        ("Cell", "(cell 7 2 (array 0) 0)", "keys"),
    ] {
        accepts(valued(sort, value), Verdict::Sat);
        rejects(edit(&valued(sort, value), &format!("{fewer} 3"), &format!("{fewer} 2")), "2 is outside the model");
    }
}

#[test]
fn one_array_written_two_ways_is_one_value() {
    let script = "(declare-const A (Array Int Addr)) (declare-const B (Array Int Addr)) (assert (distinct A B))";
    rejects(model(script, "value A (array 1 (0 1) (4 2) (6 2))\nvalue B (array 1 (4 2))"), "it is false");
    accepts(model(script, "value A (array 1 (5 2))\nvalue B (array 1 (4 2))"), Verdict::Sat);
}

#[test]
fn a_verified_model_can_be_asked_for_values() {
    let script = "(declare-const p Bool) (declare-const A (Array Int Addr)) (define-fun up ((x Int)) Int (+ x 1))";
    let text = model(script, "value p false\nvalue A (array 0 ((- 2) 2))\nvalue w 0");
    let text = edit(&edit(&text, "model", "model\nwitness (w) (forall (#a0) p)"), "keys 3", "keys 4");
    let mut model = check(text).unwrap().into_model().unwrap();
    assert_eq!((model.addresses(), model.keys()), (3, 4));
    let array = Array::new(0, vec![(-2, 2)]);
    assert_eq!((array.below(), array.steps()), (0, &[(-2, 2)][..]));
    assert_eq!(Array::new(2, Vec::new()).below(), 2);
    let constants = [("p", Sort::Bool, &Value::Bool(false)), ("A", Sort::Array, &Value::Array(array))];
    assert_eq!(model.constants().collect::<Vec<_>>(), constants);
    assert_eq!(model.evaluate("(select A (up (- 3)))"), Ok(Value::Addr(2)));
    for (term, reason) in [("", "expected one term"), ("p p", "expected one term"), ("q", "unknown name `q`")] {
        let rejection = model.evaluate(term).unwrap_err();
        assert_eq!((rejection.kind, rejection.message.as_str()), (RejectionKind::BadProblem, reason));
    }
    assert!(check(certificate("(assert false)", FALSE_REFUTED)).unwrap().into_model().is_none());
}
