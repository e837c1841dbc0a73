//! The fuzzer's idea of what must be decided.

use tsl_fuzz::fragment::must_be_decided;
use tsl_fuzz::generate::CONDITIONS;
use tsl_fuzz::problem::Problem;

fn is_inside(formula: &str) -> bool {
    let names = "(declare-const m Mem) (declare-const n Mem) (declare-const a Addr) (declare-const h Int)
                 (declare-const A (Array Int Addr)) (declare-const r (Set Addr))";
    must_be_decided(&Problem::parse(&format!("{names} (assert {formula})")).unwrap())
}

#[test]
fn inside() {
    for formula in [
        "(forall ((i Int)) (=> (<= 0 i (+ h 1)) (= (next m (select A i) i) a)))",
        "(forall ((i Int) (j Int)) (=> (<= i j) (set.subset (addr2set m a j) (addr2set m a i))))",
        "(forall ((x Addr)) (=> (between m h a x x) (<= (cell.max (rd m x)) h)))",
        "(exists ((i Int)) (forall ((x Addr)) (set.member x (addr2set m a (+ i 1)))))",
        "(not (forall ((x Addr)) (= (next m x 0) a)))",
        "(= (set2keys m r) (set2keys (link m a 0 a) r))",
    ] {
        assert!(is_inside(formula), "{formula}");
    }
    assert!(CONDITIONS.iter().all(must_be_decided));
}

#[test]
fn outside() {
    for formula in [
        "(forall ((i Int)) (exists ((x Addr)) (= (select A i) x)))",
        "(forall ((i Int)) (distinct (addr2set m a i) r))",
        "(forall ((i Int)) (= (select A (+ i 1)) a))",
        "(forall ((i Int) (j Int)) (=> (< i j) (= (select A i) (select A j))))",
        "(forall ((i Int) (j Int)) (or (<= i j) (= (select A i) (select A j))))",
        "(forall ((i Int)) (= (store A i a) A))",
        "(forall ((i Int)) (<= i (cell.max (rd m (select A i)))))",
        "(forall ((x Addr)) (= (next m x 0) a))",
        "(forall ((x Addr)) (= (rd m x) (rd n x)))",
        "(forall ((x Addr)) (= (select A (cell.max (rd m x))) a))",
        "(forall ((x Addr)) (set.member ord.min (set2keys m (set.singleton x))))",
        "(= (set2keys m r) (set2keys n r))",
        "(forall ((x Addr)) (set.member (key m x) (set2keys n r)))",
    ] {
        assert!(!is_inside(formula), "{formula}");
    }
}
