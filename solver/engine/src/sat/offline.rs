//! splr, which solves from the top in each round and logs its proof to a file.

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use splr::assign::VarManipulateIF;
use splr::types::{CNFDescription, FlagIF, FlagVar, Instantiate};
use splr::{Certificate, Config, SatSolverIF, SolveIF, Solver, SolverError};

use super::{Entry, Lit, Log, Status, scratch};
use crate::finding::Fault;

pub struct Splr {
    solver: Solver,
    variables: usize,
    proof: File,
    /// The proof, once it has been read.
    log: Option<Log>,
    pub model: Vec<Lit>,
    refuted: bool,
}

impl Splr {
    pub fn new() -> Result<Self, Fault> {
        let start = |path: &Path| {
            let config = Config {
                use_certification: true,
                io_odir: PathBuf::new(),
                io_pfile: path.to_owned(),
                quiet_mode: true,
                // splr first looks at its clock after 32 learned clauses, so this is a budget that no clock decides.
                c_timeout: 0.0,
                ..Config::default()
            };
            Solver::instantiate(&config, &CNFDescription::default())
        };
        let (proof, solver) = scratch::with_path(start).map_err(Fault::TemporaryFile)?;
        Ok(Self { solver, variables: 0, proof, log: None, model: Vec::new(), refuted: false })
    }

    /// Adds what is new, and solves. Once it has paused it cannot go on.
    pub fn solve(&mut self, variables: usize, clauses: &[Vec<Lit>], preferred: &[Lit]) -> Result<Status, Fault> {
        while self.variables < variables {
            self.variables = self.solver.add_var();
        }
        self.refuted = self.refuted || clauses.iter().any(|clause| self.solver.add_clause(clause).is_err());
        for &literal in preferred {
            self.solver.asg.var_mut(literal.unsigned_abs() as usize).set(FlagVar::PHASE, literal > 0);
        }
        if !self.refuted {
            match self.solver.solve() {
                Ok(Certificate::SAT(model)) => self.model = model,
                Ok(Certificate::UNSAT) => self.refuted = true,
                Err(SolverError::TimeOut) => return Ok(Status::Paused),
                Err(error) => return Err(Fault::Internal(format!("splr failed: {error}"))),
            }
            self.solver.reset();
        }
        Ok(if self.refuted { Status::Refuted } else { Status::Model })
    }

    /// The clauses of the DRAT proof, once the clauses are refuted.
    pub fn log(&mut self) -> Result<&Log, Fault> {
        let log = self.log.take().map_or_else(|| self.read_proof(), Ok)?;
        Ok(self.log.insert(log))
    }

    fn read_proof(&mut self) -> Result<Log, Fault> {
        self.solver.save_certification();
        let (mut text, mut log) = (String::new(), Log::default());
        self.proof.read_to_string(&mut text).map_err(Fault::TemporaryFile)?;
        // splr says nothing when it cannot write.
        if text.lines().next_back() != Some("0") {
            return Err(Fault::TemporaryFile(io::Error::other("splr's proof is cut short, as on a full disk")));
        }
        for line in text.lines().filter(|line| !line.starts_with('d')) {
            log.add(Entry::Learned, line.split(' ').map_while(|word| word.parse().ok().filter(|&lit| lit != 0)));
        }
        Ok(log)
    }
}
