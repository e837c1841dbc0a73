//! Seeded properties. Each draws its own problem from the number that quickcheck gives it.

use std::time::Duration;

use quickcheck::{Gen, QuickCheck, TestResult};
use tsl_check::Verdict;
use tsl_fuzz::forge::model;
use tsl_fuzz::generate::{self, DENIED_RULES};
use tsl_fuzz::problem::Problem;
use tsl_fuzz::product::PRODUCT;
use tsl_fuzz::random::Random;
use tsl_fuzz::reference::Interpretation;
use tsl_fuzz::signature::symbols;
use tsl_fuzz::trial::Trial;
use tsl_fuzz::variant::VARIANTS;

fn holds(tests: u64, property: fn(u64) -> TestResult) {
    QuickCheck::new().rng(Gen::from_size_and_seed(100, 1)).tests(tests).min_tests_passed(tests).quickcheck(property);
}

fn verdict(problem: &Problem) -> Option<Verdict> {
    let decided = Trial::new(PRODUCT, Duration::from_secs(600)).decide("property", problem);
    decided.unwrap_or_else(|failure| panic!("{failure}\n{problem}")).map(|decided| decided.verdict())
}

#[test]
fn a_planted_problem_is_sat() {
    holds(100, |seed| match verdict(&generate::planted(&mut Random::new(seed)).0) {
        Some(verdict) => TestResult::from_bool(verdict == Verdict::Sat),
        None => TestResult::discard(),
    });
}

#[test]
fn no_variant_changes_the_answer() {
    holds(40, |seed| {
        let random = &mut Random::new(seed);
        let problem = generate::clashing(random);
        let Some(answer) = verdict(&problem) else { return TestResult::discard() };
        TestResult::from_bool(
            VARIANTS.iter().all(|(_, vary)| verdict(&vary(random, &problem)).is_none_or(|v| v == answer)),
        )
    });
}

#[test]
fn the_checker_accepts_a_model_just_when_the_reference_evaluator_does() {
    holds(600, |seed| {
        let random = &mut Random::new(seed);
        let (mut problem, planted) = generate::planted(random);
        problem.assertions.extend(model::far_quantifier(random, &problem).filter(|_| random.percent(50)));
        let model = model::changed(random, &problem, &planted).unwrap_or(planted);
        let Some(is_true) = model.satisfies(&problem) else { return TestResult::discard() };
        let certificate = model::certificate(&problem, &model).text();
        match tsl_check::check(&certificate) {
            checked if checked.is_ok() == is_true => TestResult::passed(),
            checked => TestResult::error(format!("{checked:?}\n{certificate}")),
        }
    });
}

#[test]
fn no_interpretation_denies_a_rule() {
    holds(5, |seed| {
        let random = &mut Random::new(seed);
        let mut denies = |denial: &Problem| Interpretation::draw(random, &denial.constants).satisfies(denial);
        match DENIED_RULES.iter().find(|(_, denial)| denies(denial) != Some(false)) {
            Some((name, _)) => TestResult::error(name),
            None => TestResult::passed(),
        }
    });
}

#[test]
fn problems_use_the_whole_signature() {
    let problems: Vec<Problem> = (0..300).map(|seed| generate::planted(&mut Random::new(seed)).0).collect();
    let notation =
        ["forall", "exists", "let", "ite", "xor", "=>", "distinct", "<", ">=", "+", "-", "set.empty", "Level"];
    for name in symbols().map(|symbol| symbol.0).filter(|name| !matches!(*name, "true" | "false")).chain(notation) {
        assert!(problems.iter().any(|problem| problem.mentions(name)), "{name}");
    }
}
