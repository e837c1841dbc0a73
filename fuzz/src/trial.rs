//! Sets the solver against the checker on one problem, and both against what is known of it.

use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use std::path::PathBuf;
use std::time::Duration;

use tsl_check::{RejectionKind, Verdict};

use crate::certificate::Certificate;
use crate::failure::{Failure, Fault};
use crate::fragment::must_be_decided;
use crate::problem::Problem;
use crate::product::{Checked, Product, Proved};
use crate::reference::{Interpretation, logics};
use crate::tally::Tally;
use crate::z3;

/// Outside what must be decided the search need not end, so it gets little time.
const TIMEOUT_OUTSIDE: Duration = Duration::from_millis(100);
/// The paper's method may need a case for each order of the levels, so being slow is no fault in it.
const TIMEOUT_OF_THE_PAPER: Duration = Duration::from_secs(2);

pub type Found<T> = Result<T, Box<Failure>>;

pub struct Trial {
    pub product: Product,
    pub timeout: Duration,
    /// The Z3 whose answers must be the same, where it reads the problem.
    pub z3: Option<PathBuf>,
    /// Whether to do nothing but compare the two methods.
    pub only_methods: bool,
    /// Whether to do nothing but ask a session about each problem's parts.
    pub sessions: bool,
    pub tally: Tally,
}

/// An answer that the checker has accepted.
pub struct Decided {
    pub certificate: Certificate,
    /// None for a refutation.
    pub model: Option<Interpretation>,
}

/// All that it takes to repeat an examination.
#[derive(Clone)]
pub struct Case {
    pub source: &'static str,
    pub problem: Problem,
    pub planted: Option<Interpretation>,
    pub seed: u64,
}

impl Trial {
    pub fn new(product: Product, timeout: Duration) -> Self {
        Self { product, timeout, z3: None, only_methods: false, sessions: false, tally: Tally::default() }
    }

    /// Proves and checks. `None` if the solver gives up where it may.
    pub fn decide(&mut self, source: &'static str, problem: &Problem) -> Found<Option<Decided>> {
        let (script, must_decide) = (problem.to_string(), must_be_decided(problem));
        let fail = |fault, cause: &str| Err(Box::new(Failure::new(fault, cause, problem)));
        let decided = match (self.product.prove)(&script, if must_decide { self.timeout } else { TIMEOUT_OUTSIDE }) {
            Proved::Error(error) => return fail(Fault::Error, &error),
            Proved::Timeout if must_decide => return fail(Fault::Slow, &format!("no answer in {:?}", self.timeout)),
            Proved::Unknown(why) if must_decide => return fail(Fault::Undecided, &why),
            Proved::Timeout | Proved::Unknown(_) => None,
            Proved::Answer(verdict, text) => match (self.product.check)(text.as_bytes()) {
                Checked::Accepted(claim) if claim.verdict() == verdict && claim.problem_sha256 == problem.sha256() => {
                    Some(Decided { certificate: Certificate::new(problem, &text), model: claim.model })
                }
                Checked::Accepted(_) => return fail(Fault::Rejected, "the certificate shows something else"),
                Checked::Rejected(rejection) if rejection.kind == RejectionKind::Limit && !must_decide => None,
                Checked::Rejected(rejection) => return fail(Fault::Rejected, &rejection.to_string()),
                Checked::Panicked => return fail(Fault::Rejected, "the checker panicked"),
            },
        };
        if let Some(Decided { model: Some(model), certificate }) = &decided {
            let is_wider = problem.logic().is_some();
            match if is_wider { logics::satisfies(certificate, problem) } else { model.satisfies(problem) } {
                Some(true) => {}
                Some(false) => return Err(wrong_answer("the model is false", problem, certificate)),
                None => self.tally.unconfirmed += 1,
            }
        }
        if let (Some(program), Some(decided)) = (&self.z3, &decided) {
            match z3::verdict(program, problem) {
                Err(cause) => return fail(Fault::Error, &format!("cannot run {}: {cause}", program.display())),
                Ok(Some(verdict)) if verdict != decided.verdict() => {
                    return Err(wrong_answer(&format!("Z3 answers {verdict:?}"), problem, &decided.certificate));
                }
                Ok(verdict) => self.tally.compared += usize::from(verdict.is_some()),
            }
        }
        let hash = BuildHasherDefault::<DefaultHasher>::new().hash_one(&script);
        self.tally.distinct.insert(hash);
        self.count(source, problem, decided.as_ref());
        if let Some(decided) = decided.as_ref().filter(|_| !self.sessions) {
            let timeout = if must_decide { TIMEOUT_OF_THE_PAPER } else { TIMEOUT_OUTSIDE };
            match (self.product.second_opinion)(&script, timeout) {
                Some(Proved::Answer(verdict, _)) if verdict == decided.verdict() => _ = self.tally.agreed.insert(hash),
                Some(Proved::Answer(..)) => return fail(Fault::WrongAnswer, "the paper's method answers the opposite"),
                Some(Proved::Error(error)) => return fail(Fault::Error, &format!("by the paper's method: {error}")),
                Some(Proved::Timeout | Proved::Unknown(_)) => self.tally.no_opinion += 1,
                None => {}
            }
        }
        Ok(decided)
    }

    fn count(&mut self, source: &'static str, problem: &Problem, decided: Option<&Decided>) {
        let row = self.tally.answers.entry(source).or_default();
        row.quantified += usize::from(problem.is_quantified());
        match decided.map(Decided::verdict) {
            Some(Verdict::Sat) => row.sat += 1,
            Some(Verdict::Unsat) => row.unsat += 1,
            None => row.unknown += 1,
        }
        self.tally.rules.extend(decided.iter().flat_map(|decided| decided.certificate.rules()));
    }
}

impl Decided {
    pub fn verdict(&self) -> Verdict {
        if self.model.is_some() { Verdict::Sat } else { Verdict::Unsat }
    }
}

pub(crate) fn wrong_answer(cause: &str, problem: &Problem, certificate: &Certificate) -> Box<Failure> {
    let forgery = Some(certificate.text().into_bytes());
    Box::new(Failure { forgery, ..Failure::new(Fault::WrongAnswer, cause, problem) })
}
