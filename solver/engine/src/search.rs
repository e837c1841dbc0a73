//! The search: ask for a propositional model, and add whatever clauses it breaks, until there is none or it is real.

use crate::clauses::{follow, is_simple};
use crate::encode::{Closing, Encoding, Frame, Instance, Reducer, Relevant};
use crate::finding::{Fault, Stats, Unknown};
use crate::model::{Evaluator, Instantiator, Memory, Model, Reach, broken_frames, closings, settle_indices};
use crate::sat::Status;
use crate::stop;
use crate::stopwatch::{Phase, Stopwatch};
use crate::term::{Bank, Literal, Term};
use crate::theory::{Solution, Theories};

/// Inside the fragment, instances are seldom built on instances more often than this.
const USUAL_GENERATIONS: u32 = 6;
/// Outside it they may go on for ever, so there is a budget for such late ones. Later ones cost more.
const LATE_INSTANCES: u32 = 2_000;
/// So many rounds that try levels far from any bound use up that budget.
const WIDE_ROUNDS: u32 = 20;

/// How a search ended.
pub enum End<'a> {
    Refuted,
    Satisfied(Box<Candidate<'a>>),
    Unknown(Unknown),
}

/// Values that satisfy every relevant fact, and every instance that the search would try.
pub struct Candidate<'a> {
    pub relevant: Relevant<'a>,
    pub solution: Solution<'a>,
}

/// Why a model of the relevant facts is none of the problem.
#[derive(Default)]
struct Flaws<'a> {
    /// Walks through a write that turn out otherwise than was assumed, and whether that write is an insertion.
    walks: Vec<(Literal<'a>, bool)>,
    instances: Vec<Instance<'a>>,
    frames: Vec<Frame<'a>>,
    closings: Vec<Closing<'a>>,
}

pub struct Search<'a> {
    pub encoding: Encoding<'a>,
    theories: Theories<'a>,
    pub instantiator: Instantiator<'a>,
    pub memory: Memory<'a>,
    late_instances: u32,
    pub rounds: usize,
    pub stopwatch: Stopwatch,
}

impl<'a> Search<'a> {
    pub fn new(bank: &'a Bank<'a>, assertions: &[Term<'a>]) -> Self {
        let (mut stopwatch, mut encoding) = (Stopwatch::start(), Encoding::new(bank, assertions));
        let (theories, instantiator) = (Theories::new(&mut encoding), Instantiator::new(bank, assertions));
        stopwatch.charge(Phase::Normalize);
        Self { encoding, theories, instantiator, memory: Memory::default(), late_instances: 0, rounds: 0, stopwatch }
    }

    /// Starts on another question: of the assertions so far it keeps the first `kept`, and it adds `more`.
    ///
    /// Those that the search was made with cannot be dropped. It says no, and is of no more use, if one of the new
    /// ones is plainly false.
    pub fn assume(&mut self, kept: usize, more: &[Term<'a>]) -> bool {
        (self.late_instances, self.rounds, self.stopwatch) = (0, 0, Stopwatch::start());
        self.instantiator.note(more);
        let is_open = self.encoding.assume(kept, more);
        self.stopwatch.charge(Phase::Normalize);
        is_open
    }

    pub fn stats(&self) -> Stats {
        let counts = vec![
            ("rounds", self.rounds),
            ("instances", self.encoding.quantifiers.instances.len()),
            ("conflicts", self.encoding.clauses.sat.conflicts()),
            ("atoms", self.encoding.clauses.atoms.len()),
            ("clauses", self.encoding.clauses.lemmas.len()),
        ];
        Stats { counts, times: self.stopwatch.times() }
    }

    /// Searches for so many more rounds at most.
    pub fn run(&mut self, rounds: usize) -> Result<Option<End<'a>>, Fault> {
        for _ in 0..rounds {
            if self.late_instances >= LATE_INSTANCES {
                return Ok(Some(End::Unknown(Unknown::OutsideFragment)));
            }
            self.rounds += 1;
            let clauses = &self.encoding.clauses;
            log::debug!("round {}: {} atoms, {} clauses", self.rounds, clauses.atoms.len(), clauses.lemmas.len());
            let before = self.encoding.progress();
            if let Some(end) = self.round()? {
                return Ok(Some(end));
            }
            if self.encoding.progress() == before {
                return Err(Fault::Internal("a round of the search added nothing".into()));
            }
        }
        Ok(None)
    }

    /// Searches until a round ends past so much more effort.
    pub fn run_for(&mut self, effort: u64) -> Result<Option<End<'a>>, Fault> {
        let limit = stop::effort() + effort;
        while stop::effort() < limit {
            if let Some(end) = self.run(1)? {
                return Ok(Some(end));
            }
        }
        Ok(None)
    }

