//! Holds work that runs in this process to `--timeout` and `--memory`.

use std::time::Duration;

use super::clock::Clock;
use crate::{Error, ErrorKind, Unknown};

pub struct Watch {
    timeout: Option<Duration>,
    megabytes: Option<u64>,
    clock: Clock,
}

impl Watch {
    pub fn start(timeout: Option<Duration>, megabytes: Option<u64>) -> Result<Self, Error> {
        if megabytes.is_some() && resident_megabytes().is_none() {
            return Err(Error::new(ErrorKind::System, "this system does not tell how much memory is in use"));
        }
        Ok(Self { timeout, megabytes, clock: Clock::start() })
    }

    /// The limit that has been reached, if any. Ask at each tick of the clock.
    pub fn reached(&mut self) -> Option<Unknown> {
        if self.timeout.is_some_and(|timeout| self.clock.read() >= timeout) {
            return Some(Unknown::Timeout);
        }
        self.megabytes.is_some_and(|most| resident_megabytes() >= Some(most)).then_some(Unknown::Memory)
    }
}

fn resident_megabytes() -> Option<u64> {
    memory_stats::memory_stats().map(|usage| usage.physical_mem as u64 >> 20)
}
