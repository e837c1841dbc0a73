//! Living within the memory that the system allows, as under `ulimit -v`.

/// What one more thread may reserve: its deep stack, and as much again to work in.
const BYTES_PER_THREAD: u64 = 512 << 20;

/// How many problems there is room to work on at once.
pub fn room_for_threads() -> usize {
    system::allowance().map_or(usize::MAX, |bytes| (bytes / BYTES_PER_THREAD).try_into().unwrap_or(usize::MAX).max(1))
}

pub use system::prepare;

#[cfg(unix)]
mod system {
    use std::io;

    use crate::cli::exit::Exit;

    /// The lesser of the limits on address space and on data, if there is one.
    #[allow(clippy::useless_conversion, reason = "the type of a limit differs between systems")]
    pub fn allowance() -> Option<u64> {
        let limit = |resource| {
            let mut limit = libc::rlimit { rlim_cur: libc::RLIM_INFINITY, rlim_max: libc::RLIM_INFINITY };
            // SAFETY: the call only writes to `limit`.
            unsafe { libc::getrlimit(resource, &mut limit) };
            u64::try_from(limit.rlim_cur).ok().filter(|_| limit.rlim_cur != libc::RLIM_INFINITY)
        };
        [libc::RLIMIT_AS, libc::RLIMIT_DATA].into_iter().filter_map(limit).min()
    }

    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    fn tune_glibc(threads: usize) {
        const STEP_BYTES: libc::c_int = 8 << 20;
        // SAFETY: no other thread is allocating.
        let set = |parameter, value| _ = unsafe { libc::mallopt(parameter, value) };
        // It reserves 64 MB for each thread that allocates, and maps each allocation alone once it cannot.
        if let Ok(arenas) = threads.try_into() {
            set(libc::M_ARENA_MAX, arenas);
        }
        // A thread's heap would grow by a system call for each page. Setting that stops the threshold from adapting.
        if threads > 1 {
            set(libc::M_TOP_PAD, STEP_BYTES);
            set(libc::M_MMAP_THRESHOLD, STEP_BYTES);
        }
    }

    /// Call it before any thread starts. From then on, running out of memory is a limit like any other, not a crash.
    pub fn prepare() {
        #[cfg(all(target_os = "linux", target_env = "gnu"))]
        tune_glibc(super::room_for_threads());
        // Stable Rust has no hook for an allocation that fails. It says so, and aborts with the cause still in errno.
        // SAFETY: no other thread reads the environment. Printing a backtrace would change errno.
        unsafe { std::env::remove_var("RUST_BACKTRACE") };
        let leave = || {
            if io::Error::last_os_error().raw_os_error() == Some(libc::ENOMEM) {
                signal_hook::low_level::exit(Exit::Unknown.code().into());
            }
        };
        // SAFETY: reading errno and `_exit` are both allowed in a signal handler.
        let _ = unsafe { signal_hook::low_level::register(libc::SIGABRT, leave) };
    }
}

#[cfg(not(unix))]
mod system {
    pub fn allowance() -> Option<u64> {
        None
    }

    pub fn prepare() {}
}
