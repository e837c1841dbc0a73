//! Looks for a smaller counterexample, by asking again within bounds.

use std::time::{Duration, Instant};

use tsl_check::Model;
use tsl_verifier::{Bounds, Condition};

use crate::Options;
use crate::cli::limits::Limits;
use crate::cli::model;

/// For one counterexample. The one in hand is right, so a smaller one is worth only a short wait.
const PATIENCE: Duration = Duration::from_secs(4);
const LEVELS: [u32; 4] = [0, 1, 2, 4];
const MOST_NODES: usize = 8;

/// The lowest counterexample, and of those the one with the fewest nodes and the fewest stray links.
pub fn smaller(condition: &Condition, mut best: Model, limits: &Limits) -> Model {
    let deadline = Instant::now() + limits.timeout.map_or(PATIENCE, |timeout| timeout.min(PATIENCE));
    let within = |bounds: Bounds| {
        let limits = Limits { timeout: Some(deadline.checked_duration_since(Instant::now())?), ..*limits };
        let outcome = limits.prove(condition.script_within(bounds).as_bytes(), &Options::default()).ok()?;
        Some((bounds, model::of_outcome(&outcome).ok()??))
    };
    let mut bounds = Bounds::default();
    if let Some(found) = LEVELS.into_iter().find_map(|level| within(Bounds { level: Some(level), ..bounds })) {
        (bounds, best) = found;
    }
    let fewer = 1..nodes(&best).min(MOST_NODES + 1);
    match fewer.into_iter().find_map(|nodes| within(Bounds { nodes: Some(nodes), ..bounds })) {
        Some(found) => (bounds, best) = found,
        None => bounds.nodes = Some(nodes(&best)),
    }
    let neat = [(true, true), (true, false), (false, true)].map(|(acyclic, tidy)| Bounds { acyclic, tidy, ..bounds });
    neat.into_iter().find_map(within).map_or(best, |(_, model)| model)
}

fn nodes(model: &Model) -> usize {
    model.addresses() - 1
}
