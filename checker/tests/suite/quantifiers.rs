//! Quantifiers in a model are evaluated exactly, however far from the model's own integers they fail.

use tsl_check::{Value, Verdict, check};

use crate::support::{accepts, edit, model, rejects};

const SCRIPT: &str = "(declare-const x Int) (declare-const A (Array Int Addr)) (declare-const c Cell)
    (declare-const m Mem) (declare-const a Addr)
    (define-fun height ((l Int)) Int (cell.max (mkcell (cell.data c) ord.min A l)))";
const VALUES: &str = "value x 50
    value A (array 0 (700 1) (701 0))
    value c (cell 0 0 (array 0 (800 1) (801 0)) 900)
    value m (heap (cell 0 0 (array 0 (1000 2) (1001 0)) 0) (cell 0 1 (array 0) 2000))
    value a 1";

fn asserting(formula: &str) -> String {
    model(&format!("{SCRIPT} (assert {formula})"), VALUES)
}

#[track_caller]
fn is_false(formula: &str) {
    rejects(asserting(formula), "it is false in the model");
    accepts(asserting(&format!("(not {formula})")), Verdict::Sat);
}

#[test]
fn a_quantifier_fails_at_one_far_point() {
    for body in [
        "(distinct i (+ x 100))",
        "(distinct (+ i 100) x)",
        "(distinct (+ i 100) (- x 30))",
        "(distinct (- i 100) 0)",
        "(not (< 12344 i 12346))",
        "(<= i 1000000000000)",
        "(>= i (- 1000000000000))",
        "(= (select A i) null)",
        "(= (select A (+ i 77)) null)",
        "(= (select (cell.arr c) i) null)",
        "(distinct i (cell.max c))",
        "(distinct i (cell.max (ite (< i 0) cell.error c)))",
        "(= (select (cell.arr (ite (< i 0) cell.error c)) i) null)",
        "(not (between m i a a (select (cell.arr (rd m a)) 1000)))",
        "(distinct (+ (height (+ i 30)) 40) 500)",
        "(distinct (+ (ite (< i 0) 0 (+ i 30)) 40) 500)",
        "(distinct (store A i null) (cell.arr cell.error))",
        "(forall ((y Addr)) (or (< i 1500) (distinct (+ (cell.max (rd m y)) 300) i)))",
    ] {
        is_false(&format!("(forall ((i Int)) {body})"));
    }
}

#[test]
fn nested_levels_have_room_for_each_other() {
    for formula in [
        "(exists ((i Int)) (forall ((j Int)) (<= j i)))",
        "(exists ((i Int)) (forall ((j Int)) (<= i j)))",
        "(forall ((i Int) (j Int) (k Int) (l Int)) (not (> i j k l 0)))",
        "(forall ((i Int)) (forall ((j Int)) (forall ((k Int)) (forall ((l Int)) (not (< i j k l 0))))))",
        "(forall ((i Int) (j Int) (k Int)) (not (and (= i (+ j 100)) (= j (+ k 100)) (= k (+ x 100)))))",
        "(forall ((i Int)) (or (<= i 0) (forall ((y Addr) (j Int)) (not (and (= i (+ j 9)) (= j 9) (= y a))))))",
        "(forall ((i Int)) (exists ((j Int)) (< i j (+ i 1))))",
        "(forall ((i Int) (y Addr) (j Int)) (not (and (< x j) (= i (+ j 5)))))",
    ] {
        is_false(formula);
    }
    is_false("(not (forall ((i Int)) (exists ((j Int)) (= j (+ i 1000)))))");
    is_false("(not (forall ((i Int)) (exists ((j Int) (k Int)) (and (< i j k) (= k (+ i 2))))))");
    is_false("(exists ((i Level)) (< i 0))");
}

#[test]
fn addresses_and_keys_are_all_tried() {
    is_false("(forall ((y Addr)) (distinct y null))");
    is_false("(forall ((y Addr)) (or (= y null) (= y a)))");
    is_false("(forall ((k Ord)) (< ord.min k))");
    is_false("(forall ((k Ord)) (< k ord.max))");
    is_false("(exists ((k Ord) (l Ord)) (< ord.min k l ord.max))");
}

