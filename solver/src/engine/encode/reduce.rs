//! Takes an observation of a write or an `ite` to observations of what was there before, by cases.
//!
//! The *subject* is a literal, or a scalar term in the guise of one.

mod reads;
mod walks;

use tsl_proofs_format::signature::{Op, Sort};

use super::Encoding;
use super::spine::{is_reducible, replace, root};
use crate::engine::step::{Reason, Step};
use crate::engine::term::{Literal, Term};

/// Where the conditions hold, the conclusion stands for the subject. All are normal.
#[derive(Clone, Copy)]
pub(super) struct Case<'a> {
    pub conditions: &'a [Literal<'a>],
    pub conclusion: Literal<'a>,
}

#[derive(Default)]
pub(super) struct Reduction<'a> {
    pub cases: Vec<Case<'a>>,
    /// The cases that are put off until a propositional model fits none of the others. The next comes last.
    plans: Vec<Plan>,
    /// What makes a write an insertion into a walk, until that case has been added.
    insertion: Option<[Literal<'a>; 2]>,
}

impl Reduction<'_> {
    /// Whether all that can be left are the cases in which a walk meets a write. See [`Encoding::reroute`].
    pub fn is_deferred(&self) -> bool {
        self.plans.is_empty()
    }
}

#[derive(Clone, Copy)]
enum Plan {
    Branch(bool),
    /// Whether the level that is read is the one that was stored.
    Stored(bool),
    OtherLevel,
    OtherAddress,
    SameAddress,
    WriteToNull,
    OffTheWalk,
}

impl<'a> Encoding<'a> {
    /// The premise and the conclusion that carry the subject over to `image`.
    pub(super) fn carried(&self, subject: Literal<'a>, image: Term<'a>) -> (Option<Literal<'a>>, Literal<'a>) {
        match subject.atom.sort {
            Sort::Bool => (Some(subject), Literal::from(image).signed(subject.sign)),
            _ => (None, self.bank.eq(subject.atom, image)),
        }
    }

    /// Adds the cases of a subject. Under several writes it adds just one at first, since most see none of them.
    pub fn reduce(&mut self, subject: Literal<'a>) {
        let write = root(subject.atom);
        let known = self.reductions.remove(&subject);
        let just_one = known.is_none() && write.op == Op::Upd && is_reducible(write.args[0]);
        let mut reduction = known.unwrap_or_else(|| self.plan(subject.atom, write));
        while let Some(plan) = reduction.plans.pop_if(|_| !just_one || reduction.cases.is_empty()) {
            reduction.cases.extend(match plan {
                Plan::Branch(truth) => self.branch(subject, write, truth),
                Plan::Stored(same) => self.stored(subject, write, same),
                Plan::OtherLevel => self.other_level(subject, write),
                Plan::OffTheWalk => self.off_the_walk(subject, write),
                _ => self.written_cell(subject, write, plan),
            });
        }

        self.reductions.insert(subject, reduction);
    }

    fn plan(&mut self, observation: Term<'a>, write: Term<'a>) -> Reduction<'a> {
        let plans = match (write.op, observation.op) {
            (Op::Ite, _) => vec![Plan::Branch(false), Plan::Branch(true)],
            (Op::Store, _) => vec![Plan::Stored(true), Plan::Stored(false)],
            (_, Op::Between) => vec![Plan::OffTheWalk, Plan::OtherLevel],
            (_, Op::Select) => vec![Plan::SameAddress, Plan::WriteToNull, Plan::OtherAddress, Plan::OtherLevel],
            _ => vec![Plan::SameAddress, Plan::WriteToNull, Plan::OtherAddress],
        };
        let is_walk = (write.op, observation.op) == (Op::Upd, Op::Between);
        Reduction { cases: Vec::new(), plans, insertion: is_walk.then(|| self.insertion_conditions(observation)) }
    }

    /// The conditions under which a read or a walk is at another level than the one link that was written, and why.
    fn at_other_level(&mut self, observation: Term<'a>, write: Term<'a>) -> Option<([Literal<'a>; 2], Reason<'a>)> {
        let (bank, (written, target, shape)) = (self.bank, self.normalizer.written_link(write)?);
        let (name, place) = match observation.parts() {
            (Op::Select, &[links, level]) => ("upd-other-level", &[level, links.args[0].args[1]][..]),
            (_, arguments) => ("btw-other-level", &arguments[1..]),
        };
        Some(([shape, !bank.eq(written, place[0])], bank.rule(name, &[write.args, &[written, target], place].concat())))
    }

    fn other_level(&mut self, subject: Literal<'a>, write: Term<'a>) -> Option<Case<'a>> {
        let (conditions, reason) = self.at_other_level(subject.atom, write)?;
        self.by_rule(subject, &conditions, replace(self.bank, subject.atom, write, write.args[0]), reason)
    }

    fn by_rule(
        &mut self,
        subject: Literal<'a>,
        conditions: &[Literal<'a>],
        image: Term<'a>,
        reason: Reason<'a>,
    ) -> Option<Case<'a>> {
        let bank = self.bank;
        self.add_case(conditions, self.carried(subject, image), |claim| {
            Vec::from_iter(bank.step(claim.iter().copied(), reason))
        })
    }

    fn add_case(
        &mut self,
        conditions: &[Literal<'a>],
        (premise, conclusion): (Option<Literal<'a>>, Literal<'a>),
        steps: impl FnOnce(&[Literal<'a>]) -> Vec<Step<'a>>,
    ) -> Option<Case<'a>> {
        let mut normal: Vec<Literal> = conditions.iter().map(|&condition| self.normalizer.literal(condition)).collect();
        normal.retain(|condition| condition.truth() != Some(true));
        if normal.iter().any(|condition| condition.truth().is_some()) {
            return None;
        }
        let denied = conditions.iter().copied().chain(premise).map(|literal| !literal);
        let claim: Vec<Literal> = denied.chain([conclusion]).collect();
        self.derive(&claim, || steps(&claim));
        self.cases += 1;
        let case = Case { conditions: self.bank.keep(&normal), conclusion: self.normalizer.literal(conclusion) };
        for literal in normal.into_iter().chain([case.conclusion]).filter(|literal| literal.truth().is_none()) {
            self.lit(literal);
            self.folded.push(literal);
        }
        Some(case)
    }
}
