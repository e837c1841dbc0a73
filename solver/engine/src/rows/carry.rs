//! Carries facts along a row: each is tried as a lemma about the next station, and kept if that one step proves it.

use std::cmp::Reverse;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::row::{Fact, Row, Terms, visit};
use super::trial::Trials;
use crate::finding::{Fault, Unknown};
use crate::search::{End, Search};
use crate::term::{Literal, Term};

/// Lemmas may be in vain, so the search gets this many times the work that has been lost on them.
const AMENDS: usize = 4;
/// Some is lost even where they help: a sat problem loses its goal, after all.
const FORGIVEN: usize = 100_000;

pub enum Carried<'a> {
    /// The search has ended meanwhile.
    Overtaken(End<'a>),
    /// The lemmas contradict the problem.
    Refuted,
    /// The steps across which something was lost, those that lost a goal first.
    Lost(Vec<usize>),
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Kind {
    /// The problem asserts it, and it is carried until it fails.
    Invariant,
    /// The problem asserts it of the operands of the first step, and it is tried on those of each other.
    Precondition,
    /// The problem denies it at the end of the row, and it is tried at every station.
    Goal,
}

/// A literal about some station, which may hold at others.
struct Candidate<'a> {
    fact: Fact<'a>,
    station: usize,
    kind: Kind,
    held: bool,
}

pub struct Carrier<'c, 'a, 's> {
    row: &'c Row<'a>,
    search: &'c mut Search<'a>,
    trials: Trials<'s>,
    lemmas: Vec<Fact<'a>>,
    /// The constants that each step is made from.
    operands: Vec<Terms<'a>>,
    /// For each of those, the last station at which it matters.
    last_uses: FxHashMap<Term<'a>, usize>,
}

impl<'c, 'a, 's> Carrier<'c, 'a, 's> {
    pub fn new(row: &'c Row<'a>, search: &'c mut Search<'a>, trials: Trials<'s>) -> Self {
        let of_step = |step| row.step(step).into_iter().flat_map(|part| part.constants).collect();
        let operands: Vec<Terms> = (0..row.stations.len()).map(of_step).collect();
        let mut last_uses = FxHashMap::default();
        for (station, constants) in operands.iter().skip(1).enumerate() {
            last_uses.extend(constants.iter().map(|&constant| (constant, station)));
        }
        for fact in &row.facts {
            for constant in &fact.constants {
                last_uses.entry(*constant).and_modify(|last| *last = row.station_of(fact).unwrap_or(0).max(*last));
            }
        }
        Self { row, search, trials, lemmas: Vec::new(), operands, last_uses }
    }

