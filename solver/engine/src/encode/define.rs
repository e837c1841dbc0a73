//! True equalities of compound terms, taken as definitions for one round wherever they can be.
//!
//! Whatever is observed of a defined constant is observed of its definition too, and the model then holds the equality
//! by construction. Extensionality would need a round of instances for each way in which two sides can differ.

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashSet};
use tsl_proofs_format::signature::{Op, Sort};

use super::extensionality::extensionality;
use super::quantifiers::Quantifiers;
use super::reduce::carried;
use crate::clauses::Clauses;
use crate::normalize::mentions;
use crate::step::Reason;
use crate::term::{Bank, Literal, Term, operands, replace, root, writes};

pub struct Definition<'a> {
    /// The constant has the value of this term, but for its own cells at the `exceptions`.
    pub source: Term<'a>,
    pub exceptions: Vec<Term<'a>>,
    /// A term that the constant equals, by congruence from the premises.
    image: Term<'a>,
    premises: Vec<Literal<'a>>,
}

/// Whether a true equality of compound terms is looked at in each round: it can be a definition, or needs [`Definer::spread`].
pub(super) fn may_be_definition(bank: &Bank, equality: Term) -> bool {
    equality.args.iter().any(|side| side.is_constant() || side.sort == Sort::Mem)
        || compound_index(bank, equality).is_some()
}

/// The sort of the indices of two maps that are equated, if it is compound.
fn compound_index(bank: &Bank, equality: Term) -> Option<Sort> {
    bank.sorts.borrow().map_parts(equality.args[0].sort).map(|parts| parts.0).filter(|index| index.is_compound())
}

/// The heap under all the writes.
fn origin(mem: Term<'_>) -> Term<'_> {
    writes(mem).last().map_or(mem, |write| write.args[0])
}

/// The constants that are defined, for one round.
pub type Defined<'a> = IndexMap<Term<'a>, Definition<'a>, FxBuildHasher>;

pub(super) struct Definer<'c, 'a> {
    pub clauses: &'c mut Clauses<'a>,
    pub defined: &'c mut Defined<'a>,
    pub quantifiers: &'c mut Quantifiers<'a>,
    pub entries: &'c [Term<'a>],
    pub typical_indices: &'c mut Vec<Term<'a>>,
    pub defaults: &'c mut Vec<(Term<'a>, Term<'a>)>,
}

