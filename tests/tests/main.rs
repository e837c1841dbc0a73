//! Both commands, run as a user runs them.

mod client;
mod corpus;
mod diagnostics;
mod encodings;
mod explain;
#[cfg(target_os = "linux")]
mod faults;
mod inputs;
mod library;
mod limits;
mod models;
mod prove;
#[cfg(unix)]
mod readme;
mod released;
mod solve;
mod support;
mod verify;
