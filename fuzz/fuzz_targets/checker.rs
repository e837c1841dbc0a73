//! Any bytes as a certificate.

#![cfg_attr(fuzzing, no_main)]

tsl_fuzz::target!(checker, text);
