//! The stated limits, and those that the user sets.

use crate::support::{Folder, SAT, UNSAT, pigeonhole};

fn nested(opening: &str, innermost: &str, depth: usize) -> String {
    let unclosed = opening.matches('(').count() - opening.matches(')').count();
    format!("{}{innermost}{}", opening.repeat(depth), ")".repeat(unclosed * depth))
}

/// Asserts that both `prove` and `solve` give `answer`, and that the certificate checks.
fn decides(script: &str, answer: &str) {
    let folder = Folder::new().with("problem.smt2", format!("{script} (check-sat)"));
    folder.solver(&["prove", "--no-check", "problem.smt2"]).prints(&format!("{answer}\n"));
    folder.confirm("proof.cert", "problem.smt2", answer);
    folder.solver(&["explain"]).exits(0);
    folder.solver(&["solve", "--no-check", "problem.smt2"]).prints(&format!("{answer}\n"));
}

#[test]
fn five_thousand_nested_formulas_work() {
    let formula = nested("(and q (or p ", "false", 2500);
    let script = format!("(declare-const p Bool) (declare-const q Bool) (assert {formula})");
    decides(&script, "sat");
    decides(&format!("{script} (assert (not p))"), "unsat");
}

#[test]
fn five_thousand_nested_terms_work() {
    let (set, sum) = (nested("(set.union s ", "s", 5000), nested("(+ 1 ", "x", 5000));
    decides(&format!("(declare-const s (Set Addr)) (assert (set.member null {set}))"), "sat");
    decides(&format!("(declare-const x Int) (assert (distinct {sum} (+ x 5000)))"), "unsat");
}

#[test]
fn a_sixty_deep_let_that_shares_its_subterms_works() {
    let formula = nested("(let ((p (and (or p q) (or p (not q))))) ", "p", 60);
    decides(&format!("(declare-const p Bool) (declare-const q Bool) (assert {formula}) (assert (not p))"), "unsat");
    let set = nested("(let ((s (set.union s s))) ", "s", 60);
    decides(&format!("(declare-const s (Set Addr)) (assert (distinct s {set}))"), "unsat");
    decides(&format!("(declare-const s (Set Addr)) (assert (= s {set}))"), "sat");
}

#[test]
fn past_a_stated_limit_the_limit_is_named() {
    let deep = format!("(assert {})", nested("(not ", "true", 100_000));
    let large = format!("(declare-const x Int) (assert (< x 1{}))", "0".repeat(31));
    let huge = format!("(declare-const x Int) (assert (< x 1{}))", "0".repeat(1000));
    for (script, limit) in [(deep, "nesting may be at most"), (large, "numeral may be"), (huge, "numeral may be")] {
        let folder = Folder::new();
        folder.solver_on(&script, &["prove"]).exits(3).prints("unknown\n").says(limit);
        let response = folder.solver_on(&script, &["solve"]).exits(0).stdout;
        assert!(response.starts_with("(error ") && response.contains(limit) && response.lines().count() == 1);
    }
}

#[test]
fn a_timeout_stops_the_sat_solver_and_spares_the_other_problems() {
    let folder = Folder::new().with("hard.smt2", pigeonhole(20)).with("easy.smt2", UNSAT).with("hard.cert", "stale");
    let run = folder.solver(&["prove", "--timeout", "2", "--jobs", "1", "hard.smt2", "easy.smt2"]).exits(3);
    run.prints("hard.smt2: unknown\neasy.smt2: unsat\n").says("hard.smt2: the time limit");
    assert_eq!(folder.listing(), ["easy.cert", "easy.smt2", "hard.smt2"]);
}

#[test]
fn a_conversation_goes_on_after_a_timeout() {
    let hard = format!("(push 1) {} (get-info :reason-unknown) (pop 1)", pigeonhole(20));
    let script = format!("(set-option :timeout 200) {hard} (set-option :timeout 0) {SAT}");
    Folder::new().solver_on(script, &["solve"]).exits(0).prints("unknown\n(:reason-unknown timeout)\nsat\n");
}

#[test]
fn a_memory_limit_holds_for_each_problem() {
    let names: Vec<String> = (0..1200).map(|number| format!("a{number}")).collect();
    let declarations: String = names.iter().map(|name| format!("(declare-const {name} Addr)")).collect();
    let large = format!("{declarations} (assert (distinct {}))", names.join(" "));
    let folder = Folder::new().with("large.smt2", large).with("small.smt2", UNSAT);
    let objects = folder.solver(&["prove", "--json", "--memory", "40", "large.smt2", "small.smt2"]).exits(3).json();
    assert_eq!(objects[0]["reason"]["kind"], "memory");
    assert_eq!(objects[1]["answer"], "unsat");
}

#[test]
fn a_limit_must_be_a_positive_number_of_any_size() {
    let folder = Folder::new();
    for option in ["--timeout=0", "--timeout=-1", "--timeout=nan", "--memory=0", "--memory=1.5", "--jobs=0"] {
        folder.solver_on(UNSAT, &["prove", option]).exits(2).says("invalid value");
    }
    folder.solver_on(UNSAT, &["prove", "--timeout=1e300", "--memory=18446744073709551615"]).exits(0);
}
