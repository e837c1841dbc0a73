//! A file for splr's proof, which splr writes only by way of a path.

use std::fs::File;
use std::io;
use std::path::Path;

/// Hands `open` the path of a new file, and returns that file. It has no name after that, so a kill leaves nothing.
pub fn with_path<T>(open: impl FnOnce(&Path) -> T) -> io::Result<(File, T)> {
    if let Some((file, path)) = in_memory() {
        return Ok((file, open(path.as_ref())));
    }
    in_temporary_folder(open)
}

fn in_temporary_folder<T>(open: impl FnOnce(&Path) -> T) -> io::Result<(File, T)> {
    let (file, path) = tempfile::NamedTempFile::new()?.into_parts();
    Ok((file, open(&path)))
}

/// A file on a disk costs more than a small problem does.
#[cfg(target_os = "linux")]
fn in_memory() -> Option<(File, String)> {
    let file = File::from(rustix::fs::memfd_create("proof", rustix::fs::MemfdFlags::CLOEXEC).ok()?);
    let path = format!("/proc/self/fd/{}", std::os::fd::AsRawFd::as_raw_fd(&file));
    // splr says nothing when it cannot open the path, as where `/proc` is not mounted.
    File::options().write(true).open(&path).is_ok().then_some((file, path))
}

#[cfg(not(target_os = "linux"))]
fn in_memory() -> Option<(File, String)> {
    None
}

#[cfg(test)]
mod tests {
    use super::*;

    fn write(path: &Path) -> std::path::PathBuf {
        std::fs::write(path, "1 0").unwrap();
        path.to_owned()
    }

    #[test]
    fn what_is_written_to_the_path_is_read_from_the_file() {
        for (file, _) in [with_path(write).unwrap(), in_temporary_folder(write).unwrap()] {
            assert_eq!(io::read_to_string(file).unwrap(), "1 0");
        }
    }

    #[test]
    fn no_name_is_left_in_the_temporary_folder() {
        let (_file, path) = in_temporary_folder(write).unwrap();
        assert!(!path.exists());
    }
}
