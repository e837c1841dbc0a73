//! Rows of writes, on which the search alone takes time that doubles with each step.
//!
//! A refutation is short if what holds of one heap is shown of the next, and so on: see [`carry`]. A model is easy to
//! find if the steps keep out of each other's way: see [`side_by_side`].

mod carry;
mod row;
mod side_by_side;
mod trial;

use std::ops::ControlFlow::{self, Break, Continue};

use bumpalo::Bump;
use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use crate::finding::Fault;
use crate::search::{End, Search};
use crate::term::{Literal, Term};
use carry::{Carried, Carrier};
use row::Row;
use side_by_side::side_by_side;
use trial::Trials;

/// A problem needs no help until the atoms of all its rounds add up to this.
const ATOMS_UNAIDED: usize = 10_000;
/// How many steps are suspected of breaking the goal, and the rounds that each guess gets for each station.
const CULPRITS: usize = 3;
const ROUNDS_A_STATION: usize = 50;

/// Formulas whose models are likely to be models of the problem, and the rounds that they are worth.
pub struct Guess<'a> {
    pub formulas: Vec<Literal<'a>>,
    pub rounds: usize,
}

/// Searches to the end, or until it has added what lemmas it can about a row. Then it returns guesses at a model.
pub fn search_along<'a>(
    search: &mut Search<'a>,
    assertions: &[Term<'a>],
) -> Result<ControlFlow<End<'a>, Vec<Guess<'a>>>, Fault> {
    if let Some(end) = search.run_through(ATOMS_UNAIDED)? {
        return Ok(Break(end));
    }
    let Some(row) = Row::find(&mut search.encoding.clauses.normalizer, assertions) else {
        return Ok(Continue(Vec::new()));
    };
    let (arena, last) = (Bump::new(), row.stations.len() - 1);
    let scratch = row.bank.sibling(&arena);
    let lost = match Carrier::new(&row, search, Trials::new(&scratch)).run()? {
        Carried::Lost(lost) => lost,
        Carried::Overtaken(end) => {
            log::debug!("the search has overtaken the lemmas along a row of {last} steps");
            return Ok(Break(end));
        }
        Carried::Refuted => {
            log::debug!("lemmas along a row of {last} steps refute the problem");
            return Ok(Continue(Vec::new()));
        }
    };
    log::debug!("along a row of {last} steps, facts are lost at {lost:?}");
    let suspects: IndexSet<usize, FxBuildHasher> = lost.into_iter().chain([last, 1]).collect();
    let guess = |culprit| Guess { formulas: side_by_side(&row, culprit), rounds: ROUNDS_A_STATION * (last + 1) };
    Ok(Continue(suspects.into_iter().take(CULPRITS).map(guess).collect()))
}
