//! Asks one session about the parts of a problem, as they come and go. Its answers have no certificate behind them.

use crate::expr::{Expr, not};
use crate::failure::{Failure, Fault};
use crate::fragment::must_be_decided;
use crate::problem::Problem;
use crate::product::{EVIDENCE, QUESTION};
use crate::random::Random;
use crate::trial::{Found, Trial};

/// Few formulas and many moves, so that each formula comes back to a search that has seen it.
const FORMULAS: usize = 7;
const MOVES: usize = 40;

impl Trial {
    /// Each answer must be the one that is proved and checked afresh.
    pub fn converse(&mut self, random: &mut Random, problem: &Problem) -> Found<()> {
        let pool = pool(random, problem);
        let (commands, questions) = conversation(random, &pool);
        let fail = |fault, cause: &str| {
            Box::new(Failure { script: Some(commands.join("\n") + "\n"), ..Failure::new(fault, cause, &pool) })
        };
        let answers = (self.product.converse)(&commands, self.timeout)
            .map_err(|cause| fail(Fault::Error, &format!("in a session: {cause}")))?;
        for (answer, question) in answers.into_iter().zip(&questions) {
            if self.decide("question", question)?.is_some_and(|decided| decided.verdict() != answer) {
                return Err(fail(Fault::WrongAnswer, "a session answers the opposite"));
            }
        }
        Ok(())
    }
}

/// Some assertions and operands of their connectives, each perhaps denied, that must be decided.
fn pool(random: &mut Random, problem: &Problem) -> Problem {
    let mut pool = Problem { assertions: Vec::new(), ..problem.clone() };
    for _ in 0..FORMULAS {
        let Some(mut formula) = random.any(&problem.assertions) else { break };
        while let Some(("not" | "and" | "or" | "=>" | "xor", operands)) = formula.call().filter(|_| random.percent(80))
        {
            formula = &operands[random.below(operands.len())];
        }
        let larger = pool.and(if random.percent(30) { not(formula.clone()) } else { formula.clone() });
        if must_be_decided(&larger) {
            pool = larger;
        }
    }
    pool
}

/// The commands, and the problem that each question among them asks about.
fn conversation(random: &mut Random, pool: &Problem) -> (Vec<String>, Vec<Problem>) {
    let whole = pool.commands();
    let mut commands = Vec::from_iter(whole.lines().filter(|line| !line.starts_with("(assert ")).map(String::from));
    let (mut stack, mut scopes, mut questions) = (Vec::<Expr>::new(), Vec::new(), Vec::new());
    let wants_evidence = random.percent(30);
    for _ in 0..MOVES {
        match (random.below(20), random.any(&pool.assertions)) {
            (0..7, Some(formula)) => {
                if random.percent(90) {
                    scopes.push(stack.len());
                    commands.push("(push 1)".into());
                }
                stack.push(formula.clone());
                commands.push(format!("(assert {formula})"));
            }
            (7..12, _) if !scopes.is_empty() => {
                let kept = random.below(scopes.len());
                commands.push(format!("(pop {})", scopes.len() - kept));
                stack.truncate(scopes.split_off(kept)[0]);
            }
            _ if commands.last().is_none_or(|last| last != QUESTION && last != EVIDENCE) => {
                commands.push(QUESTION.into());
                commands.extend((wants_evidence && random.percent(50)).then(|| EVIDENCE.into()));
                questions.push(Problem { assertions: stack.clone(), ..pool.clone() });
            }
            _ => {}
        }
    }
    (commands, questions)
}