#[test]
fn a_variable_keeps_its_value_across_a_quantifier_that_binds_it_again() {
    is_false("(let ((p (exists ((y Addr)) (= y a)))) (forall ((y Addr)) (and p (= y a))))");
    is_false("(let ((p (exists ((y Addr)) (= y a)))) (exists ((y Addr)) (and (= y null) p (distinct y null))))");
    is_false("(not (let ((p (exists ((y Addr)) (= y a)))) (exists ((y Addr)) (and p (= y null)))))");
}

#[test]
fn a_witness_can_only_show_that_a_quantifier_fails() {
    let witnessed = |formula: &str, value: &str| {
        let text = edit(&asserting(formula), "model\n", "model\nwitness (w) (forall (#i0) (distinct #i0 x))\n");
        edit(&text, "end sat", &format!("value w {value}\nend sat"))
    };
    for value in ["50", "0"] {
        rejects(witnessed("(forall ((i Int)) (distinct i x))", value), "it is false in the model");
        accepts(witnessed("(exists ((i Int)) (= i x))", value), Verdict::Sat);
    }
    let valid =
        edit(&asserting("(forall ((i Int)) (= i i))"), "model\n", "model\nwitness (w) (forall (#i0) (= #i0 #i0))\n");
    accepts(edit(&valid, "end sat", "value w 0\nend sat"), Verdict::Sat);
}

/// A formula as text, and as a function of the levels that are bound.
type Drawn<T> = (String, Box<dyn Fn(&[i64]) -> T>);

struct Random(u64);

impl Random {
    fn below(&mut self, count: usize) -> usize {
        self.0 = self.0.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        (self.0 >> 33) as usize % count
    }

    fn level(&mut self, bound: usize) -> Drawn<i64> {
        let (which, offset) = (self.below(bound + 1), self.below(7) as i64 - 3);
        let base = if which < bound { format!("v{which}") } else { "0".into() };
        let text = format!("({} {base} {})", if offset < 0 { '-' } else { '+' }, offset.abs());
        (text, Box::new(move |levels| if which < bound { levels[which] + offset } else { offset }))
    }

    fn formula(&mut self, bound: usize, size: usize) -> Drawn<bool> {
        if bound == 0 || (bound < 3 && size > 0 && self.below(2) == 0) {
            let (text, body) = self.formula(bound + 1, size);
            let holds = move |levels: &[i64]| {
                // Two levels are told apart up to a distance of 7, which each quantifier further in doubles.
                let (reach, known) = (7 << (2 - bound), levels.iter().chain(&[0]));
                let mut window = known.clone().min().unwrap() - reach - 2..=known.max().unwrap() + reach + 2;
                window.any(|level| body(&[levels, &[level]].concat()))
            };
            return (format!("(exists ((v{bound} Int)) {text})"), Box::new(holds));
        }
        if size > 0 {
            let ((p, left), (q, right)) = (self.formula(bound, size - 1), self.formula(bound, size - 1));
            return match self.below(3) {
                0 => (format!("(and {p} (not {q}))"), Box::new(move |levels| left(levels) && !right(levels))),
                _ => (format!("(and {p} {q})"), Box::new(move |levels| left(levels) && right(levels))),
            };
        }
        let ((s, left), (t, right)) = (self.level(bound), self.level(bound));
        match self.below(3) {
            0 => (format!("(= {s} {t})"), Box::new(move |levels| left(levels) == right(levels))),
            _ => (format!("(< {s} {t})"), Box::new(move |levels| left(levels) < right(levels))),
        }
    }
}

#[test]
fn random_formulas_agree_with_trying_a_whole_range() {
    let mut empty = check(model("", "")).unwrap().into_model().unwrap();
    let (mut random, mut true_ones) = (Random(1), 0);
    for _ in 0..60 {
        let (text, holds) = random.formula(0, 2);
        let truth = holds(&[]);
        assert_eq!(empty.evaluate(&text), Ok(Value::Bool(truth)), "{text}");
        true_ones += usize::from(truth);
    }
    assert!((8..52).contains(&true_ones), "{true_ones}");
}
