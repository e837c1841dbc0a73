//! batsat, which keeps what it has learned, takes assumptions, and runs the propagators as it goes.

use std::rc::Rc;

use batsat::{Callbacks, ClauseKind, Solver, SolverInterface, SolverOpts, lbool};
use rustc_hash::FxHashSet;
use tsl_proofs_format::signature::Op;

use super::bridge::{Bridge, Polarities, SharedLog};
use super::{Entry, Lit, Status, fingerprint};
use crate::stop;
use crate::term::Term;

/// The first pause comes after so many conflicts, and each further one after half as many again.
const FIRST_PAUSE: usize = 200;

pub struct Batsat<'a> {
    solver: Solver<Observer>,
    pub bridge: Bridge<'a>,
    patience: usize,
    /// Comparisons that have only ever been assumed. They are never decided, so those of past questions cost no time.
    idle: FxHashSet<Lit>,
    may_idle: bool,
}

/// Logs the proof, and says when to pause.
struct Observer {
    log: SharedLog,
    polarities: Polarities,
    conflicts: usize,
    pause_at: usize,
}

impl Callbacks for Observer {
    fn on_new_clause(&mut self, clause: &[batsat::Lit], _: ClauseKind) {
        self.conflicts += 1;
        self.log.borrow_mut().add(Entry::Learned, clause.iter().map(|&lit| self.polarities.ours(lit)));
    }

    fn on_delete_clause(&mut self, clause: &[batsat::Lit]) {
        let forgotten = fingerprint(clause.iter().map(|&lit| self.polarities.ours(lit)));
        self.log.borrow_mut().add(Entry::Forgotten(forgotten), []);
    }

    fn stop(&self) -> bool {
        stop::poll();
        self.conflicts >= self.pause_at
    }
}

impl<'a> Batsat<'a> {
    pub fn new(may_idle: bool) -> Self {
        let bridge = Bridge::new();
        let (log, polarities) = (Rc::clone(&bridge.log), bridge.polarities.clone());
        let observer = Observer { log, polarities, conflicts: 0, pause_at: 0 };
        let options = SolverOpts { min_learnts_lim: 5_000, ..SolverOpts::default() };
        Self {
            solver: Solver::new(options, observer),
            bridge,
            patience: FIRST_PAUSE,
            idle: FxHashSet::default(),
            may_idle,
        }
    }

    pub fn idle(&self) -> usize {
        self.idle.len()
    }

    /// A variable in a clause must be decided, and batsat cannot be told that of one that it has.
    pub fn can_take(&self, clauses: &[Vec<Lit>]) -> bool {
        self.idle.is_empty() || clauses.iter().flatten().all(|lit| !self.idle.contains(&lit.abs()))
    }

    fn add_variables(&mut self, atoms: &[Term<'a>], clauses: &[Vec<Lit>], assumptions: &[Lit]) {
        let known = self.solver.num_vars() as Lit;
        let may_idle = |&variable: &Lit| self.may_idle && variable > known && atoms[variable as usize - 1].op == Op::Le;
        let mut idle: FxHashSet<Lit> = assumptions.iter().map(|lit| lit.abs()).filter(may_idle).collect();
        clauses.iter().flatten().for_each(|lit| _ = idle.remove(&lit.abs()));
        for variable in known + 1..=atoms.len() as Lit {
            self.solver.new_var(lbool::UNDEF, !idle.contains(&variable));
        }
        self.idle.extend(idle);
    }

    pub fn solve(
        &mut self,
        atoms: &[Term<'a>],
        clauses: &[Vec<Lit>],
        preferred: &[Lit],
        assumptions: &[Lit],
    ) -> Status {
        let known = self.solver.num_vars() as usize;
        self.bridge.polarities.extend(atoms.len(), preferred);
        self.add_variables(atoms, clauses, assumptions);
        for clause in clauses {
            self.watch(atoms, clause, true);
            self.solver.add_clause_reuse(&mut self.bridge.polarities.all_theirs(clause));
        }
        self.watch(atoms, assumptions, false);
        // batsat takes no first choice for a variable that it has, but it remembers the value of an assumption.
        let wishes = Vec::from_iter(preferred.iter().copied().filter(|lit| lit.unsigned_abs() as usize <= known));
        let wished = !wishes.is_empty() && self.run(&[assumptions, &wishes].concat(), 1) == Status::Model;
        let status = if wished { Status::Model } else { self.run(assumptions, self.patience) };
        self.bridge.release(assumptions);
        match status {
            Status::Model => {}
            Status::Paused => self.patience += self.patience / 2,
            // The clause that blames the assumptions has been logged, but not kept.
            Status::Refuted => _ = self.solver.add_clause_reuse(&mut self.solver.unsat_core().to_vec()),
        }
        status
    }

    fn watch(&mut self, atoms: &[Term<'a>], lits: &[Lit], for_ever: bool) {
        for &lit in lits {
            let is_settled = self.solver.raw_value_lit(self.bridge.polarities.theirs(lit)) == lbool::TRUE;
            self.bridge.watch(atoms[lit.unsigned_abs() as usize - 1], lit, for_ever, is_settled);
        }
    }

    fn run(&mut self, assumptions: &[Lit], conflicts: usize) -> Status {
        self.solver.cb_mut().pause_at = self.conflicts() + conflicts;
        let assumptions = self.bridge.polarities.all_theirs(assumptions);
        match self.solver.solve_limited_th(&mut self.bridge, &assumptions) {
            answer if answer == lbool::FALSE || !self.solver.is_ok() => Status::Refuted,
            answer if answer == lbool::TRUE => Status::Model,
            _ => Status::Paused,
        }
    }

    pub fn value(&self, variable: Lit) -> Option<bool> {
        let is_known = variable as usize <= self.solver.get_model().len();
        is_known.then(|| self.solver.value_lit(self.bridge.polarities.theirs(variable)) == lbool::TRUE)
    }

    pub fn blamed(&self) -> Vec<Lit> {
        self.solver.unsat_core().iter().map(|&lit| self.bridge.polarities.ours(lit)).collect()
    }

    pub fn conflicts(&self) -> usize {
        self.solver.cb().conflicts
    }
}
