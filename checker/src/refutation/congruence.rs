//! Equality lemmas. The step lists every use of congruence, so nothing is searched for.

use tsl_proofs_format::ensure;
use tsl_proofs_format::error::Result;
use tsl_proofs_format::hash::{Map, Set};
use tsl_proofs_format::signature::Op;
use tsl_proofs_format::term::{Term, Terms};

/// Classes of terms that are known to be equal.
#[derive(Default)]
struct Classes(Map<Term, Term>);

impl Classes {
    fn find(&mut self, term: Term) -> Term {
        let mut root = term;
        while let Some(&parent) = self.0.get(&root) {
            root = parent;
        }
        let mut passed = term;
        while passed != root {
            passed = self.0.insert(passed, root).unwrap_or(root);
        }
        root
    }

    fn same(&mut self, left: Term, right: Term) -> bool {
        self.find(left) == self.find(right)
    }

    fn all_same(&mut self, these: &[Term], those: &[Term]) -> bool {
        these.len() == those.len() && these.iter().zip(those).all(|(&this, &that)| self.same(this, that))
    }

    fn merge(&mut self, left: Term, right: Term) {
        let (left, right) = (self.find(left), self.find(right));
        if left != right {
            self.0.insert(left, right);
        }
    }
}

pub(super) fn check(clause: &[Term], pairs: &[(Term, Term)], terms: &mut Terms) -> Result<()> {
    let mut classes = Classes::default();
    let (mut true_atoms, mut false_atoms) = (Vec::new(), Vec::new());
    for &literal in clause {
        let (atom, sign) = terms.atom_and_sign(literal);
        if sign { &mut false_atoms } else { &mut true_atoms }.push(atom);
    }
    for &atom in &true_atoms {
        if let (Op::Eq, &[left, right]) = terms.parts(atom) {
            classes.merge(left, right);
        }
    }
    for (position, &(left, right)) in pairs.iter().enumerate() {
        terms.budget.spend(terms.parts(left).1.len())?;
        let ((op, these), (other, those)) = (terms.parts(left), terms.parts(right));
        // `=` has no direction, so the order in which its sides are stored must not matter.
        let congruent = op == other
            && (classes.all_same(these, those) || (op == Op::Eq && classes.all_same(these, &[those[1], those[0]])));
        ensure!(congruent, "pair {} is not one symbol applied to equal arguments", position + 1);
        classes.merge(left, right);
    }
    let true_classes: Set<Term> = true_atoms.iter().map(|&atom| classes.find(atom)).collect();
    let contradicted = |&atom: &Term| {
        true_classes.contains(&classes.find(atom))
            || matches!(terms.parts(atom), (Op::Eq, &[left, right]) if classes.same(left, right))
    };
    ensure!(false_atoms.iter().any(contradicted), "the equalities contradict no literal");
    Ok(())
}
