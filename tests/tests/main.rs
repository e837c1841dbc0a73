//! Both commands, run as a user runs them.

mod ambiguous;
mod arithmetic;
mod channels;
mod client;
mod corpus;
mod diagnostics;
mod encodings;
mod explain;
mod explore;
mod export;
#[cfg(target_os = "linux")]
mod faults;
mod features;
mod infer;
mod inputs;
mod library;
mod limits;
mod models;
mod modules;
mod paper;
#[cfg(target_os = "linux")]
mod process;
mod prove;
#[cfg(unix)]
mod readme;
mod released;
mod released_client;
mod released_programs;
#[cfg(target_os = "linux")]
mod same_file;
mod search;
mod sent_back;
mod sessions;
#[cfg(target_os = "linux")]
mod small_memory;
mod solve;
mod support;
mod verify;
