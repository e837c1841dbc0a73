//! The propositional layer: splr, and the clauses that it learned on the way to a refutation.

use std::fs::File;
use std::io::{self, Read};
use std::path::PathBuf;

use splr::types::{CNFDescription, Instantiate};
use splr::{Certificate, Config, SatSolverIF, SolveIF, Solver};

use super::Fault;

/// A variable's number from 1, negated or not.
pub type Lit = i32;

pub struct Sat {
    solver: Solver,
    proof: File,
    model: Vec<Lit>,
    refuted: bool,
}

impl Sat {
    pub fn new() -> Result<Self, Fault> {
        // The name goes as soon as splr has opened the file, so that nothing is left if the process is killed.
        let (proof, path) = tempfile::NamedTempFile::new().map_err(Fault::TemporaryFile)?.into_parts();
        let config = Config {
            use_certification: true,
            io_odir: PathBuf::new(),
            io_pfile: path.to_path_buf(),
            quiet_mode: true,
            c_timeout: f64::MAX,
            ..Config::default()
        };
        let solver = Solver::instantiate(&config, &CNFDescription::default());
        Ok(Self { solver, proof, model: Vec::new(), refuted: false })
    }

    pub fn add_variable(&mut self) -> Lit {
        self.solver.add_var() as Lit
    }

    pub fn add_clause(&mut self, clause: &[Lit]) {
        self.refuted = self.refuted || self.solver.add_clause(clause).is_err();
    }

    /// Whether the clauses have a model.
    pub fn solve(&mut self) -> Result<bool, Fault> {
        if !self.refuted {
            match self.solver.solve().map_err(|error| Fault::Internal(format!("splr failed: {error}")))? {
                Certificate::SAT(model) => self.model = model,
                Certificate::UNSAT => self.refuted = true,
            }
            self.solver.reset();
        }
        Ok(!self.refuted)
    }

    /// A variable's value in the last model, unless it is newer than that.
    pub fn value(&self, variable: Lit) -> Option<bool> {
        self.model.get(variable as usize - 1).map(|&literal| literal > 0)
    }

    /// The clauses of the DRAT proof. Each follows from the given and the earlier ones by unit propagation.
    pub fn learned(&mut self) -> Result<Vec<Vec<Lit>>, Fault> {
        self.solver.save_certification();
        let mut text = String::new();
        self.proof.read_to_string(&mut text).map_err(Fault::TemporaryFile)?;
        // splr says nothing when it cannot write.
        if text.lines().next_back() != Some("0") {
            return Err(Fault::TemporaryFile(io::Error::other("splr's proof is cut short, as on a full disk")));
        }
        let literals =
            |line: &str| line.split(' ').map_while(|word| word.parse().ok().filter(|&lit| lit != 0)).collect();
        Ok(text.lines().filter(|line| !line.starts_with('d')).map(literals).collect())
    }
}
