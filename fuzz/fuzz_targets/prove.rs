//! Any bytes as the choices that draw a problem, which is then proved, checked and forged.

#![cfg_attr(fuzzing, no_main)]

tsl_fuzz::target!(prove, choices);
