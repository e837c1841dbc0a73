//! Reading inputs, and writing results so that none is ever half-written or stale.

use std::collections::HashSet;
use std::ffi::OsString;
use std::fs::{self, File};
use std::io::{self, IsTerminal, Read, Write};
use std::path::{Path, PathBuf};

use tsl_proofs_format::limits::FILE_BYTES;

use super::interrupt;
use super::output::{note, shown};
use crate::{Error, ErrorKind};

/// As many as Linux follows.
const MOST_LINKS: usize = 40;

/// The error for an `action` on `path` that the system refused.
pub fn cannot(action: &str, path: &Path, cause: &io::Error) -> Error {
    Error::new(ErrorKind::System, format!("cannot {action} {}: {cause}", shown(path)))
}

/// What messages call an input.
pub fn input_name(path: &Path) -> String {
    if path == "-" { "<stdin>".into() } else { shown(path) }
}

/// Opens a file, or standard input for `-`.
pub fn open(path: &Path) -> Result<Box<dyn Read + Send>, Error> {
    if path == "-" {
        if io::stdin().is_terminal() {
            note("tsl-cert: reading standard input; end it with Ctrl-D\n");
        }
        return Ok(Box::new(io::stdin()));
    }
    Ok(Box::new(File::open(path).map_err(|cause| cannot("read", path, &cause))?))
}

/// Reads a file, or standard input for `-`. It stops one byte past the size limit, which is enough to refuse it.
pub fn read(path: &Path) -> Result<Vec<u8>, Error> {
    let mut bytes = Vec::with_capacity(1 << 14);
    open(path)?.take(FILE_BYTES as u64 + 1).read_to_end(&mut bytes).map_err(|cause| cannot("read", path, &cause))?;
    Ok(bytes)
}

/// The name of a certificate of `input`: its own, or `proof` for standard input, with `ending` for its extension.
pub fn certificate_name(input: &Path, ending: &str) -> OsString {
    let stem = input.file_stem().filter(|_| input != "-").unwrap_or("proof".as_ref());
    OsString::from_iter([stem, ending.as_ref()])
}

/// Makes a folder for results, unless it exists.
pub fn create_folder(path: &Path) -> Result<(), Error> {
    fs::create_dir_all(path).map_err(|cause| cannot("create the folder", path, &cause))
}

/// Refuses to put any of `results` where one of `inputs` is.
pub fn protect_inputs(inputs: &[PathBuf], results: &[PathBuf]) -> Result<(), Error> {
    let existing = |path: &PathBuf| path.is_file().then(|| path.canonicalize().ok())?;
    let replaced: HashSet<PathBuf> = results.iter().filter_map(existing).collect();
    if replaced.is_empty() {
        return Ok(());
    }
    let named = |input: &PathBuf| if input == Path::new("-") { "/dev/stdin".into() } else { input.clone() };
    match inputs.iter().find(|input| existing(&named(input)).is_some_and(|input| replaced.contains(&input))) {
        Some(input) => {
            let message = format!("{} is an input, so no result is written over it", input_name(input));
            Err(Error::new(ErrorKind::BadInput, message))
        }
        None => Ok(()),
    }
}

/// A path that holds nothing from an earlier run, and will hold a whole result or none.
pub struct Destination {
    path: PathBuf,
    /// A device, a pipe or an open descriptor can only be written to, not replaced.
    is_stream: bool,
}

impl Destination {
    /// Removes what is at `path`. Call it before the work starts, so that not even a kill leaves a stale file.
    pub fn claim(path: &Path) -> Result<Self, Error> {
        let mut target = path.to_owned();
        for _ in 0..MOST_LINKS {
            let is_descriptor =
                (target.starts_with("/dev") || target.starts_with("/proc")) && folder_of(&target).ends_with("fd");
            let is_stream = match fs::symlink_metadata(&target) {
                Ok(_) if is_descriptor => true,
                Ok(found) if found.is_symlink() => {
                    let link = fs::read_link(&target).map_err(|cause| cannot("follow", path, &cause))?;
                    target = folder_of(&target).join(link);
                    continue;
                }
                Ok(found) if found.is_dir() => return Err(cannot("write", path, &io::ErrorKind::IsADirectory.into())),
                Ok(found) => !found.is_file(),
                Err(_) => {
                    fs::metadata(folder_of(&target)).map_err(|cause| cannot("write", path, &cause))?;
                    false
                }
            };
            let destination = Self { path: target, is_stream };
            return destination.clear().map(|()| destination);
        }
        Err(cannot("write", path, &io::Error::other("too many symbolic links")))
    }

    /// Removes the file, if there is one.
    pub fn clear(&self) -> Result<(), Error> {
        match if self.is_stream { Ok(()) } else { fs::remove_file(&self.path) } {
            Err(cause) if cause.kind() != io::ErrorKind::NotFound => Err(cannot("replace", &self.path, &cause)),
            _ => Ok(()),
        }
    }

    /// Makes the whole of `content` appear at once.
    pub fn write(&self, content: &str) -> Result<(), Error> {
        let written = if self.is_stream {
            File::options().append(true).open(&self.path).and_then(|mut stream| stream.write_all(content.as_bytes()))
        } else {
            interrupt::deferred(|| self.replace(content))
        };
        written.map_err(|cause| cannot("write", &self.path, &cause))
    }

    /// Nothing waits for the disk: a certificate that a power cut leaves short lacks its last line, and is rejected.
    fn replace(&self, content: &str) -> io::Result<()> {
        // Unlike tempfile's own, this file gets the permissions that the user's umask asks for.
        let create = |path: &Path| File::create_new(path);
        let mut draft = tempfile::Builder::new().prefix(".tsl-cert-").make_in(folder_of(&self.path), create)?;
        draft.as_file_mut().write_all(content.as_bytes())?;
        draft.persist(&self.path)?;
        Ok(())
    }
}

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|parent| *parent != "").unwrap_or(Path::new("."))
}
