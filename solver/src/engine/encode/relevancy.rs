//! The part of a propositional model that justifies the assertions. The theories look at nothing else.

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;
use tsl_proofs_format::signature::{Op, Sort};

use super::Encoding;
use super::define::{Definition, may_be_definition};
use super::spine::{Read, is_reducible, writes};
use crate::engine::term::{Literal, Table, Term};

#[derive(Default)]
pub struct Relevant<'a> {
    /// The true literals over basic atoms.
    pub facts: Vec<Literal<'a>>,
    /// The scalar terms of these, each after its arguments.
    pub terms: Vec<Term<'a>>,
    /// Universal formulas that hold, and those that fail.
    pub universals: Vec<Term<'a>>,
    pub refuted: Vec<Term<'a>>,
    /// Subjects that fit none of the cases that they have so far.
    pub unreduced: Vec<Literal<'a>>,
    /// Likewise, but what they lack is worth adding only if a model makes them false.
    pub deferred: Vec<Literal<'a>>,
    /// True literals about walks in heaps that have been written to.
    pub later_walks: Vec<Literal<'a>>,
    /// True equalities of compound terms that may be definitions. Any other has been unfolded for good.
    pub(super) equalities: Vec<Term<'a>>,
    /// The constants that these define, for this round.
    pub defined: IndexMap<Term<'a>, Definition<'a>, FxBuildHasher>,
}

/// What is kept from round to round, so that it need not be cleared.
#[derive(Default)]
pub(super) struct Marks {
    round: u32,
    /// The last round in which each term was relevant.
    terms: Table<u32>,
    /// For each duty, a round and how many of its guards were relevant in it.
    guards: Table<(u32, usize)>,
}

struct Marking<'e, 'a> {
    encoding: &'e Encoding<'a>,
    marks: Marks,
    found: Relevant<'a>,
    literals: Vec<Literal<'a>>,
    due: Vec<usize>,
    /// Duties with several true literals wait, since another duty may make one of these relevant anyway.
    choices: Vec<usize>,
}

impl<'a> Encoding<'a> {
    pub fn relevant(&mut self) -> Relevant<'a> {
        let mut marks = std::mem::take(&mut self.relevancy);
        marks.round += 1;
        let due = self.duties.unguarded.iter().rev().copied().collect();
        let (found, literals, choices) = Default::default();
        let mut marking = Marking { encoding: self, marks, found, literals, due, choices };
        for op in [Op::Null, Op::OrdMin, Op::OrdMax] {
            marking.term(self.bank.apply(op, &[]));
        }
        marking.run();
        let Marking { marks, found, .. } = marking;
        self.relevancy = marks;
        found
    }
}

impl<'a> Marking<'_, 'a> {
    fn run(&mut self) {
        let mut chosen = 0;
        loop {
            if let Some(literal) = self.literals.pop() {
                self.literal(literal);
            } else if let Some(duty) = self.due.pop() {
                self.discharge(duty, false);
            } else if let Some(&duty) = self.choices.get(chosen) {
                chosen += 1;
                self.discharge(duty, true);
            } else {
                return;
            }
        }
    }

    fn is_marked(&self, term: Term) -> bool {
        self.marks.terms.get(term.id) == self.marks.round
    }

    fn holds(&self, literal: Literal<'a>) -> bool {
        self.encoding.value(literal) == Some(true)
    }

    fn discharge(&mut self, duty: usize, may_choose: bool) {
        let (mut first, mut count) = (None, 0);
        for &literal in self.encoding.duties.all[duty].clause.iter().filter(|&&literal| self.holds(literal)) {
            if self.is_marked(literal.atom) {
                return;
            }
            (first, count) = (first.or(Some(literal)), count + 1);
        }
        if count == 1 || may_choose { self.literals.extend(first) } else { self.choices.push(duty) }
    }

    /// Marks a term, and says whether it was unmarked.
    fn mark(&mut self, term: Term) -> bool {
        let round = self.marks.round;
        if std::mem::replace(self.marks.terms.at(term.id), round) == round {
            return false;
        }
        for &duty in self.encoding.duties.guarded.peek(term.id).into_iter().flatten() {
            let met = self.marks.guards.at(duty);
            *met = (round, if met.0 == round { met.1 + 1 } else { 1 });
            if met.1 == self.encoding.duties.all[duty].guards.len() {
                self.due.push(duty);
            }
        }
        true
    }

    fn literal(&mut self, literal: Literal<'a>) {
        let Literal { atom, sign } = literal;
        if !self.mark(atom) {
            return;
        }
        match atom.parts() {
            (Op::And | Op::Or | Op::Ite, _) => {}
            (Op::Eq, [left, _]) if left.sort == Sort::Bool => {}
            (Op::Eq, [left, _]) if left.is_compound() && !(sign && may_be_definition(atom)) => {}
            (Op::Eq, sides @ [left, _]) if left.is_compound() => {
                sides.iter().flat_map(|&side| writes(side)).for_each(|write| self.term(write.args[1]));
                self.found.equalities.push(atom);
            }
            (Op::Forall, _) if sign => self.found.universals.push(atom),
            (Op::Forall, _) => self.found.refuted.push(atom),
            (Op::Between, [mem, walk @ ..]) if mem.op == Op::Upd => {
                walk.iter().for_each(|&argument| self.term(argument));
                self.found.later_walks.push(literal);
                self.reduced(literal);
            }
            _ if is_reducible(atom) => self.reduced(literal),
            (_, args) => {
                args.iter().filter(|argument| !argument.is_compound()).for_each(|&argument| self.term(argument));
                self.found.facts.push(literal);
            }
        }
    }

    fn term(&mut self, term: Term<'a>) {
        if !self.mark(term) {
            return;
        }
        if is_reducible(term) {
            self.reduced(term.into());
        } else if let Some(read) = Read::of(term) {
            read.address.into_iter().chain(read.level).for_each(|argument| self.term(argument));
        } else if let (Op::Offset(_), &[base]) = term.parts() {
            self.term(base);
        }
        self.found.terms.push(term);
    }

    fn reduced(&mut self, subject: Literal<'a>) {
        let Some(reduction) = self.encoding.reductions.get(&subject) else { return self.found.unreduced.push(subject) };
        let mut unmet = Vec::new();
        for case in &reduction.cases {
            match case.conditions.iter().find(|&&condition| !self.holds(condition)) {
                Some(&condition) => unmet.push(!condition),
                None => return self.literals.extend(case.conditions.iter().chain([&case.conclusion])),
            }
        }
        if reduction.is_deferred() {
            self.literals.extend(unmet);
            self.found.deferred.push(subject);
        } else {
            self.found.unreduced.push(subject);
        }
    }
}
