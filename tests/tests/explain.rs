//! `explain`.

use crate::support::{Folder, UNSAT, repository};

#[test]
fn each_case_of_a_fresh_proof_is_shown() {
    let folder = Folder::new();
    folder.solver(&["prove", &repository("examples/insert-keeps-shape.smt2")]).exits(0);
    let outline = folder.solver(&["explain", "proof.cert"]).exits(0).stdout;
    let cases = folder.read("proof.cert").lines().filter(|line| line.trim() == "case").count();
    assert!(cases > 1 && outline.contains("(assert (skiplist heap r maxLevel head tail))"), "{outline}");
    for label in ["\nCase ", "\n  arrangement ", "\n  slots, K = "] {
        assert_eq!(outline.matches(label).count(), cases, "{outline}");
    }
}

#[test]
fn what_the_checker_rejects_is_not_explained() {
    let folder = Folder::new();
    folder.solver_on(UNSAT, &["prove"]).exits(0);
    let cut_short = folder.read("proof.cert").replace("end unsat", "");
    folder.solver_on(cut_short, &["explain", "-"]).exits(2).prints("").says("not a valid certificate");
    folder.solver(&["explain", "none.cert"]).exits(2).says("cannot read none.cert");
}

#[test]
fn the_outline_of_a_known_proof_is_the_one_in_the_manual() {
    let certificate = repository("tests/certificates/v1/unsat/running-example-written.cert");
    let outline = Folder::new().solver(&["explain", &certificate]).exits(0).stdout;
    let (verdict, body) = outline.split_once("\n\n").unwrap();
    assert!(verdict.starts_with("unsat: a verified refutation of the problem with SHA-256 93ad6151"), "{verdict}");
    let manual = std::fs::read_to_string(repository("docs/commands.md")).unwrap();
    assert!(manual.contains(&format!("```\n{body}```")), "{body}");
}

#[test]
fn assumptions_and_open_slots_are_shown() {
    let explain =
        |name| Folder::new().solver(&["explain", &repository(&format!("tests/certificates/v1/unsat/{name}"))]);
    assert!(explain("assumed-disjuncts.cert").stdout.contains("\n  assuming       (< ord.max k)\n"));
    assert!(explain("insert-keeps-shape.cert").stdout.contains("} (open)"));
}
