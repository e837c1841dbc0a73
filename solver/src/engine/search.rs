//! The search: ask for a propositional model, and add whatever clauses it breaks, until there is none or it is real.

use std::time::Duration;

use tsl_check::RejectionKind;
use tsl_proofs_format::problem::Problem;

use super::encode::{Encoding, Relevant};
use super::model::{Evaluator, Instantiator, Memory, Model, Reach};
use super::term::{Bank, Table, Term};
use super::theory::{self, Solution};
use super::{Fault, Finding, Stats, Stop, Unknown, certificate};

/// Inside the fragment, instances are seldom built on instances more often than this.
const USUAL_GENERATIONS: u32 = 5;
/// Outside it they may go on for ever, so there is a budget for such late ones. Later ones cost more.
const LATE_INSTANCES: u32 = 2_000;

#[derive(Clone, Copy)]
enum Phase {
    Normalize,
    Propositional,
    Reduce,
    Theories,
    Quantifiers,
    Certificate,
}

const PHASES: [&str; 6] = ["normalize", "propositional", "reduce", "theories", "quantifiers", "certificate"];

pub struct Search<'p, 'a> {
    problem: &'p Problem,
    stop: &'p Stop<'p>,
    constants: Vec<Term<'a>>,
    encoding: Encoding<'a>,
    instantiator: Instantiator<'a>,
    memory: Memory<'a>,
    late_instances: u32,
    rounds: usize,
    instances: usize,
    times: [Duration; PHASES.len()],
    since: std::time::Instant,
}

impl<'p, 'a> Search<'p, 'a> {
    pub fn new(bank: &'a Bank<'a>, problem: &'p Problem, stop: &'p Stop<'p>) -> Result<Self, Fault> {
        let (since, mut copies) = (std::time::Instant::now(), Table::default());
        let mut import = |term| bank.import(&problem.reader.terms, term, &mut copies);
        let constants: Vec<Term> = problem.reader.constants.iter().map(|&(_, constant)| import(constant)).collect();
        let assertions: Vec<Term> = problem.assertions.iter().map(|assertion| import(assertion.formula)).collect();
        let mut search = Self {
            problem,
            stop,
            encoding: Encoding::new(bank, &assertions, constants.len())?,
            constants,
            instantiator: Instantiator::new(bank, &assertions),
            memory: Memory::default(),
            late_instances: 0,
            rounds: 0,
            instances: 0,
            times: Default::default(),
            since,
        };
        search.charge(Phase::Normalize);
        Ok(search)
    }

    /// Puts the time since the last call down to a phase.
    fn charge(&mut self, phase: Phase) {
        let now = std::time::Instant::now();
        self.times[phase as usize] += now - std::mem::replace(&mut self.since, now);
    }

    pub fn stats(&self) -> Stats {
        let counts = vec![
            ("rounds", self.rounds),
            ("instances", self.instances),
            ("atoms", self.encoding.atoms.len()),
            ("clauses", self.encoding.lemmas.len()),
        ];
        Stats { counts, times: PHASES.into_iter().zip(self.times).collect() }
    }

    pub fn run(&mut self) -> Result<Finding, Fault> {
        while !self.stop.is_due() {
            self.rounds += 1;
            let before = self.encoding.progress();
            if let Some(finding) = self.round()? {
                return Ok(finding);
            }
            if self.encoding.progress() == before && !self.stop.is_due() {
                return Err(Fault::Internal("a round of the search added nothing".into()));
            }
        }
        Ok(Finding::Unknown(Unknown::Stopped))
    }

    fn round(&mut self) -> Result<Option<Finding>, Fault> {
        let satisfiable = self.encoding.sat.solve()?;
        self.charge(Phase::Propositional);
        if !satisfiable {
            let text = certificate::refutation(self.problem, &mut self.encoding)?;
            self.charge(Phase::Certificate);
            return Ok(Some(Finding::Unsat(text)));
        }
        let (before, mut relevant) = (self.encoding.progress(), self.encoding.relevant());
        relevant.unreduced.iter().for_each(|&subject| self.encoding.reduce(subject));
        self.encoding.define(&mut relevant);
        self.encoding.unfold();
        self.charge(Phase::Reduce);
        let is_reduced = relevant.unreduced.is_empty() && self.encoding.progress() == before;
        let solution = theory::solve(&mut self.encoding, &relevant);
        self.encoding.unfold();
        self.charge(Phase::Theories);
        let finding = solution.filter(|_| is_reduced).map(|solution| self.instantiate(&solution, &relevant));
        self.charge(Phase::Quantifiers);
        finding.transpose().map(Option::flatten)
    }

    /// Adds instances that the model violates. If there are none, it is the answer.
    fn instantiate(&mut self, solution: &Solution<'a>, relevant: &Relevant<'a>) -> Result<Option<Finding>, Fault> {
        let (model, stop) = (Model::new(solution, relevant), self.stop);
        let is_stopped = || stop.is_due();
        let mut evaluator =
            Evaluator::new(&model, &self.encoding.normalizer.definitions, &mut self.memory, &is_stopped);
        let mut instances = self.instantiator.violated(&mut evaluator, Reach::Named);
        if instances.is_empty() {
            instances = self.instantiator.violated(&mut evaluator, Reach::Bounds);
        }
        if instances.is_empty() && !stop.is_due() {
            let text =
                certificate::model(self.problem, &self.constants, &self.encoding, relevant, &model, &mut evaluator);
            // Only the checker tries a level everywhere that it can matter.
            match self.instantiator.has_quantified_levels.then(|| tsl_check::check(&text).err()).flatten() {
                None => return Ok(Some(Finding::Sat(text))),
                Some(rejection) if rejection.kind == RejectionKind::Limit => {
                    return Ok(Some(Finding::Unknown(Unknown::Limit(rejection.to_string()))));
                }
                Some(_) => instances = self.instantiator.violated(&mut evaluator, Reach::Everywhere),
            }
            self.late_instances += if instances.is_empty() { LATE_INSTANCES } else { LATE_INSTANCES / 20 };
        }
        for (forall, values) in instances {
            let generation = values.iter().map(|value| value.generation).fold(forall.generation, u32::max);
            self.late_instances += generation.saturating_sub(USUAL_GENERATIONS);
            self.instances += 1;
            self.encoding.instantiate(forall, &values);
        }
        Ok((self.late_instances >= LATE_INSTANCES).then_some(Finding::Unknown(Unknown::OutsideFragment)))
    }
}
