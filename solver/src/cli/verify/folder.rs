//! `--out-dir`: the conditions of one run, with their certificates.

use std::fs::{self, File};
use std::io::Read;
use std::path::{Path, PathBuf};

use tsl_verifier::Condition;

use crate::Error;
use crate::cli::files::{self, Destination};

pub struct Folder(PathBuf);

impl Folder {
    /// Removes the conditions of an earlier run, which are numbered differently and would pass for this one's.
    pub fn claim(path: &Path, program: &Path) -> Result<Folder, Error> {
        files::create_folder(path)?;
        let entries = fs::read_dir(path).into_iter().flatten().flatten();
        let problems = entries.map(|entry| entry.path()).filter(|file| is_condition(file));
        let stale: Vec<PathBuf> = problems.flat_map(|problem| [problem.with_extension("cert"), problem]).collect();
        files::protect_inputs(&[program.to_owned()], &stale)?;
        stale.iter().try_for_each(|file| Destination::claim(file).map(drop))?;
        Ok(Folder(path.to_owned()))
    }

    pub fn write(&self, condition: &Condition, extension: &str, content: &str) -> Result<(), Error> {
        Destination::claim(&self.0.join(condition.name()).with_extension(extension))?.write(content)
    }
}

/// Whether `verify` wrote this file, under this name. A copy that the user has renamed is the user's.
fn is_condition(file: &Path) -> bool {
    let name = file.file_name().and_then(|name| name.to_str()).and_then(|name| name.strip_suffix(".smt2"));
    let mut start = String::new();
    name.is_some_and(|name| {
        let header = Condition::header(name);
        file.is_file()
            && File::open(file).and_then(|file| file.take(header.len() as u64).read_to_string(&mut start)).is_ok()
            && start == header
    })
}
