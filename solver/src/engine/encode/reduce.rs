//! Takes an observation of a write or an `ite` to observations of what was there before, by cases.
//!
//! The *subject* is a literal, or a scalar term in the guise of one.

use tsl_proofs_format::signature::{Op, Sort};

use super::Encoding;
use super::spine::{self, is_reducible, root};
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
    /// The cases that are put off until a model fits none of the others. The next comes last.
    plans: Vec<Plan<'a>>,
}

impl Reduction<'_> {
    /// Whether only the costliest case is left, which waits until a model shows that it is needed.
    pub fn is_deferred(&self) -> bool {
        matches!(self.plans[..], [Plan::OnTheWalk])
    }
}

#[derive(Clone, Copy)]
enum Plan<'a> {
    Branch(bool),
    Stored(bool),
    /// The level of the one link that was written, its target, and the equality that says so.
    OtherLevel(Term<'a>, Term<'a>, Literal<'a>),
    OtherAddress,
    SameAddress,
    WriteToNull,
    OffTheWalk,
    OnTheWalk,
}

impl<'a> Encoding<'a> {
    /// The premise and the conclusion that carry the subject over to `image`.
    pub(super) fn carried(&self, subject: Literal<'a>, image: Term<'a>) -> (Option<Literal<'a>>, Literal<'a>) {
        match subject.atom.sort {
            Sort::Bool => (Some(subject), Literal::from(image).signed(subject.sign)),
            _ => (None, self.bank.eq(subject.atom, image)),
        }
    }

    /// Adds the cheap cases of a subject the first time, and the rest the next.
    pub fn reduce(&mut self, subject: Literal<'a>) {
        let write = root(subject.atom);
        let (mut reduction, is_new) = match self.reductions.remove(&subject) {
            Some(reduction) => (reduction, false),
            None => (Reduction { cases: Vec::new(), plans: self.plans(subject.atom, write) }, true),
        };
        // Each write in a row multiplies the atoms, and most walks pass none of them.
        let is_costly = write.op == Op::Upd && is_reducible(write.args[0]);
        while let Some(plan) = reduction.plans.pop() {
            reduction.cases.extend(self.case(subject, write, plan));
            if is_costly && ((is_new && !reduction.cases.is_empty()) || reduction.is_deferred()) {
                break;
            }
        }
        self.reductions.insert(subject, reduction);
    }

