//! Bad input gets its file, line, column, offending text and cause.

use serde_json::json;

use crate::support::{Folder, Run};

fn refused(script: &str) -> Run {
    Folder::new().with("bad.smt2", script).solver(&["prove", "bad.smt2"]).exits(2).prints("")
}

#[test]
fn a_misspelt_name_is_shown_with_the_nearest_known_one() {
    let expected = "\
error: unknown name `haed`
 --> bad.smt2:2:12
  |
2 | (assert (= haed null))
  |            ^^^^
  |
  = help: did you mean `head`?
";
    assert_eq!(refused("(declare-const head Addr)\n(assert (= haed null))\n").stderr, expected);
    refused("(declare-const a Adr)").says("did you mean `Addr`?");
    refused("(check_sat)").says("did you mean `check-sat`?");
}

#[test]
fn a_wrong_sort_is_shown_with_the_one_expected() {
    refused("(declare-const i Level)\n(assert i)").says("bad.smt2:2:9").says("expected Bool, found Int");
    refused("(assert (= (cell.key null) ord.min))").says("(cell.key null)").says("Cell").says("Addr");
}

#[test]
fn a_long_line_is_cut_around_the_fault() {
    let padding = "true ".repeat(20_000);
    let run =
        refused(&format!("(assert (and {padding} culprit {padding}))")).says("bad.smt2:1:100015").says(" culprit ");
    assert!(run.stderr.len() < 1000, "{}", run.stderr);
    assert!(refused(&format!("(assert {})", "x".repeat(100_000))).stderr.len() < 2000);
}

#[test]
fn a_message_cannot_steer_the_terminal() {
    assert!(!refused("(assert |\u{1b}[2J|) ; \u{1b}[2J").stderr.contains('\u{1b}'));
}

#[test]
fn a_script_cut_at_any_byte_is_answered_or_refused() {
    let script =
        "(declare-const |é\n| Int) ; ü\n(set-info :a \"\"\"\")\t(assert (let ((x |é\n|)) (< x 10)))".as_bytes();
    let folder = Folder::new();
    for end in 0..script.len() {
        let run = folder.solver_on(&script[..end], &["prove"]);
        assert!(run.code == Some(10) || (run.code == Some(2) && run.stderr.contains("<stdin>:")), "{run:#?}");
        let responses = folder.solver_on(&script[..end], &["solve"]).exits(0).stdout;
        assert_eq!(responses.lines().count(), usize::from(run.code == Some(2)), "{responses}");
    }
}

#[test]
fn an_error_is_json_too_with_or_without_a_limit() {
    let expected = json!({
        "answer": "error",
        "error": {
            "kind": "input",
            "message": "unknown name `ture`",
            "help": "did you mean `true`?",
            "place": { "line": 2, "column": 9, "start": 9, "end": 13 },
        },
        "file": "-",
        "certificate": null,
    });
    for arguments in [&["prove", "--json"][..], &["prove", "--json", "--timeout", "1000"]] {
        assert_eq!(Folder::new().solver_on("\n(assert ture)", arguments).exits(2).json()[0], expected);
    }
}
