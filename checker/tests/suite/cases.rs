//! Arrangements, gap-reduction witnesses, what a case yields, and who may cite what.

use tsl_check::Verdict;

use crate::support::Section::{Case, Cover, Lemmas, Presburger};
use crate::support::{accepts, edit, rejects, with_steps};

const YIELDS: &str = "yields 49 ((not (= 0 i)) (<= j i) (not (= a b)) (= b c))";

#[track_caller]
fn changed(old: &str, new: &str, reason: &str) {
    rejects(edit(&with_steps(Cover, &[]), old, new), reason);
}

/// The refutation with a second case, which holds `steps` and is cited by the cover.
fn second_case(first: &[&str], steps: &str) -> String {
    let second = format!("case\narrangement 0\nslots 1 (0)\n{steps}\n58 () rup 1\nyields 59 ()\ncover\n60");
    edit(&edit(&with_steps(Case, first), "cover\n         50", &second), "99 () rup 1", "99 () rup 59")
}

#[test]
fn an_arrangement_is_a_chain_of_levels() {
    changed("0 = i < j", "", "expected levels with `=` or `<` between them");
    changed("0 = i < j", "0 = i <", "expected levels with `=` or `<` between them");
    changed("0 = i < j", "0 = i <= j", "expected `=` or `<`");
    changed("0 = i < j", "k = i < j", "expected Int, found Ord");
    changed("0 = i < j", "0 = i < #i0", "has a free variable");
    changed("arrangement 0 = i < j", "", "expected `arrangement`");
    changed("assume (= a b)", "assume a", "expected Bool, found Addr");
}

#[test]
fn the_chain_takes_the_first_slots_in_its_order() {
    let reason = "the first slots are not the chain's terms in its order";
    for slots in ["3 (j) (0 i) (h)", "3 (0) (i j) (h)", "4 (0) (i) (j) (h)", "3 (0 i) (h) (j)", "2 (0 i) (j h)", "0"] {
        changed("3 (0 i) (j) (h)", slots, reason);
    }
    for chain in ["j < 0 = i", "0 < i < j", "0 = i = j", "0 = j < i"] {
        changed("0 = i < j", chain, reason);
    }
}

#[test]
fn every_other_slot_holds_one_level_of_its_own() {
    changed("(j) (h)", "(j) ()", "a slot past the chain must hold one level");
    changed("(j) (h)", "(j) (h l)", "a slot past the chain must hold one level");
    changed("(j) (h)", "(j) (i)", "a level is given two slots");
    changed("(j) (h)", "(j) (a)", "expected Int, found Addr");
    changed("slots 3", "slots 2", "K is 2, but there are 3 slots");
    changed("slots 3 (0 i) (j) (h)", "slots", "expected K and then K slots");
    let repeated = edit(&with_steps(Cover, &[]), "0 = i < j", "0 = i < i");
    rejects(edit(&repeated, "(j) (h)", "(i) (h)"), "a level is given two slots");
}

#[test]
fn a_case_reads_writes_and_walks_only_at_levels_with_a_slot() {
    let uses = [
        ("select", "(= a (select A _))"),
        ("store", "(= A (store A _ a))"),
        ("between", "(between m _ a b c)"),
        ("addr2set", "(= s (addr2set m a _))"),
        ("getp", "(= P (getp m a b _))"),
        ("reach", "(not (reach m a b _ P))"),
        ("select", "(forall (#a0) (or q (= #a0 (select A _))))"),
    ];
    for (symbol, literal) in uses {
        let at = |level| with_steps(Case, &[&format!("(p {}) rup 2", literal.replace('_', level))]);
        accepts(at("h"), Verdict::Unsat);
        rejects(at("l"), &format!("`{symbol}` is used at a level that has no slot"));
    }
    accepts(with_steps(Case, &["(p (<= l 7) (forall (#i0) (= a (select A #i0)))) rup 2"]), Verdict::Unsat);
}

