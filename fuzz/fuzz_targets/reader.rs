//! Any bytes as an SMT-LIB script.

#![cfg_attr(fuzzing, no_main)]

tsl_fuzz::target!(reader, text);
