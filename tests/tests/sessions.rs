//! Incremental solving gives the answers that solving each question afresh does.

use std::time::Duration;

use fastrand::Rng;
use tsl_cert::{Answer, ErrorKind, Options, Session, Sort, Term, Unknown};
use tsl_check::Verdict;

use crate::support::{Folder, pigeonhole};

/// Formulas in which `?S` is any constant of the sort with that letter.
const FORMULAS: [&str; 14] = [
    "(< ?I ?I)",
    "(<= (- ?I ?I) 2)",
    "(= ?I (+ ?I 1))",
    "(= ?A ?A)",
    "(= ?A null)",
    "(set.member ?A ?S)",
    "(set.subset ?S ?S)",
    "(= ?S (addr2set ?M ?A ?I))",
    "(= (select (cell.arr (rd ?M ?A)) ?I) ?A)",
    "(between ?M ?I ?A ?A ?A)",
    "(= ?M (upd ?M ?A (rd ?M ?A)))",
    "(skiplist ?M ?S ?I ?A ?A)",
    "(< (cell.key (rd ?M ?A)) (cell.key (rd ?M ?A)))",
    "(forall ((l Int)) (=> (<= ?I l) (= (select (cell.arr (rd ?M ?A)) l) null)))",
];
const SORTS: [(char, &str); 5] = [('I', "Int"), ('I', "Level"), ('A', "Addr"), ('S', "(Set Addr)"), ('M', "Mem")];

/// A constant is named by its position, so after a `pop` the same name comes back with another sort.
fn declaration(constants: &mut Vec<char>, (letter, sort): (char, &str)) -> String {
    constants.push(letter);
    format!("(declare-const c{} {sort})", constants.len() - 1)
}

fn literal(random: &mut Rng, constants: &[char], kinds: usize) -> String {
    let mut pieces = FORMULAS[random.usize(..kinds)].split('?');
    let mut formula = pieces.next().unwrap().to_owned();
    for piece in pieces {
        let fitting: Vec<usize> = (0..constants.len()).filter(|&number| piece.starts_with(constants[number])).collect();
        formula += &format!("c{}{}", random.choice(fitting).unwrap(), &piece[1..]);
    }
    if random.usize(..3) == 0 { format!("(not {formula})") } else { formula }
}

/// Commands, among them questions.
fn conversation(seed: u64) -> Vec<String> {
    let (random, mut constants, mut scopes) = (&mut Rng::with_seed(seed), Vec::new(), Vec::new());
    let kinds = [3, 7, FORMULAS.len(), FORMULAS.len()][seed as usize % 4];
    let mut commands: Vec<String> = [0, 1, 2, 2, 2, 3, 4].map(|sort| declaration(&mut constants, SORTS[sort])).into();
    for _ in 0..50 {
        let literal = |random: &mut Rng| literal(random, &constants, kinds);
        commands.push(match random.usize(..12) {
            0..3 if !scopes.is_empty() => {
                constants.truncate(scopes.pop().unwrap());
                "(pop 1)".into()
            }
            0..5 => {
                scopes.push(constants.len());
                format!("(push 1) (assert {})", literal(random))
            }
            5 => declaration(&mut constants, SORTS[random.usize(..SORTS.len())]),
            6 | 7 => format!("(assert (or {} {}))", literal(random), literal(random)),
            8 => format!("(check-sat-assuming ({} {}))", literal(random), literal(random)),
            _ => "(check-sat)".into(),
        });
    }
    commands
}

#[test]
fn solve_agrees_with_prove_and_each_certificate_stands_alone() {
    let mut counts = [0, 0];
    for seed in 0..16 {
        let script = conversation(seed).join("\n");
        let folder = Folder::new();
        let answers = folder.solver_on(&script, &["solve", "--out-dir", "."]).exits(0).stdout;
        folder.solver_on(&script, &["solve", "--no-check"]).prints(&answers);
        for (query, answer) in (1..).zip(answers.lines()) {
            let afresh = tsl_cert::prove(&script, &Options::default().self_check(false).query(query)).unwrap();
            assert_eq!(afresh.answer.to_string(), answer, "question {query} of\n{script}");
            let verified = tsl_check::check(folder.read(&format!("proof.{query}.cert"))).unwrap();
            verified.confirm_problem(&script, Some(query)).unwrap();
            assert_eq!(verified.verdict() == Verdict::Sat, answer == "sat");
            counts[usize::from(answer == "sat")] += 1;
        }
    }
    assert!(counts.iter().all(|&count| count > 40), "{counts:?}");
}

