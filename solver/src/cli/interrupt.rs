//! Ctrl-C and other signals.

use std::sync::atomic::{AtomicI32, AtomicUsize, Ordering::SeqCst};

pub use system::{watch, yield_to_shared_signal};

/// The interrupt that has come, or 0.
static SIGNAL: AtomicI32 = AtomicI32::new(0);
/// One for each deferring job, and one until an interrupt comes. Whoever takes the last ends the process.
static HOLDS: AtomicUsize = AtomicUsize::new(1);

struct Hold;

impl Drop for Hold {
    fn drop(&mut self) {
        if HOLDS.fetch_sub(1, SeqCst) == 1 {
            system::die_of(SIGNAL.load(SeqCst));
        }
    }
}

/// Makes an interrupt wait for `job`, which must be brief. After an interrupt no job starts.
pub fn deferred<T>(job: impl FnOnce() -> T) -> T {
    let one_more = |holds| (SIGNAL.load(SeqCst) == 0).then_some(holds + 1);
    while HOLDS.fetch_update(SeqCst, SeqCst, one_more).is_err() {
        std::thread::park();
    }
    let _hold = Hold;
    job()
}

#[cfg(unix)]
mod system {
    use std::os::unix::process::ExitStatusExt;
    use std::process::ExitStatus;
    use std::time::Duration;
    use std::{mem, ptr, thread};

    use libc::{SIG_IGN, SIGHUP, SIGINT, SIGTERM, SIGXFSZ, STDERR_FILENO, c_int};
    use signal_hook::low_level;

    use super::{Hold, SIGNAL, SeqCst};
    use crate::cli::exit::Failure;

    const INTERRUPTS: [c_int; 3] = [SIGINT, SIGTERM, SIGHUP];

    /// From now on an interrupt ends the process with a message, and never in the middle of writing a file.
    ///
    /// One that is ignored stays so: that is how `nohup`, and a script's `&`, shield a command.
    pub fn watch() -> Result<(), Failure> {
        // SAFETY: no handler is installed. A file size limit now fails the write as a full disk does, in a worker too.
        unsafe { libc::signal(SIGXFSZ, SIG_IGN) };
        for signal in INTERRUPTS.into_iter().filter(|&signal| !is_ignored(signal)) {
            let handle = move || {
                if SIGNAL.compare_exchange(0, signal, SeqCst, SeqCst).is_ok() {
                    drop(Hold);
                }
            };
            // SAFETY: atomics, and all that `die_of` calls, are allowed in a signal handler.
            unsafe { low_level::register(signal, handle) }
                .map_err(|cause| Failure::new(format!("cannot watch for interrupts: {cause}")))?;
        }
        Ok(())
    }

    /// Dying of the signal tells a shell to stop its loop too.
    pub fn die_of(signal: c_int) {
        let message = b"tsl-cert: interrupted\n";
        // SAFETY: the call only reads `message`. Rust's standard error has a lock, which a handler must not take.
        unsafe { libc::write(STDERR_FILENO, message.as_ptr().cast(), message.len()) };
        let _ = low_level::emulate_default_handler(signal);
    }

    fn is_ignored(signal: c_int) -> bool {
        // SAFETY: zeros are a valid `sigaction`, and without a new action the call only writes the old one.
        unsafe {
            let mut action: libc::sigaction = mem::zeroed();
            libc::sigaction(signal, ptr::null(), &mut action) == 0 && action.sa_sigaction == SIG_IGN
        }
    }

    /// Ctrl-C reaches a worker and its parent together. Then the interrupt is to be reported, not the worker's death.
    pub fn yield_to_shared_signal(worker: ExitStatus) {
        if worker.signal().is_some_and(|signal| INTERRUPTS.contains(&signal)) {
            thread::sleep(Duration::from_secs(1));
        }
    }
}

#[cfg(not(unix))]
mod system {
    pub fn watch() -> Result<(), crate::cli::exit::Failure> {
        Ok(())
    }

    pub fn die_of(_: i32) {}

    pub fn yield_to_shared_signal(_: std::process::ExitStatus) {}
}
