//! `tsl-cert verify`.

mod command;
mod examples;
mod meaning;
mod pictures;
mod random;