    pub fn run(mut self) -> Result<Carried<'a>, Fault> {
        let (row, mut candidates, mut lost) = (self.row, self.candidates(), Vec::new());
        for station in 0..row.stations.len() {
            for candidate in &mut candidates {
                let Some(lemma) = self.lemma(candidate, station) else { continue };
                let is_new = candidate.kind != Kind::Goal && candidate.station == station;
                let from = if is_new { station } else { station.saturating_sub(1) };
                // What one step may break, the facts at the next station may restore.
                let holds = self.is_known(lemma)
                    || self.prove(Some(lemma), from, station)?
                    || (from < station && candidate.held && self.prove(Some(lemma), station, station)?);
                if self.trials.has_refuted {
                    return Ok(Carried::Refuted);
                }
                if let Some(end) = self.make_amends()? {
                    return Ok(Carried::Overtaken(end));
                }
                if std::mem::replace(&mut candidate.held, holds) && !holds && candidate.kind != Kind::Precondition {
                    lost.push((Reverse(candidate.kind), station));
                }
                if holds && self.lemmas.iter().rev().all(|known| known.literal != lemma) {
                    self.lemmas.push(row.fact(lemma));
                }
            }
        }
        let last = row.stations.len() - 1;
        lost.sort_unstable();
        let lost = Carried::Lost(lost.into_iter().map(|(_, step)| step).collect());
        Ok(if self.prove(None, last, last)? { Carried::Refuted } else { lost })
    }

    /// Gives the search its turn. If instances get it nowhere, lemmas or a guess still may.
    fn make_amends(&mut self) -> Result<Option<End<'a>>, Fault> {
        if self.trials.waste < FORGIVEN {
            return Ok(None);
        }
        let end = self.search.run_through(AMENDS * std::mem::take(&mut self.trials.waste))?;
        Ok(end.filter(|end| !matches!(end, End::Unknown(Unknown::OutsideFragment))))
    }

    /// What the problem says of one station, and then the opposite of what it says of the last.
    fn candidates(&self) -> Vec<Candidate<'a>> {
        let (row, mut candidates) = (self.row, Vec::new());
        for fact in row.facts.iter().map(|fact| self.spelled_out(fact)) {
            let Some(station) = row.station_of(&fact) else { continue };
            if fact.versions.iter().all(|version| row.stations[station].contains(version)) {
                let kind = if station == row.stations.len() - 1 { Kind::Goal } else { Kind::Invariant };
                let fact = Fact { literal: fact.literal.signed(kind != Kind::Goal), ..fact };
                if station == 0 && !fact.constants.is_disjoint(&self.operands[1]) {
                    candidates.push(Candidate { fact: fact.clone(), station, kind: Kind::Precondition, held: false });
                }
                candidates.push(Candidate { fact, station, kind, held: false });
            }
        }
        candidates.sort_by_key(|candidate| candidate.kind);
        candidates
    }

    /// What a candidate says of a station, if that is worth a try.
    fn lemma(&self, candidate: &Candidate<'a>, station: usize) -> Option<Literal<'a>> {
        let moved = || self.row.moved(candidate.fact.literal, candidate.station, station);
        let is_needed = |constant| self.last_uses.get(constant).is_none_or(|&last| station <= last);
        match candidate.kind {
            Kind::Invariant if !candidate.held && candidate.station != station => None,
            Kind::Invariant | Kind::Goal => candidate.fact.constants.iter().all(is_needed).then(moved),
            Kind::Precondition => {
                let (first, next) = (&self.operands[1], self.operands.get(station + 1)?);
                let mut images: FxHashMap<_, _> = first.iter().copied().zip(next.iter().copied()).collect();
                images.extend(self.row.stations[station].iter().map(|&version| (version, version)));
                (first.len() == next.len()).then(|| self.row.bank.copy_literal(moved(), &mut images))
            }
        }
    }

    /// With the paths and sets of its own station written out, since their names do not move along with the heap.
    fn spelled_out(&self, fact: &Fact<'a>) -> Fact<'a> {
        let (row, definitions) = (self.row, &self.search.encoding.clauses.normalizer.definitions);
        let named = fact.constants.iter().filter(|constant| constant.is_compound());
        let mut images: FxHashMap<_, _> = named.filter_map(|&name| Some((name, definitions.of(name)?))).collect();
        images.retain(|_, term| row.station_of(&row.fact((*term).into())) == row.station_of(fact));
        images.extend(fact.versions.iter().map(|&version| (version, version)));
        row.fact(row.bank.copy_literal(fact.literal, &mut images))
    }

    /// Whether normalization alone gets `lemma` from what is known, as it does when no write touches what it reads.
    fn is_known(&mut self, lemma: Literal<'a>) -> bool {
        let normalizer = &mut self.search.encoding.clauses.normalizer;
        let normal = normalizer.literal(lemma);
        let mut known = self.lemmas.iter().rev().chain(&self.row.facts);
        normal.truth() == Some(true) || known.any(|fact| normalizer.literal(fact.literal) == normal)
    }

    /// Tries to prove `lemma`, or a contradiction, knowing nothing of how station `from` came about.
    fn prove(&mut self, lemma: Option<Literal<'a>>, from: usize, to: usize) -> Result<bool, Fault> {
        let row = self.row;
        let mut premises = self.premises(lemma, from, to);
        let made = if from == to { Vec::new() } else { row.made_by(to) };
        premises.extend(made.iter().filter_map(|name| Some(row.bank.eq(*name, *row.names.get(name)?))));
        let mut atoms = Terms::default();
        for literal in premises.iter().chain(&lemma) {
            visit(literal.atom, |term| {
                let is_atom = term.is_constant() || row.steps.get(&term).is_some_and(|&step| step <= from);
                atoms.extend(is_atom.then_some(term));
                !is_atom
            });
        }
        self.trials.prove(&mut self.search.encoding, &premises, lemma, &atoms)
    }

    /// The facts about two stations, but for those that concern the operands of other steps.
    fn premises(&self, lemma: Option<Literal<'a>>, from: usize, to: usize) -> Vec<Literal<'a>> {
        let row = self.row;
        let mut own = lemma.map_or_else(Terms::default, |lemma| row.fact(lemma).constants);
        own.extend(self.operands.get(from + 1).into_iter().flatten());
        let is_ours = |constant: &Term<'a>| own.contains(constant) || !self.last_uses.contains_key(constant);
        let is_near =
            |version: &Term<'a>| row.stations[from].contains(version) || (from < to && row.steps[version] == to);
        let is_shared =
            |constant: &Term<'a>| self.operands.iter().filter(|step| step.contains(constant)).nth(1).is_some();
        let concerns = |fact: &&Fact<'a>| {
            fact.versions.iter().all(is_near)
                && (lemma.is_none() || fact.constants.iter().all(|constant| is_ours(constant) || is_shared(constant)))
        };
        let earlier = self.lemmas.iter().filter(|lemma| row.station_of(lemma) <= Some(from));
        let mut facts: Vec<&Fact> = earlier.chain(&row.facts).filter(concerns).collect();
        let mut met = own.clone();
        met.extend(facts.iter().filter(|fact| !fact.versions.is_empty()).flat_map(|fact| &fact.constants));
        // What a guard compares an operand with, such as the height, has bounds of its own.
        let guards = facts.iter().filter(|fact| !fact.constants.is_disjoint(&own));
        met.extend(guards.flat_map(|fact| &fact.constants));
        facts.retain(|fact| !fact.versions.is_empty() || !fact.constants.is_disjoint(&met));
        let literals: IndexSet<Literal, FxBuildHasher> = facts.into_iter().map(|fact| fact.literal).collect();
        literals.into_iter().collect()
    }
}
