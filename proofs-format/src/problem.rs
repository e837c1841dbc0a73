//! A problem: the declarations, definitions and assertions that are in force at one `check-sat`.

use std::fmt::Write;
use std::sync::Arc;

use sha2::{Digest, Sha256};

use crate::ensure;
use crate::error::{Error, Result};
use crate::reader::Reader;
use crate::sexpr::Sexpr;
use crate::signature::Sort;
use crate::term::Term;

#[derive(Clone)]
pub struct Assertion {
    pub formula: Term,
    /// What it comes from: an `assert`, the declaration of a `Level`, or an item of `check-sat-assuming`.
    pub source: Arc<Sexpr>,
}

#[derive(Clone, Default)]
pub struct Problem {
    pub reader: Reader,
    /// A certificate numbers these from 1.
    pub assertions: Vec<Assertion>,
    /// The commands in canonical form, one a line. A certificate holds this text and its hash.
    pub text: String,
}

/// The SHA-256 of a problem's text, in hexadecimal.
pub fn sha256(text: &str) -> String {
    Sha256::digest(text).iter().map(|byte| format!("{byte:02x}")).collect()
}

impl Problem {
    /// Adds one command that declares, defines or asserts.
    pub fn add(&mut self, command: &Arc<Sexpr>) -> Result<()> {
        self.interpret(command).map_err(|error| error.at(&command.span))?;
        writeln!(self.text, "{command}").expect("a string can be written to");
        Ok(())
    }

    /// Adds the assumptions of a `check-sat-assuming` as assertions.
    pub fn assume(&mut self, check: &Arc<Sexpr>) -> Result<()> {
        let [_, assumptions] = check.tuple("`(check-sat-assuming (formulas))`")?;
        for assumption in assumptions.list()? {
            self.assert(assumption, check)?;
            writeln!(self.text, "(assert {assumption})").expect("a string can be written to");
        }
        Ok(())
    }

    fn interpret(&mut self, command: &Arc<Sexpr>) -> Result<()> {
        match command.call()? {
            ("set-logic", [logic]) => {
                ensure!(self.text.is_empty(), "`set-logic` must come once, before any declaration or assertion");
                self.reader.quantifier_free = match logic.symbol()? {
                    "QF_TSL" | "QF_IDL" => true,
                    "TSL" | "ALL" => false,
                    _ => return Err(logic.error(format!("the logic `{logic}` is not TSL, QF_TSL, QF_IDL or ALL"))),
                };
                Ok(())
            }
            ("declare-const", [name, sort]) => self.declare(name, sort, command),
            ("declare-fun", [name, inputs, sort]) => {
                ensure!(inputs.list()?.is_empty(), "TSL has no uninterpreted functions, only constants");
                self.declare(name, sort, command)
            }
            ("define-const", [name, sort, _]) => self.reader.define(name, &[], sort, command),
            ("define-fun", [name, inputs, sort, _]) => self.reader.define(name, inputs.list()?, sort, command),
            ("define-sort", _) => self.reader.define_sort(command),
            ("assert", [formula]) => self.assert(formula, command),
            _ => Err(Error::invalid("this command has the wrong number of arguments, or no place in a problem")),
        }
    }

    fn declare(&mut self, name: &Sexpr, sort: &Sexpr, source: &Arc<Sexpr>) -> Result<()> {
        let (sort, is_level) = self.reader.sort(sort)?;
        let constant = self.reader.declare(name, sort)?;
        if is_level {
            self.assertions.push(Assertion { formula: self.reader.not_negative(constant)?, source: source.clone() });
        }
        Ok(())
    }

    fn assert(&mut self, formula: &Sexpr, source: &Arc<Sexpr>) -> Result<()> {
        self.assertions.push(Assertion { formula: self.reader.closed(formula, Sort::Bool)?, source: source.clone() });
        Ok(())
    }
}
