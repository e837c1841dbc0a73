//! Ctrl-C and other signals.

use std::sync::{PoisonError, RwLock};

use super::exit::Failure;

static WRITING: RwLock<()> = RwLock::new(());

/// Makes an interrupt wait for `job`, which must be brief.
pub fn deferred<T>(job: impl FnOnce() -> T) -> T {
    let _guard = WRITING.read().unwrap_or_else(PoisonError::into_inner);
    job()
}

/// From now on an interrupt ends the process with a message, and never in the middle of writing a file.
#[cfg(unix)]
pub fn watch() -> Result<(), Failure> {
    use signal_hook::consts::{SIGINT, SIGTERM, SIGXFSZ};

    let failure = |cause| Failure::new(format!("cannot watch for interrupts: {cause}"));
    // Once SIGXFSZ is caught, a file size limit fails the write as a full disk does.
    let mut signals = signal_hook::iterator::Signals::new([SIGINT, SIGTERM, SIGXFSZ]).map_err(failure)?;
    let wait = move || {
        if let Some(signal) = signals.forever().find(|&signal| signal != SIGXFSZ) {
            let _guard = WRITING.write();
            super::output::note("tsl-cert: interrupted\n");
            // Dying of the signal tells a shell to stop its loop too.
            let _ = signal_hook::low_level::emulate_default_handler(signal);
        }
    };
    std::thread::Builder::new().spawn(wait).map(drop).map_err(failure)
}

#[cfg(not(unix))]
pub fn watch() -> Result<(), Failure> {
    Ok(())
}
