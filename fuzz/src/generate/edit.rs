//! Small changes to a problem, of the kind that turns a valid condition into an invalid one.

use tsl_check::Sort;

use super::terms::Grammar;
use crate::expr::{Expr, not, word};
use crate::problem::Problem;
use crate::random::Random;
use crate::signature::{sort_of, subterms};

pub struct Edit {
    /// It has as many assertions as before, so that a certificate's numbers still fit.
    pub problem: Problem,
    pub old: Expr,
    pub new: Expr,
}

/// Drops the assertion at `index`, denies it, or changes one of its terms.
pub fn edit(random: &mut Random, problem: &Problem, index: usize) -> Edit {
    let formula = &problem.assertions[index];
    let (old, new) = match random.below(10) {
        0..3 => (formula, word("true")),
        3 => (formula, not(formula.clone())),
        _ => change_a_term(random, problem, formula).unwrap_or((formula, word("true"))),
    };
    Edit { problem: problem.with_assertion(index, formula.with(old, &new)), old: old.clone(), new }
}

fn change_a_term<'a>(random: &mut Random, problem: &Problem, formula: &'a Expr) -> Option<(&'a Expr, Expr)> {
    // A sum takes numerals and a difference is compared with one, so what they touch is left alone.
    let is_sum = |term: &Expr| matches!(term.call(), Some(("+" | "-", _)));
    let sums = formula.parts().filter(|part| is_sum(part) || part.items().iter().any(|item| item.mentions("-")));
    let fixed: Vec<&Expr> = sums.flat_map(Expr::items).filter(|item| item.number().is_some()).collect();
    let mut places = subterms(formula, &problem.constants);
    places.retain(|(term, _)| !fixed.iter().any(|other| std::ptr::eq(*term, *other)));
    let (old, scope) = random.any(places)?;
    let new = match sort_of(old, &scope)? {
        Sort::Bool if random.percent(60) => not(old.clone()),
        sort => {
            let depth = random.pick(&[0, 0, 1]);
            Grammar::new(random, &scope).term(random, sort, depth)
        }
    };
    (new != *old).then_some((old, new))
}