impl<'a> Definer<'_, 'a> {
    /// Takes what it can of `equalities` as definitions, and carries the `subjects` that observe one over to it.
    pub fn define(mut self, mut equalities: Vec<Term<'a>>, subjects: impl Iterator<Item = Literal<'a>>) {
        // An equality of two constants can define either, so it goes last.
        equalities.sort_by_key(|equality| equality.args.iter().all(|side| side.is_constant()));
        equalities.retain(|&equality| !self.define_outright(equality));
        for equality in equalities {
            if let Some(index) = compound_index(self.clauses.bank, equality) {
                self.spread(equality, index);
            } else if equality.args[0].sort != Sort::Mem || !self.define_by_origins(equality) {
                extensionality(self.clauses, equality.into());
            }
        }
        if self.defined.is_empty() {
            return;
        }
        for subject in subjects {
            let constant = root(subject.atom);
            if let Some(Definition { image, premises, .. }) = self.defined.get(&constant) {
                let (premise, conclusion) =
                    carried(self.clauses.bank, subject, replace(self.clauses.bank, subject.atom, constant, *image));
                let premises: Vec<Literal> = premise.into_iter().chain(premises.iter().copied()).collect();
                self.clauses.infer(&premises, &[conclusion], Reason::Congruence, &[subject.atom]);
            }
        }
    }

    /// No model offers terms for a compound variable. So maps agree, one lemma at a time, wherever any is read or written.
    fn spread(&mut self, equality: Term<'a>, index: Sort) {
        let (bank, mut seen) = (self.clauses.bank, FxHashSet::default());
        self.quantifiers.name_a_member(bank, index);
        let typical = self.quantifiers.members[&index];
        let (mut indices, mut written) = (vec![typical], Vec::new());
        let mut pending = [self.entries, &[equality]].concat();
        while let Some(term) = pending.pop() {
            if term.is_closed() && seen.insert(term) {
                indices.extend(matches!(term.op, Op::Select | Op::Store).then(|| term.args[1]));
                written.extend((term.op == Op::Store && term.args[1].sort == index).then(|| term.args[1]));
                pending.extend(term.args.iter().copied().chain(self.definition(term)));
            }
        }
        // One default suits all maps, unless a constant map has another. Then it is what they hold where none is written.
        if seen.iter().any(|term| matches!(term.op, Op::ConstMap(sort) if sort == equality.args[0].sort)) {
            self.typical_indices.push(typical);
            written.into_iter().for_each(|index| self.clauses.prefer(!bank.eq(typical, index)));
            let [left, right] = [0, 1].map(|side| self.unwritten(equality.args[side]));
            let pairs = [(left, right), (right, left)].into_iter();
            self.defaults
                .extend(pairs.filter(|pair| matches!(pair.1.op, Op::ConstMap(_))).map(|(map, it)| (map, it.args[0])));
        }
        for index in indices.into_iter().filter(|term| term.sort == index) {
            let [left, right] = [0, 1].map(|side| bank.apply(Op::Select, &[equality.args[side], index]));
            self.clauses.infer(&[equality.into()], &[bank.eq(left, right)], Reason::Congruence, &[]);
        }
    }

    /// The map under all the stores and definitions.
    fn unwritten(&self, map: Term<'a>) -> Term<'a> {
        let under = if map.op == Op::Store { Some(map.args[0]) } else { self.definition(map) };
        under.map_or(map, |under| self.unwritten(under))
    }

    fn definition(&self, constant: Term<'a>) -> Option<Term<'a>> {
        self.clauses.normalizer.definitions.of(constant).or(self.defined.get(&constant).map(|it| it.source))
    }

    fn may_define(&self, constant: Term<'a>, source: Term<'a>) -> bool {
        let known = |constant| self.definition(constant);
        constant.is_constant() && known(constant).is_none() && !mentions(source, |other| other == constant, known)
    }

    /// Whether the value of `constant` could decide at which place `source` is read, by being an index of that place.
    fn is_own_index(&self, constant: Term<'a>, source: Term<'a>) -> bool {
        let indices = |term| operands(term).into_iter().filter(|index| index.is_compound());
        let is_used = |index| mentions(index, |other| other == constant, |other| self.definition(other));
        source.op == Op::Select
            && indices(source).next().is_some()
            && self.entries.iter().any(|&entry| indices(entry).any(is_used))
    }

    fn define_outright(&mut self, equality: Term<'a>) -> bool {
        let (left, right) = (equality.args[0], equality.args[1]);
        let found = [(right, left), (left, right)]
            .into_iter()
            .find(|&(side, other)| self.may_define(side, other) && !self.is_own_index(side, other));
        let Some((constant, source)) = found else { return false };
        let definition = Definition { source, exceptions: Vec::new(), image: source, premises: vec![equality.into()] };
        self.defined.insert(constant, definition);
        true
    }

    /// Two heaps are equal if they agree where either was written, and their origins agree everywhere else.
    fn define_by_origins(&mut self, equality: Term<'a>) -> bool {
        let (bank, left, right) = (self.clauses.bank, equality.args[0], equality.args[1]);
        let exceptions: Vec<Term> = writes(left).chain(writes(right)).map(|write| write.args[1]).collect();
        for &address in &exceptions {
            let cells = [left, right].map(|side| bank.apply(Op::Rd, &[side, address]));
            self.clauses.infer(&[equality.into()], &[bank.eq(cells[0], cells[1])], Reason::Congruence, &[]);
        }
        let fits = |&(side, other): &(Term<'a>, Term<'a>)| self.may_define(origin(side), origin(other));
        let Some((side, other)) = [(right, left), (left, right)].into_iter().find(fits) else {
            return origin(left) == origin(right);
        };
        // Undoing the writes of one side on the other gives the first side's origin.
        let (mut image, mut premises) = (other, vec![equality.into()]);
        for write in writes(side) {
            let undo = |mem| bank.apply(Op::Upd, &[mem, write.args[1], bank.apply(Op::Rd, &write.args[..2])]);
            premises.push(bank.eq(undo(write), write.args[0]));
            image = undo(image);
        }
        self.defined.insert(origin(side), Definition { source: origin(other), exceptions, image, premises });
        true
    }
}
