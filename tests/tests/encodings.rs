//! A file reads like the clean one however it was saved, and a name stays a name whatever it holds.

use crate::support::{Folder, SAT, UNSAT};

const SCRIPT: &str = "; Größe\n(declare-const |two\nlines| Int)\n(declare-const |höhe| Int) ; (assert true)\n\
                      (assert (< |two\nlines| |höhe| |two\nlines|))\n(check-sat)\n";

fn as_saved(text: &str) -> Vec<(&'static str, Vec<u8>)> {
    let windows = text.replace('\n', "\r\n");
    let marked = format!("\u{feff}{windows}");
    vec![
        ("a byte-order mark", format!("\u{feff}{text}").into()),
        ("CRLF", windows.clone().into()),
        ("CR", text.replace('\n', "\r").into()),
        ("no last line end", text.trim_end().into()),
        ("UTF-16LE", marked.encode_utf16().flat_map(u16::to_le_bytes).collect()),
        ("UTF-16BE", marked.encode_utf16().flat_map(u16::to_be_bytes).collect()),
        ("UTF-16LE without a mark", windows.encode_utf16().flat_map(u16::to_le_bytes).collect()),
        ("Latin-1 in a comment", [b"; Gr\xf6\xdfe \xc3\n", text.split_once('\n').unwrap().1.as_bytes()].concat()),
    ]
}

#[test]
fn a_script_gives_the_same_certificate_however_it_was_saved() {
    let clean = Folder::new();
    clean.solver_on(SCRIPT, &["prove"]).exits(0);
    for (how, bytes) in as_saved(SCRIPT) {
        let folder = Folder::new().with("saved.smt2", &bytes);
        folder.solver(&["prove", "saved.smt2"]).exits(0);
        folder.confirm("proof.cert", "saved.smt2", "unsat");
        folder.solver_on(&bytes, &["solve", "--out-dir", "."]).prints("unsat\n");
        assert_eq!(folder.read("proof.cert"), clean.read("proof.cert"), "{how}");
        assert_eq!(folder.read("proof.1.cert"), clean.read("proof.cert"), "{how}");
    }
}

#[test]
fn an_error_has_the_same_place_however_the_script_was_saved() {
    for (_, bytes) in as_saved("; é\n(declare-const |é| Int)\n(assert (< |é| nought))\n") {
        Folder::new().solver_on(&bytes, &["prove"]).exits(2).says("<stdin>:3:16");
        assert!(Folder::new().solver_on(&bytes, &["solve"]).stdout.starts_with("(error \"<stdin>:3:16: "));
    }
}

#[test]
fn legacy_bytes_in_a_name_are_refused() {
    let script = b"(declare-const |h\xf6he| Int)";
    Folder::new().solver_on(script, &["prove"]).exits(2).says("not UTF-8").says("<stdin>:1:16");
}

#[test]
fn a_certificate_checks_after_its_line_ends_have_changed() {
    for (script, answer) in [(SCRIPT, "unsat"), (UNSAT, "unsat"), (SAT, "sat")] {
        let folder = Folder::new().with("problem.smt2", script);
        folder.solver(&["prove", "problem.smt2"]);
        let converted = folder.read("proof.cert").replace('\n', "\r\n");
        folder.with("proof.cert", converted).confirm("proof.cert", "problem.smt2", answer);
    }
}

#[test]
fn odd_names_stay_names() {
    let names = ["a b", "x\nend sat\n", "say \"hi\"", "<&>", "); (", "höhe", "#1", "@a1", "\u{1b}[31m", ""];
    let declarations: String = names.iter().map(|name| format!("(declare-const |{name}| Addr)")).collect();
    let all = names.map(|name| format!("|{name}|")).join(" ");
    let script = format!("{declarations} (assert (distinct {all})) (check-sat)");
    let folder = Folder::new().with("odd.smt2", &script);

    let objects = folder.solver(&["prove", "--json", "--model", "odd.smt2"]).exits(10).json();
    assert_eq!(objects[0]["model"]["constants"].as_object().unwrap().keys().collect::<Vec<_>>(), names);
    folder.confirm("proof.cert", "odd.smt2", "sat");

    let text = folder.solver(&["prove", "--model", "odd.smt2"]).stdout;
    assert!(text.contains(r"|x\u{a}end sat\u{a}|") && text.contains("|@a1|") && !text.contains('\u{1b}'), "{text}");

    let definitions = folder.solver_on(script + "(get-model)", &["solve"]).stdout;
    assert!(definitions.contains("(define-fun |x\nend sat\n| () Addr "), "{definitions}");
    assert!(definitions.contains("(define-fun |höhe| () Addr "), "{definitions}");
}
