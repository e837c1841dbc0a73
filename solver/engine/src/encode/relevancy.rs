//! The part of a propositional model that justifies the assertions. The theories look at nothing else.

use tsl_proofs_format::signature::{Op, Sort};

use super::define::{Defined, may_be_definition};
use super::reduce::Reducer;
use crate::clauses::Clauses;
use crate::term::{Literal, Table, Term, entry_under, for_each_operand, is_reducible, writes};

#[derive(Default)]
pub struct Relevant<'a> {
    /// The true literals over basic atoms.
    pub facts: Vec<Literal<'a>>,
    /// The scalar terms of these, each after its arguments.
    pub terms: Vec<Term<'a>>,
    /// The basic entries of maps that these are or observe.
    pub entries: Vec<Term<'a>>,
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
    pub defined: Defined<'a>,
    /// Compound indices that stand for all those of their sort that no term names.
    pub typical_indices: Vec<Term<'a>>,
    /// Maps that equal a constant map but for some stores, each with the element of that.
    pub defaults: Vec<(Term<'a>, Term<'a>)>,
}

/// What is kept from round to round, so that it need not be cleared.
#[derive(Default)]
pub(super) struct Marks {
    round: u32,
    /// How many lemmas there were in the last round.
    lemmas: Option<usize>,
    /// The last round in which each term was relevant.
    terms: Table<u32>,
    /// For each trigger, a round and how many of its guards were relevant in it.
    guards: Table<(u32, usize)>,
}

struct Marking<'e, 'a> {
    clauses: &'e Clauses<'a>,
    reducer: &'e Reducer<'a>,
    marks: &'e mut Marks,
    found: Relevant<'a>,
    literals: Vec<Literal<'a>>,
    due: Vec<usize>,
    /// Triggers with several true literals wait, since another trigger may make one of these relevant anyway.
    choices: Vec<usize>,
}

impl Marks {
    /// The assumed `literals` are relevant from the start.
    pub fn relevant<'a>(
        &mut self,
        clauses: &Clauses<'a>,
        reducer: &Reducer<'a>,
        literals: Vec<Literal<'a>>,
    ) -> Relevant<'a> {
        self.round += 1;
        let is_second_look = self.lemmas.replace(clauses.lemmas.len()) == Some(clauses.lemmas.len());
        let due = clauses.triggers.unguarded.iter().rev().copied().collect();
        let (found, choices) = Default::default();
        let mut marking = Marking { clauses, reducer, marks: self, found, literals, due, choices };
        for op in [Op::Null, Op::OrdMin, Op::OrdMax] {
            marking.term(clauses.bank.apply(op, &[]));
        }
        marking.run();
        if is_second_look {
            marking.equalities();
            marking.run();
        }
        marking.found
    }
}

impl<'a> Marking<'_, 'a> {
    fn run(&mut self) {
        let mut chosen = 0;
        loop {
            if let Some(literal) = self.literals.pop() {
                self.literal(literal);
            } else if let Some(trigger) = self.due.pop() {
                self.fire(trigger, false);
            } else if let Some(&trigger) = self.choices.get(chosen) {
                chosen += 1;
                self.fire(trigger, true);
            } else {
                return;
            }
        }
    }

    /// Takes every true equality of relevant addresses.
    ///
    /// A round that brings no lemma has met conflicts that the model gets round by such equalities. Left to the theory of
    /// walks, they would come to light a few at a time.
    fn equalities(&mut self) {
        for &atom in &self.clauses.atoms {
            let is_node = |&side: &Term| side.sort == Sort::Addr && self.is_marked(side);
            if atom.op == Op::Eq && atom.args.iter().all(is_node) && self.holds(atom.into()) {
                self.literals.push(atom.into());
            }
        }
    }

    fn is_marked(&self, term: Term) -> bool {
        self.marks.terms.get(term.id) == self.marks.round
    }

    fn holds(&self, literal: Literal<'a>) -> bool {
        self.clauses.value(literal) == Some(true)
    }

    fn fire(&mut self, trigger: usize, may_choose: bool) {
        let (mut first, mut count) = (None, 0);
        for &literal in self.clauses.triggers.all[trigger].clause.iter().filter(|&&literal| self.holds(literal)) {
            if self.is_marked(literal.atom) {
                return;
            }
            (first, count) = (first.or(Some(literal)), count + 1);
        }
        if count == 1 || may_choose { self.literals.extend(first) } else { self.choices.push(trigger) }
    }

    /// Marks a term, and says whether it was unmarked.
    fn mark(&mut self, term: Term) -> bool {
        let round = self.marks.round;
        if std::mem::replace(self.marks.terms.at(term.id), round) == round {
            return false;
        }
        for &trigger in self.clauses.triggers.guarded.peek(term.id).into_iter().flatten() {
            let met = self.marks.guards.at(trigger);
            *met = (round, if met.0 == round { met.1 + 1 } else { 1 });
            if met.1 == self.clauses.triggers.all[trigger].guards.len() {
                self.due.push(trigger);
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
            (Op::Eq, [left, _]) if left.is_compound() && !(sign && may_be_definition(self.clauses.bank, atom)) => {}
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
            _ => {
                self.operands(atom);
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
        } else {
            self.operands(term);
        }
        self.found.terms.push(term);
    }

    /// Marks what a basic term or atom is made of.
    fn operands(&mut self, term: Term<'a>) {
        for_each_operand(term, &mut |operand| {
            if operand.is_scalar() {
                self.term(operand);
            }
        });
        let entry = entry_under(term).filter(|&entry| entry == term || self.mark(entry));
        self.found.entries.extend(entry);
    }

    fn reduced(&mut self, subject: Literal<'a>) {
        let Some(reduction) = self.reducer.of(subject) else { return self.found.unreduced.push(subject) };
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
