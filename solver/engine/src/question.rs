//! One problem: its terms, the search, and the way from the search's end to a finding.

use std::ops::ControlFlow;

use bumpalo::Bump;
use rustc_hash::FxHashMap;
use tsl_check::RejectionKind;
use tsl_proofs_format::problem::Problem;

use crate::certificate;
use crate::few_nodes::{self, Turn};
use crate::finding::{Fault, Finding, Unknown};
use crate::model::{Evaluator, Model};
use crate::rows::{self, Guess};
use crate::search::{Candidate, End, Search};
use crate::stop;
use crate::stopwatch::Phase;
use crate::term::{Bank, Table, Term};

pub struct Question<'a> {
    pub bank: &'a Bank<'a>,
    pub assertions: Vec<Term<'a>>,
    pub search: Search<'a>,
}

impl<'a> Question<'a> {
    /// Takes the first `count` assertions of a problem.
    pub fn new(bank: &'a Bank<'a>, problem: &Problem, count: usize) -> Self {
        let mut copies = Table::default();
        let mut import = |term| bank.import(&problem.reader.terms, term, &mut copies);
        // Among equals the search prefers the older term, which should be the one that was declared first.
        problem.reader.constants.iter().for_each(|&(_, constant)| _ = import(constant));
        let assertions = Vec::from_iter(problem.assertions[..count].iter().map(|assertion| import(assertion.formula)));
        Self { bank, search: Search::new(bank, &assertions), assertions }
    }

    /// Searches to the end, and writes the certificate. The search must hold just the assertions of `problem`.
    pub fn decide(&mut self, problem: &Problem) -> Result<Finding, Fault> {
        let mut end = match self.search_with_help(problem)? {
            ControlFlow::Break(finding) => return Ok(finding),
            ControlFlow::Continue(end) => end,
        };
        loop {
            let finding = match end {
                End::Refuted => Some(certificate::refutation(problem, &mut self.search.encoding)?),
                End::Satisfied(candidate) => self.confirm(problem, &candidate),
                End::Unknown(why) => Some(Finding::Unknown(why)),
            };
            self.search.stopwatch.charge(Phase::Certificate);
            if let Some(finding) = finding {
                return Ok(finding);
            }
            end = self.search.finish()?;
        }
    }

    /// Searches to the end, unless a guess gives a model first.
    pub fn search_with_help(&mut self, problem: &Problem) -> Result<ControlFlow<Finding, End<'a>>, Fault> {
        let guesses = match rows::search_along(&mut self.search, &self.assertions)? {
            ControlFlow::Break(end) => return Ok(ControlFlow::Continue(end)),
            ControlFlow::Continue(guesses) => guesses,
        };
        let model = guesses.iter().find_map(|guess| self.try_guess(problem, guess).transpose()).transpose()?;
        self.search.stopwatch.charge(Phase::Reduce);
        match model {
            Some(certificate) => Ok(ControlFlow::Break(Finding::Sat { certificate, is_checked: true })),
            None => self.search_beside_small_models(problem),
        }
    }

    /// Takes turns between the search and a look for a model with few nodes.
    fn search_beside_small_models(&mut self, problem: &Problem) -> Result<ControlFlow<Finding, End<'a>>, Fault> {
        for Turn { wait, nodes, effort } in few_nodes::turns(&self.assertions) {
            match self.search.run_for(*wait)? {
                None | Some(End::Unknown(Unknown::OutsideFragment)) => {}
                Some(end) => return Ok(ControlFlow::Continue(end)),
            }
            log::debug!("looking for a model with {nodes} nodes");
            let assertions = self.assertions.iter().map(|&assertion| assertion.into());
            let formulas = Vec::from_iter([few_nodes::at_most(self.bank, *nodes)].into_iter().chain(assertions));
            let found = stop::within(*effort, || self.try_guess(problem, &Guess { formulas, rounds: usize::MAX }));
            self.search.stopwatch.charge(Phase::Quantifiers);
            if let Some(certificate) = found.transpose()?.flatten() {
                return Ok(ControlFlow::Break(Finding::Sat { certificate, is_checked: true }));
            }
        }
        Ok(ControlFlow::Continue(self.search.finish()?))
    }

    /// The certificate of a model of `guess`, if the checker finds it a model of the problem.
    fn try_guess(&self, problem: &Problem, guess: &Guess<'a>) -> Result<Option<String>, Fault> {
        let arena = Bump::new();
        let (bank, mut images) = (self.bank.sibling(&arena), FxHashMap::default());
        let copy = |&formula| bank.formula(bank.copy_literal(formula, &mut images));
        let assertions = Vec::from_iter(guess.formulas.iter().map(copy));
        let mut question = Question { bank: &bank, search: Search::new(&bank, &assertions), assertions };
        let Some(End::Satisfied(candidate)) = question.search.run(guess.rounds)? else { return Ok(None) };
        Ok(Some(question.write_model(problem, &candidate)).filter(|certificate| tsl_check::check(certificate).is_ok()))
    }

    /// Only the checker tries a quantified level everywhere that it can matter. If it objects, the search goes on.
    fn confirm(&mut self, problem: &Problem, candidate: &Candidate<'a>) -> Option<Finding> {
        let certificate = self.write_model(problem, candidate);
        let is_checked = self.search.instantiator.is_inexact();
        match is_checked.then(|| tsl_check::check(&certificate).err()).flatten() {
            None => Some(Finding::Sat { certificate, is_checked }),
            Some(rejection) if rejection.kind == RejectionKind::Limit => {
                Some(Finding::Unknown(Unknown::Limit(rejection.to_string())))
            }
            Some(rejection) => {
                log::debug!("  the checker rejects the model: {rejection}");
                self.search.widen(candidate);
                None
            }
        }
    }

    pub fn write_model(&mut self, problem: &Problem, Candidate { relevant, solution }: &Candidate<'a>) -> String {
        let (Search { encoding, instantiator, memory, .. }, mut copies) = (&mut self.search, Table::default());
        let import = |&(_, constant): &(String, _)| self.bank.import(&problem.reader.terms, constant, &mut copies);
        let (constants, model) =
            (Vec::from_iter(problem.reader.constants.iter().map(import)), Model::new(solution, relevant));
        let mut evaluator = Evaluator::new(&model, &encoding.clauses.normalizer.definitions, memory);
        instantiator.prepare(&mut evaluator);
        certificate::model(problem, &constants, &self.assertions, &encoding.quantifiers, &model, &mut evaluator)
    }
}
