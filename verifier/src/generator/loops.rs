//! Loops: their invariants, by induction on the iterations, and their measures.

use indexmap::IndexMap;

use super::Generator;
use super::path::Path;
use crate::condition::{Claim, Role};
use crate::diagnostic::{Diagnostic, Result, Span};
use crate::effects;
use crate::program::{Expr, HEAP, Loop};
use crate::scope::Scope;
use crate::term::{Node, Term};
use crate::theory::{Op, Type};

impl<'p> Generator<'p> {
    /// The paths that leave the loop.
    pub(super) fn repeat(&mut self, repeated: &'p Loop, mut path: Path, place: Span) -> Result<Vec<Path>> {
        let Loop { test, invariants, measure, body } = repeated;
        let first = self.conditions.len();
        self.check_all(Role::LoopEntry, invariants, &self.scope(&path), &path, place)?;

        let assigned = effects::assigned(body, &self.program.procedures);
        self.forget(&assigned, &mut path);
        if assigned.contains(&HEAP) {
            self.drop_lost_heaps(&mut path);
        }
        path.restart_trace(format!("at the head of the loop on line {}", self.program.line(place)));
        if !self.atomic {
            self.assume_invariants(&mut path)?;
        }
        let head = self.scope(&path);
        self.assume_all(&head, invariants, &mut path)?;
        if let [top, .., bottom] | [top @ bottom] = &invariants[..] {
            let complaint = Diagnostic::new(top.span.to(bottom.span), "the invariants of this loop are contradictory")
                .note("no state at the loop satisfies them all, so they would prove anything");
            self.premise(complaint, &path, Some(first..self.conditions.len()));
        }

        let [inside, outside] = self.branch(test, path, place)?;
        let outer_breaks = std::mem::take(&mut self.breaks);
        for end in inside.map(|start| self.block(body, start)).transpose()?.unwrap_or_default() {
            let scope = self.scope(&end);
            self.check_all(Role::LoopKept, invariants, &scope, &end, place)?;
            if let [top, .., bottom] | [top @ bottom] = &measure[..] {
                let goal = self.decreased(measure, &head, &scope)?;
                self.emit(Claim::Decreases(top.span.to(bottom.span)), &goal, &scope, &end, place)?;
            }
        }
        let mut exits = std::mem::replace(&mut self.breaks, outer_breaks);
        exits.iter_mut().for_each(|exit| exit.leave_block(&head.now));
        exits.extend(outside);
        Ok(exits)
    }

    /// The lexicographic order. An integer counts only while it is not negative, and every set is finite.
    fn decreased(&mut self, measure: &[Expr], before: &Scope<'p>, after: &Scope<'p>) -> Result<Term> {
        let [part, rest @ ..] = measure else { return Ok(Term::truth(false)) };
        let (old, new) = (self.term(before, part)?, self.term(after, part)?);
        let smaller = if part.ty == Type::Int {
            check_comparable(&old, &new, part.span)?;
            [old.not_negative(), Term::formula(Op::Less, [new.clone(), old.clone()])]
        } else {
            let subset = |small: &Term, large: &Term| Term::formula(Op::Subset, [small.clone(), large.clone()]);
            [subset(&new, &old), subset(&old, &new).negated()]
        };
        let tied = [new.equals(&old), self.decreased(rest, before, after)?];
        Ok(Term::formula(Op::Or, [smaller, tied].map(|parts| Term::formula(Op::And, parts))))
    }
}

fn check_comparable(old: &Term, new: &Term, span: Span) -> Result<()> {
    fn collect<'t>(term: &'t Term, sign: i32, coefficients: &mut IndexMap<&'t Term, i32>) {
        match term.node() {
            Node::Number(_) => {}
            Node::Apply(op @ (Op::Plus | Op::Minus), operands) => {
                collect(&operands[0], sign, coefficients);
                collect(&operands[1], if *op == Op::Plus { sign } else { -sign }, coefficients);
            }
            _ => *coefficients.entry(term).or_default() += sign,
        }
    }
    let mut coefficients = IndexMap::new();
    collect(old, 1, &mut coefficients);
    collect(new, -1, &mut coefficients);
    let total = |sign: i32| coefficients.values().map(|coefficient| (sign * coefficient).max(0)).sum::<i32>();
    if total(1) <= 1 && total(-1) <= 1 {
        return Ok(());
    }
    let error = Diagnostic::new(span, "this is beyond difference arithmetic");
    error.note("in a measure `x - y`, an iteration may change one of the two only by a numeral").fail()
}
