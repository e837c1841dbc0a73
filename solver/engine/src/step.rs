//! The steps of a certificate that cite no other step.

use rustc_hash::FxHashMap;

use crate::term::{Bank, Literal, Term};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Reason<'a> {
    /// Numbered from 1.
    Assertion(usize),
    Boolean(Term<'a>),
    Ite(Term<'a>),
    Witness(Term<'a>),
    Rule(&'static str, &'a [Term<'a>]),
    Instance(Term<'a>, &'a [Term<'a>]),
    /// A congruence that takes a term to its normal form.
    Rewrite,
    /// Its pairs are worked out only if the refutation needs it.
    Congruence,
    Antisymmetry(Term<'a>, Term<'a>),
    Order(&'a [Literal<'a>]),
    Cycle(&'a [Literal<'a>]),
    /// Multiples of comparisons, each written as in a cycle.
    Farkas(&'a [(i128, Literal<'a>)]),
    Quotient(Term<'a>),
    /// Sums would prove it, but their numbers are past the limits of a certificate.
    TooLarge,
    Slots,
    /// The case assumes it.
    Assumed,
    /// It follows by unit propagation from the steps of its lemma that stand before it.
    Learned,
    /// The clause that a case yields.
    Case,
}

#[derive(Clone, Copy)]
pub struct Step<'a> {
    pub clause: &'a [Literal<'a>],
    pub reason: Reason<'a>,
}

/// The literals without repeats, or nothing if two of them are opposite.
pub fn clause_of<'a>(literals: impl IntoIterator<Item = Literal<'a>>) -> Option<Vec<Literal<'a>>> {
    let literals = Vec::from_iter(literals);
    let is_new = |position: usize| literals[..position].iter().all(|other| other.atom != literals[position].atom);
    // Most clauses are short and have no repeat, and then need no sorting.
    if literals.len() <= 8 && (1..literals.len()).all(is_new) {
        return Some(literals);
    }
    let mut numbered: Vec<(usize, Literal)> = literals.into_iter().enumerate().collect();
    numbered.sort_unstable_by_key(|&(position, literal)| (literal.index(), position));
    numbered.dedup_by_key(|(_, literal)| literal.index());
    if numbered.windows(2).any(|pair| pair[0].1.atom == pair[1].1.atom) {
        return None;
    }
    numbered.sort_unstable_by_key(|&(position, _)| position);
    Some(numbered.into_iter().map(|(_, literal)| literal).collect())
}

impl<'a> Bank<'a> {
    /// A step, unless its clause is a tautology and needs none.
    pub fn step(&self, literals: impl IntoIterator<Item = Literal<'a>>, reason: Reason<'a>) -> Option<Step<'a>> {
        Some(Step { clause: self.keep(&clause_of(literals)?), reason })
    }

    pub fn rule(&self, name: &'static str, values: &[Term<'a>]) -> Reason<'a> {
        Reason::Rule(name, self.keep(values))
    }

    /// As [`Self::copy`], for a reason.
    pub fn copy_reason<'s>(&self, reason: Reason<'s>, images: &mut FxHashMap<Term<'s>, Term<'a>>) -> Reason<'a> {
        let terms = |terms: &[Term<'s>], images: &mut _| {
            self.keep(&Vec::from_iter(terms.iter().map(|&term| self.copy(term, images))))
        };
        let links = |links: &[Literal<'s>], images: &mut _| {
            self.keep(&Vec::from_iter(links.iter().map(|&link| self.copy_literal(link, images))))
        };
        match reason {
            Reason::Assertion(number) => Reason::Assertion(number),
            Reason::Boolean(formula) => Reason::Boolean(self.copy(formula, images)),
            Reason::Ite(term) => Reason::Ite(self.copy(term, images)),
            Reason::Witness(forall) => Reason::Witness(self.copy(forall, images)),
            Reason::Rule(name, values) => Reason::Rule(name, terms(values, images)),
            Reason::Instance(forall, values) => Reason::Instance(self.copy(forall, images), terms(values, images)),
            Reason::Rewrite => Reason::Rewrite,
            Reason::Congruence => Reason::Congruence,
            Reason::Antisymmetry(left, right) => {
                Reason::Antisymmetry(self.copy(left, images), self.copy(right, images))
            }
            Reason::Order(cycle) => Reason::Order(links(cycle, images)),
            Reason::Cycle(cycle) => Reason::Cycle(links(cycle, images)),
            Reason::Farkas(sum) => {
                let items = sum.iter().map(|&(factor, link)| (factor, self.copy_literal(link, images)));
                Reason::Farkas(self.keep(&Vec::from_iter(items)))
            }
            Reason::Quotient(term) => Reason::Quotient(self.copy(term, images)),
            Reason::TooLarge => Reason::TooLarge,
            Reason::Slots => Reason::Slots,
            Reason::Learned => Reason::Learned,
            Reason::Assumed => Reason::Assumed,
            Reason::Case => Reason::Case,
        }
    }

    /// Two terms are equal if neither is above the other.
    pub fn antisymmetry(&self, left: Term<'a>, right: Term<'a>) -> ([Literal<'a>; 3], Reason<'a>) {
        ([self.eq(left, right), self.lt(left, right), self.lt(right, left)], Reason::Antisymmetry(left, right))
    }
}
