//! The built-in symbols, with SMT-LIB's chaining and associativity.

use super::Reader;
use crate::ensure;
use crate::error::{Error, Result};
use crate::sexpr::Sexpr;
use crate::signature::{Op, SYMBOLS};
use crate::sum::{Operand, Sum};
use crate::term::Term;

impl Reader {
    /// Applies a built-in name to `operands`, which were read from `written`.
    pub(super) fn builtin(&mut self, name: &str, operands: &[Operand], written: &[Sexpr]) -> Result<Operand> {
        match name {
            "+" | "-" => self.sum(name, operands, written),
            "=" | "distinct" | "<" | "<=" | ">" | ">=" => self.comparisons(name, operands).map(Operand::Term),
            _ => {
                let mut terms = Vec::with_capacity(operands.len());
                for (operand, sexpr) in operands.iter().zip(written) {
                    terms.push(self.only_term(operand).map_err(|error| error.at(&sexpr.span))?);
                }
                self.function(name, &terms).map(Operand::Term)
            }
        }
    }

    fn function(&mut self, name: &str, arguments: &[Term]) -> Result<Term> {
        match (name, arguments) {
            ("and", [_, ..]) => self.terms.apply(Op::And, arguments),
            ("or", [_, ..]) => self.terms.apply(Op::Or, arguments),
            ("ite", [_, _, _]) => self.terms.apply(Op::Ite, arguments),
            ("ite", _) => Err(Error::invalid("`ite` expects a condition and two branches")),
            ("=>", [premises @ .., conclusion]) if !premises.is_empty() => {
                let mut disjuncts = Vec::new();
                for &premise in premises {
                    disjuncts.push(self.terms.apply(Op::Not, &[premise])?);
                }
                disjuncts.push(*conclusion);
                self.terms.apply(Op::Or, &disjuncts)
            }
            ("xor", [first, rest @ ..]) if !rest.is_empty() => rest.iter().try_fold(*first, |left, &right| {
                let opposite = self.terms.apply(Op::Not, &[right])?;
                self.terms.apply(Op::Eq, &[left, opposite])
            }),
            ("and" | "or" | "=>" | "xor", _) => Err(Error::invalid(format!("`{name}` needs more arguments"))),
            _ => {
                let sortless = || Error::invalid("`set.empty` needs its sort, as in `(as set.empty (Set Addr))`");
                let &(_, op, sorts, _) = SYMBOLS.iter().find(|symbol| symbol.0 == name).ok_or_else(sortless)?;
                ensure!(!sorts.is_empty() || arguments.is_empty(), "`{name}` takes no arguments");
                match (op, arguments) {
                    (Op::Union | Op::Inter, [first, rest @ ..]) if !rest.is_empty() => {
                        rest.iter().try_fold(*first, |left, &right| self.terms.apply(op, &[left, right]))
                    }
                    _ => self.terms.apply(op, arguments),
                }
            }
        }
    }

    fn sum(&mut self, name: &str, operands: &[Operand], written: &[Sexpr]) -> Result<Operand> {
        ensure!(!operands.is_empty(), "`{name}` needs more arguments");
        let mut sum = Sum::default();
        for (position, (operand, sexpr)) in operands.iter().zip(written).enumerate() {
            let subtracted = name == "-" && (position > 0 || operands.len() == 1);
            sum.add(if subtracted { -1 } else { 1 }, operand, &self.terms).map_err(|error| error.at(&sexpr.span))?;
        }
        sum.collected(&mut self.terms)
    }

    fn comparisons(&mut self, name: &str, operands: &[Operand]) -> Result<Term> {
        ensure!(operands.len() >= 2, "`{name}` needs at least two arguments");
        let mut conjuncts = Vec::new();
        for (position, left) in operands.iter().enumerate() {
            let partners = if name == "distinct" { operands.len() } else { 1 };
            for right in operands[position + 1..].iter().take(partners) {
                let (op, sides, sign) = match name {
                    "=" => (Op::Eq, [left, right], true),
                    "distinct" => (Op::Eq, [left, right], false),
                    "<=" => (Op::Le, [left, right], true),
                    ">=" => (Op::Le, [right, left], true),
                    ">" => (Op::Le, [left, right], false),
                    _ => (Op::Le, [right, left], false),
                };
                let atom = self.comparison(op, sides).map_err(|error| error.within(format!("in `{name}`")))?;
                conjuncts.push(self.signed(atom, sign)?);
            }
        }
        if let [only] = conjuncts[..] { Ok(only) } else { self.terms.apply(Op::And, &conjuncts) }
    }

    fn comparison(&mut self, op: Op, [left, right]: [&Operand; 2]) -> Result<Term> {
        let sides = match (left, right) {
            (Operand::Term(left), Operand::Term(right)) => [*left, *right],
            _ if self.place.sorts_only => [self.only_term(left)?, self.only_term(right)?],
            _ => {
                self.terms.budget.spend(left.size() + right.size())?;
                let mut difference = Sum::default();
                difference.add(1, left, &self.terms)?;
                difference.add(-1, right, &self.terms)?;
                difference.sides(&mut self.terms)?
            }
        };
        self.terms.apply(op, &sides)
    }
}
