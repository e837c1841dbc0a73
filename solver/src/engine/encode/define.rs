//! True equalities of compound terms, taken as definitions for one round wherever they can be.
//!
//! Whatever is observed of a defined constant is observed of its definition too, and the model then holds the equality
//! by construction. Extensionality would need a round of instances for each way in which two sides can differ.

use tsl_proofs_format::signature::{Op, Sort};

use super::spine::{replace, writes};
use super::{Encoding, Relevant, root};
use crate::engine::normalize::mentions;
use crate::engine::step::Reason;
use crate::engine::term::{Literal, Term};

pub struct Definition<'a> {
    /// The constant has the value of this term, but for its own cells at the `exceptions`.
    pub source: Term<'a>,
    pub exceptions: Vec<Term<'a>>,
    /// A term that the constant equals, by congruence from the premises.
    image: Term<'a>,
    premises: Vec<Literal<'a>>,
}

/// Whether a true equality of compound terms can be a definition in some round.
pub(super) fn may_be_definition(equality: Term) -> bool {
    equality.args.iter().any(|side| side.is_constant() || side.sort == Sort::Mem)
}

/// The heap under all the writes.
fn origin(mem: Term<'_>) -> Term<'_> {
    writes(mem).last().map_or(mem, |write| write.args[0])
}

impl<'a> Encoding<'a> {
    pub fn define(&mut self, relevant: &mut Relevant<'a>) {
        let mut equalities = std::mem::take(&mut relevant.equalities);
        // An equality of two constants can define either, so it goes last.
        equalities.sort_by_key(|equality| equality.args.iter().all(|side| side.is_constant()));
        equalities.retain(|&equality| !self.define_outright(equality, relevant));
        for equality in equalities {
            if equality.args[0].sort != Sort::Mem || !self.define_by_origins(equality, relevant) {
                self.extensionality(equality.into());
            }
        }
        if relevant.defined.is_empty() {
            return;
        }
        for subject in relevant.facts.iter().copied().chain(relevant.terms.iter().map(|&term| term.into())) {
            let constant = root(subject.atom);
            if let Some(Definition { image, premises, .. }) = relevant.defined.get(&constant) {
                let (premise, conclusion) = self.carried(subject, replace(self.bank, subject.atom, constant, *image));
                let premises: Vec<Literal> = premise.into_iter().chain(premises.iter().copied()).collect();
                self.infer(&premises, &[conclusion], Reason::Congruence, &[subject.atom]);
            }
        }
    }

    fn may_define(&self, constant: Term<'a>, source: Term<'a>, relevant: &Relevant<'a>) -> bool {
        let known =
            |constant| self.normalizer.definitions.of(constant).or(relevant.defined.get(&constant).map(|it| it.source));
        constant.is_constant() && known(constant).is_none() && !mentions(source, |other| other == constant, known)
    }

    fn define_outright(&mut self, equality: Term<'a>, relevant: &mut Relevant<'a>) -> bool {
        let (left, right) = (equality.args[0], equality.args[1]);
        let found =
            [(right, left), (left, right)].into_iter().find(|&(side, other)| self.may_define(side, other, relevant));
        let Some((constant, source)) = found else { return false };
        let definition = Definition { source, exceptions: Vec::new(), image: source, premises: vec![equality.into()] };
        relevant.defined.insert(constant, definition);
        true
    }

    /// Two heaps are equal if they agree where either was written, and their origins agree everywhere else.
    fn define_by_origins(&mut self, equality: Term<'a>, relevant: &mut Relevant<'a>) -> bool {
        let (bank, left, right) = (self.bank, equality.args[0], equality.args[1]);
        let exceptions: Vec<Term> = writes(left).chain(writes(right)).map(|write| write.args[1]).collect();
        for &address in &exceptions {
            let cells = [left, right].map(|side| bank.apply(Op::Rd, &[side, address]));
            self.infer(&[equality.into()], &[bank.eq(cells[0], cells[1])], Reason::Congruence, &[]);
        }
        let fits = |&(side, other): &(Term<'a>, Term<'a>)| self.may_define(origin(side), origin(other), relevant);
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
        relevant.defined.insert(origin(side), Definition { source: origin(other), exceptions, image, premises });
        true
    }
}
