//! The stated limits, which keep the time, memory and stack of both programs bounded.

use std::cell::Cell;

use crate::error::{Error, Result};

/// Bytes in a problem or a certificate.
pub const FILE_BYTES: usize = 1 << 28;
/// Items in one command of a script, or on one line of a certificate.
pub const ITEMS: usize = 10_000_000;
/// Nesting of parentheses, and of terms once `let` and `define-fun` are expanded. Each bound variable counts.
pub const NESTING: usize = 20_000;
/// Bound variables in scope at once.
pub const VARIABLES: usize = 100;
/// Magnitude of a numeral in a term, also after numerals are added up.
pub const NUMERAL: u128 = 10_u128.pow(30);
/// Magnitude of an integer in a model, and of a level that a quantifier is tried at. It leaves room for sums of many numerals.
pub const MODEL_INTEGER: u128 = 10_u128.pow(36);
/// Addresses, and keys, in a model.
pub const MODEL_SIZE: usize = 100_000;
/// Size of all distinct terms together: each counts 4, and 1 for each argument and free variable.
pub const TERM_SIZE: usize = 16_000_000;
/// Units of work for any input. A unit is about one visit to a term.
pub const WORK: usize = 100_000_000;
/// Further units of work for each byte of a certificate.
pub const WORK_PER_BYTE: usize = 100;

const STACK_BYTES: usize = 256 << 20;

/// The work that may still be done.
#[derive(Clone, Debug)]
pub struct Budget(pub usize);

impl Budget {
    /// All the work that a certificate of this length may take.
    pub fn for_certificate(text: &str) -> Self {
        Self(WORK.saturating_add(WORK_PER_BYTE.saturating_mul(text.len())))
    }

    #[inline]
    pub fn spend(&mut self, units: usize) -> Result<()> {
        let exhausted = || Error::limit(format!("more than {WORK} units of work, and {WORK_PER_BYTE} a byte"));
        self.0 = self.0.checked_sub(units).ok_or_else(exhausted)?;
        Ok(())
    }
}

/// Refuses an `amount` of `what` that is above `most`.
#[inline]
pub fn at_most<N: PartialOrd + std::fmt::Display>(amount: N, most: N, what: &str) -> Result<()> {
    if amount > most { Err(Error::limit(format!("{what} may be at most {most}"))) } else { Ok(()) }
}

/// Runs `job` on a stack that is deep enough for [`NESTING`]: a new one, unless this thread has one already.
pub fn with_deep_stack<T: Send>(job: impl FnOnce() -> T + Send) -> Result<T> {
    thread_local!(static IS_DEEP: Cell<bool> = const { Cell::new(false) });
    if IS_DEEP.get() {
        return Ok(job());
    }
    let job = || {
        IS_DEEP.set(true);
        job()
    };
    std::thread::scope(|scope| {
        let thread = std::thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, job);
        let thread = thread.map_err(|cause| Error::limit(format!("no memory for a stack: {cause}")))?;
        Ok(thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
    })
}
