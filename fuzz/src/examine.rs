//! All that is done with one problem.

use crate::random::Random;
use crate::trial::{Case, Decided, Found, Trial, wrong_answer};
use crate::variant::VARIANTS;

/// The chance that a problem is also tried in a variant, in percent.
const VARIED: usize = 25;

impl Trial {
    /// Decides the problem, tries a variant of it, and forges its certificate.
    pub fn examine(&mut self, case: &Case) -> Found<Option<Decided>> {
        let (problem, random) = (&case.problem, &mut Random::new(case.seed));
        if self.only_methods && problem.is_quantified() {
            return Ok(None);
        }
        let Some(decided) = self.decide(case.source, problem)? else { return Ok(None) };
        if self.sessions {
            return self.converse(random, problem).map(|()| Some(decided));
        }
        if problem.logic().is_some() {
            return self.forge_wider(random, problem, &decided).map(|()| Some(decided));
        }
        if decided.model.is_none() && case.planted.as_ref().is_some_and(|model| model.satisfies(problem) == Some(true))
        {
            return Err(wrong_answer("unsat, though a model was planted", problem, &decided.certificate));
        }
        if random.percent(VARIED) {
            let (change, vary) = random.pick(&VARIANTS);
            let variant = vary(random, problem);
            match (&decided, &self.decide(change, &variant)?) {
                (Decided { model: None, certificate }, Some(Decided { model: Some(_), .. })) => {
                    return Err(wrong_answer(&format!("unsat, but sat once {change}"), problem, certificate));
                }
                (Decided { model: Some(_), .. }, Some(Decided { model: None, certificate })) => {
                    return Err(wrong_answer(&format!("unsat only once {change}"), &variant, certificate));
                }
                _ => {}
            }
        }
        if !self.only_methods {
            self.forge(random, problem, &decided, case.planted.as_ref())?;
        }
        Ok(Some(decided))
    }
}