#[test]
fn a_cited_lemma_needs_slots_in_each_case_that_cites_it() {
    let lemma = "lemmas\n30 ((= (select A h) (select A h))) congruence\n";
    let citing = |steps: &str| edit(&second_case(&["(p) rup 30 2"], steps), "lemmas\n", lemma);
    accepts(citing(""), Verdict::Unsat);
    rejects(citing("50 (p) rup 30 2"), "step 50: `select` is used at a level that has no slot");
}

#[test]
fn a_case_yields_just_the_denial_of_what_it_assumes() {
    for clause in [
        "",
        "(<= j i) (not (= a b)) (= b c)",
        "(not (= 0 i)) (not (= a b)) (= b c)",
        "(not (= 0 i)) (<= j i) (= b c)",
        "(not (= 0 i)) (< j i) (not (= a b)) (= b c)",
        "(not (= 0 i)) (<= i j) (not (= a b)) (= b c)",
        "(not (= 0 i)) (<= j i) (= a b) (= b c)",
        "(not (= 0 i)) (<= j i) (not (= a b)) (= b c) p",
    ] {
        changed(YIELDS, &format!("yields 49 ({clause})"), "step 49: this clause is not the denial");
    }
    changed(YIELDS, "yields 49", "expected `yields number (clause)`");
    changed(YIELDS, "", "expected `yields`");
}

#[test]
fn a_case_ends_in_the_empty_clause() {
    changed("48 () rup 1", "48 (p) rup 2", "the case does not end in the empty clause");
    changed("48 () rup 1", "", "the case does not end in the empty clause");
}

#[test]
fn an_empty_clause_under_assumptions_does_not_leave_its_case() {
    changed("99 () rup 1", "99 () rup 48", "hint 48 is no earlier step, or belongs to a case that has ended");
    changed("99 () rup 1", "99 () rup 49", "the last hint, 49, is not false");
}

#[test]
fn no_case_cites_another() {
    accepts(second_case(&["((= a b)) assumed"], ""), Verdict::Unsat);
    rejects(second_case(&["((= a b)) assumed"], "50 ((= a b)) rup 40"), "belongs to a case that has ended");
    rejects(second_case(&[], "50 ((= a b)) assumed"), "the case does not assume this");
    rejects(second_case(&[], "50 ((= 0 i)) slots"), "only terms of the chain");
    let denial = "50 ((not (= 0 i)) (<= j i) (not (= a b)) (= b c)) rup 49";
    rejects(second_case(&[], denial), "hint 49 is the clause of another case");
}

#[test]
fn the_cover_needs_every_case_and_uses_every_case() {
    let text = with_steps(Cover, &[]);
    let (start, end) = (text.find("case\n").unwrap(), text.find("cover\n").unwrap());
    rejects(format!("{}{}", &text[..start], &text[end..]), "hint 49 is no earlier step");
    changed("rup 49", "rup 1", "the cover does not use the case that yields 49");
}

#[test]
fn of_the_lemmas_the_cover_cites_only_those_about_order() {
    let cited = |section, clause: &str, reason: &str| {
        let text = with_steps(section, &[&format!("({clause}) {reason}")]);
        edit(&text, "99 ()", &format!("60 ({clause}) rup {}\n99 ()", section as usize))
    };
    accepts(cited(Lemmas, "(<= k k)", "order (< k k)"), Verdict::Unsat);
    accepts(cited(Lemmas, "(< i j) (< j i) (= i j)", "antisymmetry j i"), Verdict::Unsat);
    accepts(cited(Presburger, "(<= 2 3)", "cycle (< 3 2)"), Verdict::Unsat);
    rejects(cited(Lemmas, "(<= k ord.max)", "rule ord-bounds k"), "only a case may cite");
    rejects(cited(Lemmas, "(= a a)", "congruence"), "only a case may cite");
}

#[test]
fn a_case_may_cite_a_presburger_refutation() {
    let text = with_steps(Presburger, &["((<= 2 3)) cycle (< 3 2)"]);
    accepts(edit(&text, "48 ()", "47 ((<= 2 3)) rup 20\n48 ()"), Verdict::Unsat);
}
