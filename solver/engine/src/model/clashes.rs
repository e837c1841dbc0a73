//! What the classes cannot see: two entries of a map that are at one place, and have different values.
//!
//! A compound term has no class. So a compound index gets its value here, and a compound entry is compared here.

use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxBuildHasher, FxHashMap};
use tsl_proofs_format::signature::{Op, Sort};

use super::{Evaluator, Memory, Model};
use crate::clauses::{Clauses, Retention};
use crate::encode::Relevant;
use crate::normalize::Definitions;
use crate::step::Reason;
use crate::term::{Literal, Term, access_path, entry_under, operands, replace};
use crate::theory::Solution;

/// An index may read the very map that it indexes. Each pass settles one more level of that.
const PASSES: usize = 64;

/// A compound index, and a relevant entry whose place depends on it.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Index<'a> {
    term: Term<'a>,
    entry: Term<'a>,
}

/// Gives the compound indices their values, and adds lemmas for the entries that clash at these.
pub fn settle_indices<'a>(
    solution: &mut Solution<'a>,
    relevant: &Relevant<'a>,
    clauses: &mut Clauses<'a>,
    memory: &mut Memory<'a>,
) {
    let indices = compound_indices(relevant, &clauses.normalizer.definitions);
    // The classes settle everything else.
    if indices.is_empty() && !relevant.entries.iter().any(|entry| matches!(entry.sort, Sort::Mem | Sort::Path)) {
        return;
    }
    let mut stand_ins = FxHashMap::default();
    let (mut decided, mut meetings) = (0, IndexSet::<_, FxBuildHasher>::default());
    loop {
        let is_settled = (0..PASSES.min(indices.len() + 2)).any(|_| {
            let model = Model::new(solution, relevant);
            let mut evaluator = Evaluator::new(&model, &clauses.normalizer.definitions, memory);
            // Otherwise, in `m[f(m)]`, each new value of `m` would lose the entry of `f`.
            evaluator.is_settling = true;
            let (mut values, mut first) = (IndexMap::default(), FxHashMap::default());
            for &index in &indices {
                let value = stand_ins
                    .get(&index.term)
                    .map_or_else(|| evaluator.value(index.term), |it| Clone::clone(&values[it]));
                meetings.insert([*first.entry((index.term.sort, value.clone())).or_insert(index), index]);
                values.insert(index.term, value);
            }
            std::mem::replace(&mut solution.indices, values) == solution.indices
        });
        if is_settled || decided == meetings.len() {
            break;
        }
        // Two indices may be equal just when they are taken to differ. Then the propositional layer decides.
        for &[earlier, later] in meetings[decided..].iter().filter(|[earlier, later]| earlier.term != later.term) {
            if clauses.decide(clauses.bank.eq(earlier.term, later.term), &[earlier.entry, later.entry]) == Some(true) {
                stand_ins.insert(later.term, earlier.term);
            }
        }
        decided = meetings.len();
    }
    carry_over(&clashes(&Model::new(solution, relevant)), relevant, clauses);
}

/// Each comes once, and after those that its value depends on.
fn compound_indices<'a>(relevant: &Relevant<'a>, definitions: &Definitions<'a>) -> Vec<Index<'a>> {
    let is_at_compound = |read: &Term| read.op == Op::Select && read.args[1].is_compound() && read.is_closed();
    let (mut finished, mut entries) = (IndexSet::<Term, FxBuildHasher>::default(), FxHashMap::default());
    for &entry in &relevant.entries {
        let mut pending = Vec::from_iter(access_path(entry).filter(is_at_compound).map(|read| (read, false)));
        while let Some((term, is_left)) = pending.pop() {
            if is_left {
                finished.insert(term);
            } else if !finished.contains(&term) {
                if is_at_compound(&term) {
                    entries.entry(term.args[1]).or_insert(entry);
                }
                let definition = definitions.of(term).or(relevant.defined.get(&term).map(|it| it.source));
                pending.push((term, true));
                pending.extend(term.args.iter().copied().chain(definition).map(|part| (part, false)));
            }
        }
    }
    finished.into_iter().filter_map(|term| Some(Index { term, entry: *entries.get(&term)? })).collect()
}

/// For each entry that its map does not hold, the one that it holds at that place.
fn clashes<'a>(model: &Model<'_, 'a>) -> FxHashMap<Term<'a>, Term<'a>> {
    let (mut first, mut clashes) = (FxHashMap::default(), FxHashMap::default());
    for (&map, entries) in model.entries.iter().filter(|(map, _)| !model.relevant.defined.contains_key(*map)) {
        for (entry, (keys, value)) in entries.iter().filter_map(|&entry| Some((entry, model.row(entry)?))) {
            let (held, known) = first.entry((map, keys)).or_insert((entry, value.clone()));
            clashes.extend((*known != value).then_some((entry, *held)));
        }
    }
    clashes
}

/// Says that, if their indices are equal, all that is observed of an entry is observed of the one that it clashes with.
fn carry_over<'a>(clashes: &FxHashMap<Term<'a>, Term<'a>>, relevant: &Relevant<'a>, clauses: &mut Clauses<'a>) {
    let bank = clauses.bank;
    for subject in relevant.facts.iter().copied().chain(relevant.terms.iter().map(|&term| term.into())) {
        let Some((&entry, &held)) = entry_under(subject.atom).and_then(|it| clashes.get_key_value(&it)) else {
            continue;
        };
        let pairs = operands(entry).into_iter().zip(operands(held)).filter(|(left, right)| left != right);
        let mut claim = Vec::from_iter(pairs.map(|(left, right)| !bank.eq(left, right)));
        let image = replace(bank, subject.atom, entry, held);
        match image.sort {
            Sort::Bool => claim.extend([!subject, Literal::from(image).signed(subject.sign)]),
            _ => claim.push(bank.eq(subject.atom, image)),
        }
        clauses.require(&claim, Reason::Congruence, &[subject.atom, held], Retention::Permanent);
    }
}