    /// Searches until the atoms of its rounds add up to so many more.
    pub fn run_through(&mut self, mut atoms: usize) -> Result<Option<End<'a>>, Fault> {
        while atoms > 0 {
            if let Some(end) = self.run(1)? {
                return Ok(Some(end));
            }
            atoms = atoms.saturating_sub(self.encoding.clauses.atoms.len() + 1);
        }
        Ok(None)
    }

    pub fn finish(&mut self) -> Result<End<'a>, Fault> {
        Ok(self.run(usize::MAX)?.unwrap_or(End::Unknown(Unknown::Stopped)))
    }

    /// Looks for a propositional model. It pauses only if it is time to stop.
    pub fn propositional(&mut self) -> Result<Status, Fault> {
        let mut status = Status::Paused;
        while status == Status::Paused && !stop::is_due() {
            status = self.encoding.solve()?;
        }
        self.stopwatch.charge(Phase::Propositional);
        Ok(status)
    }

    fn round(&mut self) -> Result<Option<End<'a>>, Fault> {
        match self.propositional()? {
            Status::Model => {}
            Status::Paused => return Ok(Some(End::Unknown(Unknown::Stopped))),
            Status::Refuted => {
                log::debug!("  the clauses have no model");
                return Ok(Some(End::Refuted));
            }
        }
        let (before, relevant) = (self.encoding.progress(), self.encoding.relevant());
        log::debug!("  {} facts are relevant, and {} need more cases", relevant.facts.len(), relevant.unreduced.len());
        self.stopwatch.charge(Phase::Reduce);
        let is_reduced = relevant.unreduced.is_empty() && self.encoding.progress() == before;
        let solution = self.theories.solve(&relevant, &mut self.encoding.clauses);
        self.encoding.unfold();
        self.stopwatch.charge(Phase::Theories);
        let Some(mut solution) = solution.filter(|_| is_reduced) else { return Ok(None) };
        if solution.is_too_large {
            return Ok(Some(End::Unknown(Unknown::Limit("the model needs an integer above 10^36".into()))));
        }
        let before = self.encoding.progress();
        solution.fills_gaps = self.instantiator.needs_gaps_filled(&relevant.universals);
        settle_indices(&mut solution, &relevant, &mut self.encoding.clauses, &mut self.memory);
        if self.encoding.progress() != before {
            log::debug!("  entries of a map clash");
            self.encoding.unfold();
            return Ok(None);
        }
        let model = Model::new(&solution, &relevant);
        let flaws = self.examine(&model);
        let is_real = flaws.instances.is_empty() && flaws.walks.is_empty() && flaws.closings.is_empty();
        if is_real {
            log::debug!("  the model satisfies every relevant fact and instance");
        } else {
            self.refine(&model, flaws);
        }
        self.stopwatch.charge(Phase::Quantifiers);
        Ok(is_real.then(|| End::Satisfied(Box::new(Candidate { relevant, solution }))))
    }

    /// Looks for what the theories could not see.
    fn examine(&mut self, model: &Model<'_, 'a>) -> Flaws<'a> {
        if !model.relevant.universals.is_empty() {
            self.instantiator.goal.study(&mut self.encoding.clauses.normalizer);
        }
        let (encoding, instantiator) = (&self.encoding, &self.instantiator);
        let mut evaluator = Evaluator::new(model, &encoding.clauses.normalizer.definitions, &mut self.memory);
        let walks = false_walks(&encoding.reducer, &model.relevant.deferred, &mut evaluator);
        let mut instances = instantiator.violated(&encoding.quantifiers, &mut evaluator, Reach::Named);
        if instances.iter().all(|instance| instance.distance() > 0) && walks.is_empty() {
            instances = instantiator.violated(&encoding.quantifiers, &mut evaluator, Reach::Bounds);
        }
        let frames = broken_frames(&encoding.quantifiers, &mut evaluator);
        let closings = closings(&encoding.closure, &instances, &mut evaluator);
        if !closings.is_empty() {
            instances.retain(|instance| !instance.nodes().any(|node| encoding.closure.holds_back(node)));
        }
        Flaws { walks, instances, frames, closings }
    }

    /// Goes on from a candidate that the checker has rejected, with the levels that the search does not try.
    pub fn widen(&mut self, Candidate { relevant, solution }: &Candidate<'a>) {
        let (encoding, model) = (&self.encoding, Model::new(solution, relevant));
        let mut evaluator = Evaluator::new(&model, &encoding.clauses.normalizer.definitions, &mut self.memory);
        let instances = self.instantiator.violated(&encoding.quantifiers, &mut evaluator, Reach::Everywhere);
        self.late_instances += if instances.is_empty() { LATE_INSTANCES } else { LATE_INSTANCES / WIDE_ROUNDS };
        self.refine(&model, Flaws { instances, ..Flaws::default() });
        self.stopwatch.charge(Phase::Quantifiers);
    }

    /// Adds the clauses against a model's flaws, and has their new atoms start out as that model has them.
    fn refine(&mut self, model: &Model<'_, 'a>, Flaws { walks, instances, frames, closings }: Flaws<'a>) {
        log::debug!("  the model violates {} instances and {} walks", instances.len(), walks.len());
        if !frames.is_empty() || !closings.is_empty() {
            log::debug!(
                "  {} walks are framed, and {} new nodes are taken for older ones",
                frames.len(),
                closings.len()
            );
        }
        let encoding = &mut self.encoding;
        let first = encoding.clauses.atoms.len();
        walks
            .into_iter()
            .for_each(|(subject, as_insertion)| encoding.reducer.reroute(&mut encoding.clauses, subject, as_insertion));
        encoding.unfold();
        let late = |generation: u32| generation.saturating_sub(USUAL_GENERATIONS);
        let cost = |instance: &Instance| late(instance.generation()) + instance.distance().saturating_sub(1);
        self.late_instances +=
            instances.iter().map(cost).chain(frames.iter().map(|it| late(it.origin().generation))).sum::<u32>();
        let mut conclusions =
            Vec::from_iter(instances.into_iter().filter_map(|instance| encoding.instantiate(instance)));
        conclusions.extend(frames.into_iter().map(|frame| encoding.frame(frame)));
        let mut evaluator = Evaluator::new(model, &encoding.clauses.normalizer.definitions, &mut self.memory);
        let simple = encoding.clauses.atoms[first..].iter().filter(|&&atom| is_simple(atom));
        let truths = simple.map(|&atom| (atom, evaluator.holds(atom.into()))).collect();
        follow(&mut encoding.clauses, first, truths);
        // Drawing a conclusion changes less than overturning a premise.
        conclusions.into_iter().for_each(|conclusion| encoding.clauses.prefer(conclusion));
        closings.into_iter().for_each(|closing| encoding.closure.close(&mut encoding.clauses, closing));
        encoding.unfold();
    }
}

/// The deferred walks that are false in the earliest heap that has any, since later heaps may be wrong only for that.
fn false_walks<'a>(
    reducer: &Reducer<'a>,
    deferred: &[Literal<'a>],
    evaluator: &mut Evaluator<'_, 'a>,
) -> Vec<(Literal<'a>, bool)> {
    let mut walks = deferred.to_vec();
    walks.retain(|&walk| !evaluator.holds(walk));
    let heap_depth = |walk: &Literal| walk.atom.args[0].depth;
    let earliest = walks.iter().map(heap_depth).min();
    walks.retain(|walk| Some(heap_depth(walk)) == earliest);
    let mut is_insertion =
        |walk| reducer.insertion(walk).is_some_and(|all| all.iter().all(|&one| evaluator.holds(one)));
    walks.into_iter().map(|walk| (walk, is_insertion(walk))).collect()
}
