//! Messages, exit codes and files.

use crate::support::{Folder, Run};

const RIGHT: &str = "procedure f(i: Int) returns (j: Int)\n  requires i > 0 ensures j > 0\n{\n  return i + 1;\n}\n";
const WRONG: &str = "procedure f(x: Node) returns (k: Key) {\n  return x.key;\n}\n";

fn verify(program: impl AsRef<[u8]>) -> Run {
    Folder::new().with("p.tsl", program).solver(&["verify", "p.tsl"])
}

#[test]
fn errors_show_their_line() {
    verify("procedure f() {\n  var i := j;\n}").exits(2).prints("").says("p.tsl:2:12").says("2 |   var i := j;");
    verify("procedure f() {").exits(2).says("the end of the file");
    verify("").exits(2).says("nothing to verify");
    Folder::new().solver(&["verify", "missing.tsl"]).exits(2).says("cannot read missing.tsl");
}

#[test]
fn a_program_reads_the_same_however_it_was_saved() {
    let text = format!("\u{feff}// Größe\n{WRONG}");
    let utf16: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
    for bytes in [text.replace('\n', "\r\n").into_bytes(), text.replace('\n', "\r").into_bytes(), utf16] {
        verify(bytes).exits(10).says("p.tsl:3:10").says("x = null");
    }
    Folder::new().solver_on(RIGHT, &["verify", "-"]).exits(0);
}

#[test]
fn a_failure_names_the_conjunct_the_statement_and_the_witness() {
    let run = verify(
        "predicate set(a: array<Node>, l: Int) { l >= 0 && a[l] != null }
         procedure f(x: Node) requires x != null {
           var a: array<Node>;
           var i := 0;
           while * invariant 0 <= i && forall l: Level :: l < i ==> set(a, l) {
             a[i + 1] := x;
             i := i + 1;
             var unrelated := x;
           }
         }",
    );
    let run = run.exits(10).says("p.tsl:5:69").says("it is false for l = 0").says("after one iteration:\n    a = ");
    let under = |code: &str| run.stderr.lines().skip_while(|line| !line.contains(code)).nth(1).unwrap();
    assert!(under("i := i + 1").contains("it is false from this statement on"), "{}", run.stderr);
    assert!(under("predicate set").contains(" ------------ the false part"), "{}", run.stderr);
}

#[test]
fn a_claim_that_fails_on_several_paths_is_reported_once() {
    let run = verify("procedure f(i: Int) { var j := 0; if * { j := 1; } assert i == j; }").exits(10);
    assert_eq!(run.stderr.matches("error:").count(), 1);
    assert!(run.stdout.contains("failed: 0 of 2 conditions proved, 2 failed"), "{}", run.stdout);
}

#[test]
fn contradictions_are_no_proof() {
    let run = verify("procedure f(i: Int) requires i > 0 requires i < 0 ensures false {}").exits(2);
    assert!(run.says("the precondition of `f` is contradictory").stdout.contains("vacuous:"));
    verify("var i: Int; invariant i > 0; init { i := 1; } procedure f() requires i < 0 {}")
        .exits(2)
        .says("of `f` is contradictory");
    verify("var i: Int; invariant i > 0; invariant i < 0;").exits(10).says("the global invariants are contradictory");
    verify("var i: Int; invariant i > 0 && i < 0; init { while true {} }").exits(2).says("are contradictory");
    verify("procedure f(i: Int) { while * invariant i > 0 invariant i < 0 {} }")
        .exits(10)
        .says("of this loop are contradictory");
    verify("procedure f(i: Level) { assume i < 0; assert false; }").exits(2).says("this assumption is contradictory");
}

#[test]
fn every_assumption_is_listed() {
    let run =
        verify("procedure f(i: Int) {\n if i < 0 {}\n assume i > 0;\n assert i > -1;\n return;\n assume i > 5;\n}");
    let said = run.exits(0).stdout;
    assert!(said.contains("line 3: assume i > 0\n") && said.contains("line 6: assume i > 5\n"), "{said}");
    assert!(said.contains("under 2 assumptions"), "{said}");
}

#[test]
fn leaving_the_fragment_is_a_warning() {
    let program = "procedure f(h: Node) requires forall x: Node :: x.next[0] == null {}";
    let run = Folder::new().with("p.tsl", program).solver(&["verify", "--timeout", "5", "p.tsl"]);
    run.exits(0).says("warning: this leaves the decidable fragment").says("the quantified node `x`");
}

#[test]
fn a_condition_that_runs_out_of_time_is_unknown() {
    let nodes = |letter: char, count| (0..count).map(|number| format!("{letter}{number}")).collect::<Vec<_>>();
    let (pigeons, holes) = (nodes('p', 21), nodes('h', 20));
    let pairs =
        pigeons.iter().enumerate().flat_map(|(index, p)| pigeons[..index].iter().map(move |q| format!("{p} == {q}")));
    let program = format!(
        "procedure f({}: Node) {{ assert {{{}}} <= {{{}}} ==> {}; }}",
        [&pigeons[..], &holes].concat().join(": Node, "),
        pigeons.join(", "),
        holes.join(", "),
        pairs.collect::<Vec<_>>().join(" || ")
    );
    let run = Folder::new().with("p.tsl", program).solver(&["verify", "--timeout", "0.2", "p.tsl"]);
    assert!(run.exits(3).says("it is unknown whether the assertion holds").stdout.contains("1 unknown"));
}

#[test]
fn no_result_of_an_earlier_run_is_left() {
    let folder = Folder::new().with("right.tsl", RIGHT).with("wrong.tsl", WRONG).with("broken.tsl", "procedure");
    let verify = |program| folder.solver(&["verify", "--out-dir", ".", "--draw", "heap.svg", program]);
    let results = || folder.listing().into_iter().filter(|name| !name.ends_with(".tsl")).collect::<Vec<_>>();
    verify("wrong.tsl").exits(10);
    assert_eq!(results(), ["001-f-line2-safe.cert", "001-f-line2-safe.smt2", "heap.svg"]);
    folder.confirm("001-f-line2-safe.cert", "001-f-line2-safe.smt2", "sat");
    std::fs::copy(folder.path("001-f-line2-safe.smt2"), folder.path("mine.smt2")).unwrap();
    verify("right.tsl").exits(0);
    assert_eq!(results(), ["001-f-line4-ensures.cert", "001-f-line4-ensures.smt2", "mine.smt2"]);
    verify("broken.tsl").exits(2);
    assert_eq!(results(), ["mine.smt2"]);
    folder.solver(&["verify", "--draw", "wrong.tsl", "wrong.tsl"]).exits(2);
    assert_eq!(folder.read("wrong.tsl"), WRONG);
}

#[test]
fn json_has_an_object_for_each_condition_and_a_summary() {
    let objects = Folder::new().with("p.tsl", WRONG).solver(&["verify", "--json", "p.tsl"]).exits(10).json();
    let [condition, summary] = &objects[..] else { panic!("{objects:?}") };
    assert_eq!((&condition["answer"], &condition["failure"]["place"]["line"]), (&"sat".into(), &2.into()));
    assert_eq!((&summary["verdict"], &summary["failed"]), (&"failed".into(), &1.into()));
}
