//! Which assertions a refutation uses, and what they are called.

use std::collections::BTreeSet;

use tsl_proofs_format::certificate::{Reason, Refutation};
use tsl_proofs_format::sexpr::{Kind, Sexpr};

/// The assertions that a refutation cites, by their index in its problem.
pub fn used_assertions(refutation: &Refutation) -> BTreeSet<usize> {
    let reasons = refutation.normalization.iter().map(|step| &step.reason);
    reasons
        .filter_map(|reason| if let Reason::Assertion(number) = reason { number.checked_sub(1) } else { None })
        .collect()
}

/// The body of an annotated term, and the names that its attributes give it.
fn annotation(term: &Sexpr) -> Option<(&Sexpr, impl Iterator<Item = &str>)> {
    let Kind::List(items) = &term.kind else { return None };
    let [head, body, attributes @ ..] = &items[..] else { return None };
    let names = attributes.windows(2).filter(|pair| pair[0].is(":named")).filter_map(|pair| pair[1].symbol().ok());
    head.is("!").then_some((body, names))
}

/// The names that an `assert` gives its whole formula. Any other command has none.
pub fn assertion_names(command: &Sexpr) -> Vec<&str> {
    let Ok(("assert", [formula])) = command.call() else { return Vec::new() };
    let (mut formula, mut all) = (formula, Vec::new());
    while let Some((body, names)) = annotation(formula) {
        all.extend(names);
        formula = body;
    }
    all
}

/// Adds every name that is given to a term in `expression`.
pub fn collect_names<'a>(expression: &'a Sexpr, all: &mut Vec<&'a str>) {
    if let Some((body, names)) = annotation(expression) {
        collect_names(body, all);
        all.extend(names);
    } else if let Kind::List(items) = &expression.kind {
        items.iter().for_each(|item| collect_names(item, all));
    }
}
