//! Which variables code reads, and which it may assign. Loops and calls forget exactly the latter.

use std::collections::BTreeSet;

use crate::program::{Expr, ExprKind, HEAP, Loop, Procedure, Statement, StatementKind, Target, VariableId};

pub(crate) fn read(expr: &Expr) -> BTreeSet<VariableId> {
    match &*expr.kind {
        ExprKind::Variable(id) => [*id].into(),
        ExprKind::Number(_) => BTreeSet::new(),
        ExprKind::Apply(_, operands) => operands.iter().flat_map(read).collect(),
        ExprKind::Predicate(predicate, operands) => {
            operands.iter().flat_map(read).chain(predicate.reads.clone()).collect()
        }
        ExprKind::Quantified(_, _, inner) | ExprKind::Old(inner) => read(inner),
    }
}

pub(crate) fn assigned(block: &[Statement], procedures: &[Procedure]) -> BTreeSet<VariableId> {
    let mut found = BTreeSet::new();
    for statement in block {
        match &statement.kind {
            StatementKind::Assign(Target::Variable(id) | Target::Element { array: id, .. }, _) => found.extend([id]),
            StatementKind::Assign(Target::Field { .. } | Target::Link { .. }, _) => found.extend([HEAP]),
            StatementKind::New(id, _) => found.extend([HEAP, *id]),
            StatementKind::Call { callee, targets, .. } => {
                found.extend(procedures[*callee].modifies.iter().chain(targets));
            }
            StatementKind::Atomic(body) | StatementKind::While(Loop { body, .. }) => {
                found.extend(assigned(body, procedures))
            }
            StatementKind::If { then, otherwise, .. } => {
                found.extend(assigned(then, procedures));
                found.extend(assigned(otherwise, procedures));
            }
            // `return` assigns the results, but no later iteration sees that.
            StatementKind::Return(_) | StatementKind::Break | StatementKind::Assert(_) | StatementKind::Assume(_) => {}
        }
    }
    found
}

/// Fills in each procedure's `modifies`. Procedures may be recursive, so this is a least fixed point.
pub(crate) fn infer_frames(procedures: &mut [Procedure], global_count: usize) {
    let mut grown = true;
    while std::mem::take(&mut grown) {
        for index in 0..procedures.len() {
            let mut modifies = assigned(&procedures[index].body, procedures);
            modifies.retain(|id| id.0 < global_count);
            grown |= modifies != procedures[index].modifies;
            procedures[index].modifies = modifies;
        }
    }
}
