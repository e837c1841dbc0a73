//! Which clauses the theories must satisfy, and when.
//!
//! The propositional layer keeps every clause. But a lemma's duty runs out: otherwise each guess that a theory ever
//! made would be put to it again, with whatever value the propositional model happens to give it.

use rustc_hash::FxHashMap;

use crate::engine::term::{Literal, Table, Term};

/// For how many more propositional models a brief duty holds.
const BRIEF: usize = 3;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Life {
    Brief,
    ForEver,
}

/// Once all its guards are relevant, one true literal of this clause must be.
pub struct Duty<'a> {
    pub clause: &'a [Literal<'a>],
    /// The numbers of terms.
    pub guards: Vec<usize>,
    /// The number of the last model for which it holds, if it is in force.
    until: Option<usize>,
}

#[derive(Default)]
pub struct Duties<'a> {
    pub all: Vec<Duty<'a>>,
    /// Those in force: the ones with no guard, and for each term the ones that it guards.
    pub unguarded: Vec<usize>,
    pub guarded: Table<Vec<usize>>,
    /// How often a duty has come into force.
    pub imposed: usize,
    numbers: FxHashMap<(usize, Vec<usize>), usize>,
    temporary: Vec<usize>,
    model: usize,
}

impl<'a> Duties<'a> {
    /// Puts the duty of a numbered lemma in force, or prolongs it.
    pub fn impose(&mut self, lemma: usize, clause: &'a [Literal<'a>], guards: &[Term<'a>], life: Life) {
        let mut guards: Vec<usize> = guards.iter().map(|guard| guard.id).collect();
        guards.sort_unstable();
        guards.dedup();
        let number = *self.numbers.entry((lemma, guards)).or_insert_with_key(|(_, guards)| {
            self.all.push(Duty { clause, guards: guards.clone(), until: None });
            self.all.len() - 1
        });
        let (duty, until) = (&mut self.all[number], if life == Life::Brief { self.model + BRIEF } else { usize::MAX });
        if duty.until.is_none() {
            self.imposed += 1;
            self.temporary.extend((life == Life::Brief).then_some(number));
            self.unguarded.extend(duty.guards.is_empty().then_some(number));
            duty.guards.iter().for_each(|&guard| self.guarded.at(guard).push(number));
        }
        duty.until = duty.until.max(Some(until));
    }

    /// Moves on to the next propositional model.
    pub fn age(&mut self) {
        self.model += 1;
        self.temporary.retain(|&number| {
            let duty = &mut self.all[number];
            if duty.until.take_if(|until| *until < self.model).is_some() {
                duty.guards.iter().for_each(|&guard| self.guarded.at(guard).retain(|&other| other != number));
                if duty.guards.is_empty() {
                    self.unguarded.retain(|&other| other != number);
                }
            }
            duty.until.is_some()
        });
    }
}
