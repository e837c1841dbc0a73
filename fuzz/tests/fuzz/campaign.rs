//! A short campaign finds nothing in the product, and does find faults that are put in.

use std::process::Command;
use std::sync::Mutex;
use std::time::Duration;

use tsl_check::Verdict;
use tsl_fuzz::campaign::{Campaign, Progress};
use tsl_fuzz::failure::{Failure, Fault};
use tsl_fuzz::generate::CONDITIONS;
use tsl_fuzz::problem::Problem;
use tsl_fuzz::product::{Checked, Claim, PRODUCT, Product, Proved};
use tsl_fuzz::trial::Trial;

/// No test is timed: this only ends a search that would not.
const TIMEOUT: Duration = Duration::from_secs(600);

fn run(product: Product, problems: usize) -> (Progress, Option<Failure>) {
    run_over(false, product, problems)
}

pub fn run_over(logics: bool, product: Product, problems: usize) -> (Progress, Option<Failure>) {
    conduct(campaign(logics, product, problems))
}

fn campaign(logics: bool, product: Product, problems: usize) -> Campaign {
    Campaign {
        product,
        logics,
        z3: None,
        seed: 1,
        goal: Some((problems, 0)),
        only_methods: false,
        sessions: false,
        budget: None,
        most_failures: 1,
        timeout: TIMEOUT,
        patience: TIMEOUT,
        jobs: 1,
    }
}

fn conduct(campaign: Campaign) -> (Progress, Option<Failure>) {
    let found = Mutex::new(None);
    let progress = campaign.run(|failure| *found.lock().unwrap() = Some(failure.clone()), |_| {});
    (progress, found.into_inner().unwrap())
}

#[test]
fn a_short_campaign_finds_nothing() {
    let (progress, failure) = run(PRODUCT, 500);
    if let Some(failure) = failure {
        panic!("{failure}\n{}", failure.problem);
    }
    let (tally, answers) = (&progress.tally, progress.tally.all_answers());
    assert!(answers.sat > 100 && answers.unsat > 100 && answers.quantified > 50, "{tally}");
    assert!(tally.agreed.len() > 100, "{tally}");
    assert_eq!((tally.answers.len(), tally.forgeries.len()), (9, 15), "some kind was never tried:\n{tally}");
}

#[test]
fn the_conditions_are_valid_until_they_are_altered() {
    for condition in CONDITIONS.iter() {
        let decided = Trial::new(PRODUCT, TIMEOUT).decide("condition", condition).unwrap();
        assert_eq!(decided.map(|decided| decided.verdict()), Some(Verdict::Unsat), "{condition}");
    }
}

#[test]
fn a_second_opinion_that_differs_is_caught() {
    let second_opinion = |_: &str, _| Some(Proved::Answer(Verdict::Sat, String::new()));
    let failure = run(Product { second_opinion, ..PRODUCT }, 500).1.expect("a failure");
    assert_eq!(
        (failure.fault, failure.cause.as_str()),
        (Fault::WrongAnswer, "the paper's method answers the opposite")
    );
}

#[test]
fn sessions_answer_as_fresh_searches_do() {
    for logics in [false, true] {
        let (progress, failure) = conduct(Campaign { sessions: true, ..campaign(logics, PRODUCT, 1_000) });
        if let Some(failure) = failure {
            panic!("{failure}\n{}", failure.script.as_deref().unwrap_or_default());
        }
        let questions = progress.tally.answers["question"];
        assert!(questions.sat > 100 && questions.unsat > 100, "{}", progress.tally);
    }
}

#[test]
fn a_session_that_never_forgets_is_caught_and_its_conversation_saved() {
    let converse = |commands: &[String], timeout| {
        let kept = Vec::from_iter(commands.iter().filter(|command| !command.starts_with("(pop")).cloned());
        (PRODUCT.converse)(&kept, timeout)
    };
    let faulty = Campaign { sessions: true, ..campaign(true, Product { converse, ..PRODUCT }, 1_000) };
    let failure = conduct(faulty).1.expect("a failure");
    assert_eq!((failure.fault, failure.cause.as_str()), (Fault::WrongAnswer, "a session answers the opposite"));
    let folder = tempfile::tempdir().unwrap();
    assert!(std::fs::read_to_string(failure.save(folder.path()).unwrap()).unwrap().contains("(pop "));
}

#[test]
fn a_solver_that_gives_up_is_caught_shrunk_and_saved() {
    let prove = |script: &str, timeout| {
        if script.contains("path.rev") { Proved::Unknown("no".into()) } else { (PRODUCT.prove)(script, timeout) }
    };
    let failure = run(Product { prove, ..PRODUCT }, 500).1.expect("a failure");
    assert_eq!(failure.fault, Fault::Undecided);
    assert!(matches!(&failure.problem.assertions[..], [only] if only.size() < 15), "{}", failure.problem);

    let folder = tempfile::tempdir().unwrap();
    let saved = std::fs::read_to_string(failure.save(folder.path()).unwrap()).unwrap();
    assert_eq!(Problem::parse(&saved), Some(failure.problem));
}

/// A checker that takes a refutation for valid when all it has to say against it has these words.
pub fn lenient(certificate: &[u8], words: &str) -> Checked {
    match (PRODUCT.check)(certificate) {
        Checked::Rejected(rejection) if rejection.message.contains(words) => {
            let problem_sha256 = String::from_utf8_lossy(certificate).split('"').nth(1).unwrap().to_owned();
            Checked::Accepted(Claim { problem_sha256, model: None })
        }
        checked => checked,
    }
}

#[test]
fn a_checker_that_skips_a_check_is_caught() {
    let checkers: [fn(&[u8]) -> Checked; 5] = [
        |certificate| lenient(certificate, "does not follow from its reason"),
        |certificate| lenient(certificate, "equalities contradict no literal"),
        |certificate| lenient(certificate, "is not false"),
        |certificate| lenient(certificate, "first slots"),
        |certificate| lenient(certificate, "a case that has ended"),
    ];
    for (number, check) in checkers.into_iter().enumerate() {
        let failure = run(Product { check, ..PRODUCT }, 2_000).1.unwrap_or_else(|| panic!("checker {number} got away"));
        assert_eq!(failure.fault, Fault::Forgery, "{failure}");
        assert!(tsl_check::check(failure.forgery.unwrap()).is_err());
    }
}

#[test]
fn the_command_repeats_itself_from_a_seed() {
    let table = |seed: &str| {
        let folder = tempfile::tempdir().unwrap();
        let arguments = ["--seed", seed, "--problems", "20", "--jobs", "1", "--timeout", "600"];
        let output =
            Command::new(env!("CARGO_BIN_EXE_tsl-fuzz")).args(arguments).current_dir(&folder).output().unwrap();
        assert!(output.status.success(), "{output:?}");
        String::from_utf8(output.stdout).unwrap().split_once("\nSeed").unwrap().0.to_owned()
    };
    assert_eq!(table("2"), table("2"));
    assert_ne!(table("2"), table("3"));
}
