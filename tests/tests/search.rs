//! Which way the search takes, where only its speed or the size of its certificate would show a wrong one.

use crate::support::{Folder, repository};

#[test]
fn a_lemma_about_a_step_may_use_the_bounds_of_what_its_guard_mentions() {
    let mut script = String::from(
        "(declare-const m0 Mem) (declare-const r (Set Addr)) (declare-const h Level) (declare-const head Addr)
        (define-fun link ((m Mem) (a Addr) (l Int) (b Addr)) Mem (let ((c (rd m a)))
            (upd m a (mkcell (cell.data c) (cell.key c) (store (cell.arr c) l b) (cell.max c)))))
        (assert (= r (addr2set m0 head 0)))",
    );
    for n in 1..=20 {
        script += &format!(
            "(declare-const m{n} Mem) (declare-const x{n} Addr) (declare-const y{n} Addr) (declare-const i{n} Level)
            (assert (= m{n} (link m{} x{n} i{n} y{n}))) (assert (or (> i{n} h) (not (set.member x{n} r))))",
            n - 1
        );
    }
    script += "(assert (distinct r (addr2set m20 head 0)))";
    Folder::new().solver_on(&script, &["prove", "--trace"]).exits(0).says("lemmas along a row of 20 steps refute");
}

#[test]
fn the_search_goes_on_while_lemmas_about_a_row_fail() {
    let file = repository("tests/corpus/search/concatenation-unsat.smt2");
    Folder::new().solver(&["prove", "--trace", &file]).exits(0).says("the search has overtaken the lemmas");
}

#[test]
fn only_a_short_refutation_is_repeated_under_many_arrangements() {
    let cases = |name: &str| {
        let run = Folder::new().solver(&["prove", "-o", "-", &repository(&format!("tests/corpus/search/{name}.smt2"))]);
        run.exits(0).stdout.lines().filter(|&line| line == "case").count()
    };
    assert_eq!(cases("many-levels-unsat"), 13);
    assert!(cases("row-of-skiplists-unsat") <= 3);
}
