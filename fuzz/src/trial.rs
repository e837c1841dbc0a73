//! Sets the solver against the checker on one problem, and both against what is known of it.

use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use std::time::Duration;

use tsl_check::{RejectionKind, Verdict};

use crate::failure::{Failure, Fault};
use crate::forge::certificate::Certificate;
use crate::fragment::must_be_decided;
use crate::problem::Problem;
use crate::product::{Checked, Product, Proved};
use crate::random::Random;
use crate::reference::Interpretation;
use crate::tally::Tally;
use crate::variant::VARIANTS;

/// Outside what must be decided the search need not end, so it gets little time.
const TIMEOUT_OUTSIDE: Duration = Duration::from_millis(100);
/// The chance that a problem is also tried in a variant, in percent.
const VARIED: usize = 25;

pub type Found<T> = Result<T, Box<Failure>>;

pub struct Trial {
    pub product: Product,
    pub timeout: Duration,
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
        Self { product, timeout, tally: Tally::default() }
    }

    /// Decides the problem, tries a variant of it, and forges its certificate.
    pub fn examine(&mut self, case: &Case) -> Found<Option<Decided>> {
        let (problem, random) = (&case.problem, &mut Random::new(case.seed));
        let Some(decided) = self.decide(case.source, problem)? else { return Ok(None) };
        if decided.model.is_none() && case.planted.as_ref().is_some_and(|model| model.satisfies(problem) == Some(true))
        {
            return Err(wrong_answer("unsat, though a model was planted", problem, &decided.certificate));
        }
        if random.percent(VARIED) {
            let (change, vary) = random.pick(&VARIANTS);
            let variant = vary(random, problem);
            match (&decided, &self.decide(change, &variant)?) {
                (Decided { model: None, certificate }, Some(Decided { model: Some(_), .. })) => {
                    return Err(wrong_answer(&format!("unsat, but sat once {change}"), problem, certificate));
                }
                (Decided { model: Some(_), .. }, Some(Decided { model: None, certificate })) => {
                    return Err(wrong_answer(&format!("unsat only once {change}"), &variant, certificate));
                }
                _ => {}
            }
        }
        self.forge(random, problem, &decided, case.planted.as_ref())?;
        Ok(Some(decided))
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
            match model.satisfies(problem) {
                Some(true) => {}
                Some(false) => return Err(wrong_answer("the model is false", problem, certificate)),
                None => self.tally.unconfirmed += 1,
            }
        }
        self.tally.distinct.insert(BuildHasherDefault::<DefaultHasher>::new().hash_one(&script));
        self.count(source, problem, decided.as_ref());
        Ok(decided)
    }

    fn count(&mut self, source: &'static str, problem: &Problem, decided: Option<&Decided>) {
        let row = self.tally.answers.entry(source).or_default();
        row.quantified += usize::from(problem.mentions("forall") || problem.mentions("exists"));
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

fn wrong_answer(cause: &str, problem: &Problem, certificate: &Certificate) -> Box<Failure> {
    let forgery = Some(certificate.text().into_bytes());
    Box::new(Failure { forgery, ..Failure::new(Fault::WrongAnswer, cause, problem) })
}