#[test]
fn a_certificate_that_is_made_on_demand_shows_the_answer_that_was_given() {
    for seed in 100..116 {
        let (mut session, mut script) = (Session::new(&Options::default().self_check(false)).unwrap(), String::new());
        for (position, command) in conversation(seed).into_iter().enumerate() {
            if !command.starts_with("(check-sat") {
                session.run(&command).unwrap();
                script += &command;
                continue;
            }
            let assumption = Term::apply("<", [&Term::apply("c0", []), &Term::apply("c1", [])]);
            let assumptions = Some(&assumption).filter(|_| command != "(check-sat)");
            let answer = session.check_assuming(assumptions).unwrap();
            let stated = script.clone() + &assumptions.map(|it| format!("(assert {it})")).unwrap_or_default();
            assert_eq!(tsl_cert::prove(&stated, &Options::default()).unwrap().answer, answer, "{stated}");
            if position % 3 > 0 {
                let verified = tsl_check::check(session.certificate().unwrap().unwrap()).expect(&stated);
                verified.confirm_problem(&stated, None).unwrap();
                assert_eq!(verified.verdict() == Verdict::Sat, answer == Answer::Sat);
            }
        }
    }
}

#[test]
fn formulas_that_were_each_assumed_before_are_still_put_to_the_theories_together() {
    let alone = ["(< x y)", "(< y z)", "(< z x)"].map(|formula| format!("(check-sat-assuming ({formula}))")).concat();
    let script = format!(
        "(declare-const x Int) (declare-const y Int) (declare-const z Int) (assert (< 0 x)) (check-sat) {alone}
        (check-sat-assuming ((< x y) (< y z) (< z x)))"
    );
    Folder::new().solver_on(&script, &["solve", "--no-check"]).prints("sat\nsat\nsat\nsat\nunsat\n");
}

#[test]
fn comparisons_that_were_only_assumed_can_later_stand_in_clauses() {
    let script = "(declare-const x Int) (declare-const y Int) (assert (= y (+ x 5))) (check-sat)
        (check-sat-assuming ((< x 0))) (check-sat-assuming ((< x 1))) (check-sat-assuming ((< y 0)))
        (push 1) (assert (or (< x 0) (< x 1) (< y 0))) (check-sat) (assert (< 9 y)) (check-sat) (get-proof)";
    let stdout = Folder::new().solver_on(script, &["solve", "--no-check"]).exits(0).stdout;
    let proof = stdout.strip_prefix("sat\nsat\nsat\nsat\nsat\nunsat\n(\n").expect(&stdout);
    tsl_check::check(proof.strip_suffix(")\n").unwrap()).unwrap().confirm_problem(script, Some(6)).unwrap();
}

#[test]
fn without_the_self_check_solve_still_has_models_cores_and_proofs() {
    let script = "(declare-const x Int) (assert (! (< 4 x 6) :named five)) (check-sat) (get-value (x))
        (check-sat-assuming ((< x 9) (< x 0))) (get-unsat-core) (get-unsat-assumptions) (get-proof)";
    let stdout = Folder::new().solver_on(script, &["solve", "--no-check"]).exits(0).stdout;
    let proof = stdout.strip_prefix("sat\n((x 5))\nunsat\n(five)\n((< x 0))\n(\n").expect(&stdout);
    tsl_check::check(proof.strip_suffix(")\n").unwrap()).unwrap().confirm_problem(script, Some(2)).unwrap();
}

#[test]
fn a_session_goes_on_after_an_error_and_after_a_timeout() {
    let mut session = Session::new(&Options::default().timeout(Duration::from_secs(2))).unwrap();
    let x = session.declare("x", Sort::Bool).unwrap();
    assert_eq!(session.certificate().unwrap_err().kind, ErrorKind::BadInput);
    assert!(session.pop().is_err() && session.declare("x", Sort::Int).is_err() && session.run("(check-sat)").is_err());
    let error = session.run("(assert x)\n(assert y)").unwrap_err();
    assert_eq!(error.place.map(|place| (place.line, place.column)), Some((2, 9)));
    assert!(session.check_assuming([&Term::from(1)]).is_err());

    session.push().unwrap();
    session.run(pigeonhole(20).replace("(check-sat)", "")).unwrap();
    assert_eq!((session.check(), session.certificate()), (Ok(Answer::Unknown(Unknown::Timeout)), Ok(None)));
    session.pop().unwrap();
    let moved = std::thread::spawn(move || session.check_assuming([&!x]));
    assert_eq!(moved.join().unwrap(), Ok(Answer::Unsat));
}
