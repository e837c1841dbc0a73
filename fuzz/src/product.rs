//! The two crates under test, behind functions that a test can swap for faulty ones.

use std::panic::catch_unwind;
use std::time::Duration;

use tsl_cert::{Answer, Error, ErrorKind, Method, Options, Outcome, Session, Unknown};
use tsl_check::{Rejection, Value, Verdict, Verified};

use crate::reference::Interpretation;

pub const QUESTION: &str = "(check-sat)";
/// Asks for the last answer's certificate, which takes the search further.
pub const EVIDENCE: &str = "(get-proof)";

#[derive(Clone, Copy)]
pub struct Product {
    pub prove: fn(script: &str, timeout: Duration) -> Proved,
    /// By the paper's method, and checked as such. `None` if the problem is outside the paper's theory.
    pub second_opinion: fn(script: &str, timeout: Duration) -> Option<Proved>,
    /// The answers of one session, with no self-check.
    pub converse: fn(commands: &[String], timeout: Duration) -> Result<Vec<Verdict>, String>,
    pub check: fn(certificate: &[u8]) -> Checked,
}

pub const PRODUCT: Product = Product { prove, second_opinion, converse, check };

pub enum Proved {
    Answer(Verdict, String),
    Timeout,
    Unknown(String),
    Error(String),
}

pub enum Checked {
    Accepted(Claim),
    Rejected(Rejection),
    Panicked,
}

/// What the checker vouches for.
pub struct Claim {
    pub problem_sha256: String,
    /// None for a refutation.
    pub model: Option<Interpretation>,
}

impl Claim {
    pub fn verdict(&self) -> Verdict {
        if self.model.is_some() { Verdict::Sat } else { Verdict::Unsat }
    }
}

fn prove(script: &str, timeout: Duration) -> Proved {
    proved(tsl_cert::prove(script, &Options::default().timeout(timeout).self_check(false)))
}

fn second_opinion(script: &str, timeout: Duration) -> Option<Proved> {
    match tsl_cert::prove(script, &Options::default().timeout(timeout).method(Method::Paper)) {
        Err(error) if error.kind == ErrorKind::BadInput => None,
        result => Some(proved(result)),
    }
}

fn converse(commands: &[String], timeout: Duration) -> Result<Vec<Verdict>, String> {
    let talk = || -> Result<_, Box<dyn std::error::Error>> {
        let (mut session, mut answers) =
            (Session::new(&Options::default().timeout(timeout).self_check(false))?, vec![]);
        for command in commands {
            match command.as_str() {
                QUESTION => answers.push(match session.check()? {
                    Answer::Unsat => Verdict::Unsat,
                    Answer::Sat => Verdict::Sat,
                    Answer::Unknown(why) => return Err(why.to_string().into()),
                }),
                EVIDENCE => {
                    let shown = tsl_check::check(session.certificate()?.ok_or("there is no certificate")?)?.verdict();
                    answers.last().filter(|&&answer| answer == shown).ok_or("the certificate shows the opposite")?;
                }
                _ => session.run(command)?,
            }
        }
        Ok(answers)
    };
    talk().map_err(|error| error.to_string())
}

fn proved(result: Result<Outcome, Error>) -> Proved {
    match result {
        Err(error) => Proved::Error(error.to_string()),
        Ok(outcome) => match outcome.answer {
            Answer::Unsat => Proved::Answer(Verdict::Unsat, outcome.certificate.unwrap_or_default()),
            Answer::Sat => Proved::Answer(Verdict::Sat, outcome.certificate.unwrap_or_default()),
            Answer::Unknown(Unknown::Timeout) => Proved::Timeout,
            Answer::Unknown(why) => Proved::Unknown(why.to_string()),
        },
    }
}

fn check(certificate: &[u8]) -> Checked {
    match catch_unwind(|| tsl_check::check(certificate).map(claim)) {
        Ok(Ok(claim)) => Checked::Accepted(claim),
        Ok(Err(rejection)) => Checked::Rejected(rejection),
        Err(_) => Checked::Panicked,
    }
}

fn claim(verified: Verified) -> Claim {
    let problem_sha256 = verified.problem_sha256();
    let model = verified.into_model().map(|mut model| {
        let Ok(Value::Cell(error)) = model.evaluate("cell.error") else { panic!("`cell.error` is no cell") };
        let values = model.constants().map(|(_, _, value)| value.clone()).collect();
        Interpretation { addresses: model.addresses(), keys: model.keys(), error, values }
    });
    Claim { problem_sha256, model }
}