    fn plans(&mut self, observation: Term<'a>, write: Term<'a>) -> Vec<Plan<'a>> {
        let mut plans = match (write.op, observation.op) {
            (Op::Ite, _) => return vec![Plan::Branch(false), Plan::Branch(true)],
            (Op::Store, _) => return vec![Plan::Stored(true), Plan::Stored(false)],
            (_, Op::Between) => vec![Plan::OnTheWalk, Plan::OffTheWalk],
            _ => vec![Plan::SameAddress, Plan::WriteToNull, Plan::OtherAddress],
        };
        if matches!(observation.op, Op::Between | Op::Select) {
            let link = self.normalizer.written_link(write);
            plans.extend(link.map(|(level, target, shape)| Plan::OtherLevel(level, target, shape)));
        }
        plans
    }

    fn case(&mut self, subject: Literal<'a>, write: Term<'a>, plan: Plan<'a>) -> Option<Case<'a>> {
        let (bank, observation) = (self.bank, subject.atom);
        let replaced = |old, new| spine::replace(bank, observation, old, new);
        match plan {
            Plan::Branch(truth) => {
                let (test, branch) =
                    (Literal::from(write.args[0]).signed(truth), write.args[if truth { 1 } else { 2 }]);
                let equality = ([!test], bank.eq(write, branch), Reason::Ite(write));
                self.by_congruence(subject, &[test], replaced(write, branch), equality)
            }
            Plan::Stored(same) => {
                let (level, at_level) = (observation.args[1], bank.eq(write.args[1], observation.args[1]));
                if same {
                    let stored = bank.eq(bank.apply(Op::Select, &[write, write.args[1]]), write.args[2]);
                    self.by_congruence(
                        subject,
                        &[at_level],
                        write.args[2],
                        ([], stored, bank.rule("store-same", write.args)),
                    )
                } else {
                    let reason = bank.rule("store-other", &[write.args, &[level]].concat());
                    self.by_rule(subject, &[!at_level], replaced(write, write.args[0]), reason)
                }
            }
            _ if observation.op == Op::Between => self.walk_case(subject, write, plan),
            _ => self.read_case(subject, write, plan),
        }
    }

    fn read_case(&mut self, subject: Literal<'a>, write: Term<'a>, plan: Plan<'a>) -> Option<Case<'a>> {
        let (bank, observation, &[mem, address, cell]) = (self.bank, subject.atom, write.args) else { return None };
        let read = spine::spine(observation).find(|part| part.op == Op::Rd)?;
        let (at, before) = (read.args[1], spine::replace(bank, observation, write, mem));
        let (same, null) = (bank.eq(address, at), bank.eq(address, bank.null()));
        match plan {
            Plan::OtherLevel(written, target, shape) => {
                let level = observation.args[1];
                let reason = bank.rule("upd-other-level", &[mem, address, cell, written, target, level, at]);
                self.by_rule(subject, &[shape, !bank.eq(written, level)], before, reason)
            }
            Plan::OtherAddress => {
                let kept = bank.eq(read, bank.apply(Op::Rd, &[mem, at]));
                self.by_congruence(
                    subject,
                    &[!same],
                    before,
                    ([same], kept, bank.rule("upd-other", &[mem, address, cell, at])),
                )
            }
            Plan::WriteToNull => {
                let kept = bank.eq(bank.with_argument(write, 1, bank.null()), mem);
                self.by_congruence(subject, &[null], before, ([], kept, bank.rule("upd-null", &[mem, cell])))
            }
            _ => {
                let written =
                    ([null], bank.eq(bank.apply(Op::Rd, &[write, address]), cell), bank.rule("upd-same", write.args));
                self.by_congruence(subject, &[same, !null], spine::replace(bank, observation, read, cell), written)
            }
        }
    }

    fn walk_case(&mut self, subject: Literal<'a>, write: Term<'a>, plan: Plan<'a>) -> Option<Case<'a>> {
        let (bank, &[mem, address, _]) = (self.bank, write.args) else { return None };
        let (walk, before) = (&subject.atom.args[1..], bank.with_argument(subject.atom, 0, mem));
        let other_level = self.normalizer.written_link(write).map(|(written, target, shape)| {
            (
                shape,
                bank.eq(written, walk[0]),
                bank.rule("btw-other-level", &[write.args, &[written, target], walk].concat()),
            )
        });
        if let (Plan::OtherLevel(..), Some((shape, at_level, reason))) = (plan, other_level) {
            return self.by_rule(subject, &[shape, !at_level], before, reason);
        }
        let passes =
            [!bank.eq(address, bank.null()), bank.atom(Op::Between, &[mem, walk[0], walk[1], address, address])];
        if let Plan::OnTheWalk = plan {
            return self.rerouted(subject, write, passes);
        }
        // One atom for all the ways to miss a write spares the propositional layer a split at each of them.
        let parts: Vec<Literal> = other_level.map(|(_, at_level, _)| at_level).into_iter().chain(passes).collect();
        let meets = bank.atom(Op::And, &Vec::from_iter(parts.iter().map(|&part| bank.formula(part))));
        let (_, kept) = self.carried(subject, before);
        let away = bank.rule("btw-away", &[write.args, walk].concat());
        let mut steps =
            Vec::from_iter(bank.step(parts.iter().map(|&part| !part).chain([meets]), Reason::Boolean(meets.atom)));
        steps.extend(passes.into_iter().filter_map(|part| bank.step([part, !subject, kept], away)));
        steps.extend(
            other_level.and_then(|(shape, at_level, reason)| bank.step([!shape, at_level, !subject, kept], reason)),
        );
        self.folded.push(meets);
        let conditions: Vec<Literal> = other_level.map(|(shape, ..)| shape).into_iter().chain([!meets]).collect();
        self.add_case(&conditions, (Some(subject), kept), |_| steps)
    }

    /// The case in which the walk passes the written cell, and goes on from its new link.
    fn rerouted(&mut self, subject: Literal<'a>, write: Term<'a>, passes: [Literal<'a>; 2]) -> Option<Case<'a>> {
        let (bank, &[_, level, x, y, z]) = (self.bank, subject.atom.args) else { return None };
        let link = bank.apply(Op::Select, &[bank.apply(Op::Arr, &[write.args[2]]), level]);
        let (mut conditions, mut steps, mut next) = (passes.to_vec(), Vec::new(), link);
        if let Some((written, target, shape)) = self.normalizer.written_link(write) {
            let links = [bank.field(Op::Arr, write.args[0], write.args[1]), written, target];
            let stored = bank.eq(bank.apply(Op::Select, &[bank.apply(Op::Store, &links), written]), target);
            let at_level = bank.eq(written, level);
            steps.extend(bank.step([stored], bank.rule("store-same", &links)));
            steps.extend(bank.step([!stored, !shape, !at_level, bank.eq(target, link)], Reason::Congruence));
            conditions.splice(..0, [shape, at_level]);
            next = target;
        }
        let (name, addresses) = if y == z { ("btw-upd-reach", &[x, z][..]) } else { ("btw-upd", &[x, y, z][..]) };
        let values = [write.args, &[next, level], addresses].concat();
        let conclusion = self.normalizer.rules.other_side(name, &values, subject.atom).signed(subject.sign);
        let clause = [!bank.eq(next, link), !passes[0], !passes[1], !subject, conclusion];
        steps.extend(bank.step(clause, bank.rule(name, &values)));
        conditions.extend((next == link).then(|| bank.eq(link, link)));
        self.add_case(&conditions, (Some(subject), conclusion), |_| steps)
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

    /// A case that follows by congruence from an equality, which holds for its reason unless an exception does.
    fn by_congruence<const N: usize>(
        &mut self,
        subject: Literal<'a>,
        conditions: &[Literal<'a>],
        image: Term<'a>,
        (exceptions, equality, reason): ([Literal<'a>; N], Literal<'a>, Reason<'a>),
    ) -> Option<Case<'a>> {
        let bank = self.bank;
        self.add_case(conditions, self.carried(subject, image), |claim| {
            let congruence = bank.step([!equality].into_iter().chain(claim.iter().copied()), Reason::Congruence);
            bank.step(exceptions.into_iter().chain([equality]), reason).into_iter().chain(congruence).collect()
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
