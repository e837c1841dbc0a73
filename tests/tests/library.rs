//! The two libraries together, in memory.

use std::time::Duration;

use tsl_cert::{Answer, ErrorKind, Options, Problem, Sort, Term, Unknown, prove};

use crate::support::UNSAT;

#[test]
fn a_built_problem_is_the_script_that_it_displays() {
    let mut problem = Problem::new();
    let set = problem.declare("a set; (exit)", Sort::AddrSet);
    problem.assert(&Term::exists("let", Sort::Addr, |member| Term::apply("set.member", [&member, &set])));
    assert_eq!(problem.prove(&Options::default()).unwrap().answer, Answer::Sat);

    problem.assert(&Term::apply("=", [&set, &Term::empty_set(Sort::AddrSet)]));
    let outcome = problem.prove(&Options::default()).unwrap();
    assert_eq!(outcome.answer, Answer::Unsat);
    tsl_check::check(outcome.certificate.unwrap()).unwrap().confirm_problem(problem.to_string(), None).unwrap();
}

#[test]
fn a_name_cannot_smuggle_in_a_command() {
    let mut problem = Problem::new();
    problem.declare("x| Int) (assert false) (declare-const |y", Sort::Int);
    assert_eq!(problem.prove(&Options::default()).unwrap_err().kind, ErrorKind::BadInput);
}

#[test]
fn a_timeout_gives_no_certificate_and_a_long_one_changes_nothing() {
    let outcome = prove(crate::support::pigeonhole(7), &Options::default().timeout(Duration::ZERO)).unwrap();
    assert_eq!((outcome.answer, outcome.certificate), (Answer::Unknown(Unknown::Timeout), None));
    for timeout in [Duration::from_secs(1000), Duration::MAX] {
        assert_eq!(prove(UNSAT, &Options::default().timeout(timeout)).unwrap().answer, Answer::Unsat);
    }
}
