//! First choices for the next propositional model, taken from the last interpretation.
//!
//! The closer the two are, the fewer rounds go on mending atoms that were merely guessed.

use rustc_hash::FxHashMap;
use tsl_proofs_format::signature::{Op, Sort};

use super::Encoding;
use crate::engine::term::{Literal, Term};

/// Whether an interpretation settles `atom` with no search.
pub fn is_simple(atom: Term) -> bool {
    match atom.parts() {
        (Op::Eq, [left, _]) => left.sort != Sort::Bool && !left.is_compound(),
        (op, _) => !matches!(op, Op::And | Op::Or | Op::Ite | Op::Forall),
    }
}

impl<'a> Encoding<'a> {
    /// Prefers the `truths` of simple atoms, and for the atoms from `first` on what follows from them.
    pub fn follow(&mut self, first: usize, mut truths: FxHashMap<Term<'a>, bool>) {
        for index in first..self.atoms.len() {
            let truth = self.truth(self.atoms[index].into(), &mut truths);
            let lit = self.lit(Literal { atom: self.atoms[index], sign: truth });
            self.sat.prefer(lit);
        }
    }

    fn truth(&mut self, literal: Literal<'a>, truths: &mut FxHashMap<Term<'a>, bool>) -> bool {
        let Literal { atom, sign } = self.normalizer.literal(literal);
        let truth = truths.get(&atom).copied().unwrap_or_else(|| {
            let mut part = |formula: &Term<'a>| self.truth((*formula).into(), truths);
            match atom.parts() {
                (Op::And, parts) => parts.iter().all(part),
                (Op::Or, parts) => parts.iter().any(part),
                (Op::Ite, [test, yes, no]) => {
                    if part(test) {
                        part(yes)
                    } else {
                        part(no)
                    }
                }
                (Op::Eq, [left, right]) if left.sort == Sort::Bool => part(left) == part(right),
                _ => self.value(atom.into()).unwrap_or(atom.op == Op::Forall),
            }
        });
        truths.insert(atom, truth);
        truth == sign
    }
}
