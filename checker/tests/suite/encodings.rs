//! A file means the same however it was saved, and a name stays a name.

use tsl_check::{Verdict, check};

use crate::support::{FALSE_REFUTED, accepts, certificate, edit, model, rejects};

fn variants(text: &str) -> Vec<Vec<u8>> {
    let mut variants = Vec::new();
    for line_end in ["\n", "\r\n", "\r"] {
        for mark in ["", "\u{feff}"] {
            let text = format!("{mark}{}", text.replace('\n', line_end));
            variants.push(text.encode_utf16().flat_map(u16::to_le_bytes).collect());
            variants.push(text.encode_utf16().flat_map(u16::to_be_bytes).collect());
            variants.push(text.into_bytes());
        }
    }
    variants
}

#[test]
fn encodings_and_line_ends_change_nothing() {
    let script = "; höhe\n(declare-const |two\nlines 𝔁| Int) ; (\n(assert false)\n";
    let text = certificate(script, FALSE_REFUTED);
    for (saved_certificate, saved_script) in variants(&text).into_iter().zip(variants(script).into_iter().rev()) {
        check(saved_certificate).unwrap().confirm_problem(saved_script, None).unwrap();
    }
    for saved in variants(&edit(&text, "rup 1", "rup")) {
        assert_eq!(rejects(saved, "there are no hints").position, Some((10, 1)));
    }
}

#[test]
fn legacy_bytes_may_stand_in_comments_but_not_in_names() {
    let verified = check(certificate("(assert false)", FALSE_REFUTED)).unwrap();
    verified.confirm_problem(b"; h\xf6he \xe2\n(set-info :source |Jos\xe9|) (assert false)", None).unwrap();
    let message = |script: &[u8]| verified.confirm_problem(script, None).unwrap_err().message;
    assert_eq!(message(b"(declare-const |h\xf6he| Int)"), "this name is not UTF-8 or UTF-16");
    assert_eq!(message(b"(declare-const h\xf6he Int)"), "unexpected character '\u{fffd}'");
}

#[test]
fn half_a_character_after_the_last_line_is_text_after_it() {
    let text = certificate("(assert false)", FALSE_REFUTED);
    rejects(text.encode_utf16().flat_map(u16::to_le_bytes).chain([b' ']).collect::<Vec<u8>>(), "nothing after it");
}

#[test]
fn odd_names_stay_names() {
    for (name, written) in [
        ("a (b); \"c\" <&>", "|a (b); \"c\" <&>|"),
        ("x\nend sat", "|x\\u{a}end sat|"),
        ("\u{1b}[2J\u{202e}\u{2066}", "|\\u{1b}[2J\\u{202e}\\u{2066}|"),
        ("#1", "|#1|"),
        ("12", "|12|"),
        ("forall", "|forall|"),
        ("höhe", "höhe"),
    ] {
        let text = model(&format!("(declare-const |{name}| Bool) (assert |{name}|)"), &format!("value {written} true"));
        assert!(text.contains(&format!("\n(assert {written})\n")), "{text}");
        assert_eq!(check(text).unwrap().into_model().unwrap().constants().next().unwrap().0, name);
    }
}

#[test]
fn an_escape_stands_for_one_character_that_a_name_may_hold() {
    accepts(model("(declare-const p Bool)", "value |\\u{70}| true"), Verdict::Sat);
    for escape in ["\\n", "\\u{70", "\\u{d800}", "\\u{7c}", "\\u{5c}", "\\u{}"] {
        rejects(model("(declare-const p Bool)", &format!("value |{escape}| true")), "a bad escape");
    }
}
