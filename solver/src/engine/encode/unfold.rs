//! The clauses that say what a literal means: connectives, witnesses and extensionality, each in one polarity.

use rustc_hash::FxHashSet;
use tsl_proofs_format::signature::{Op, Sort};

use super::define::may_be_definition;
use super::spine::{Read, is_reducible, writes};
use super::{Encoding, Instance, Life};
use crate::engine::normalize::flatten;
use crate::engine::step::Reason;
use crate::engine::term::{Literal, Term};

/// Each instance is as long as its formula, so one that names more members than this waits for a model.
const SINGLETONS: usize = 128;

impl<'a> Encoding<'a> {
    /// Unfolds every literal that may become relevant, as far as that is cheap.
    pub fn unfold(&mut self) {
        let mut next = 0;
        while let Some(&literal) = self.folded.get(next) {
            next += 1;
            if self.unfolded.insert(literal.index()) {
                self.unfold_literal(literal);
            }
        }
        self.folded.clear();
    }

    fn unfold_literal(&mut self, literal: Literal<'a>) {
        let Literal { atom, sign } = literal;
        let boolean = Reason::Boolean(atom);
        if let Some(parts) = literal.junction(Op::And) {
            return parts.for_each(|part| self.means(literal, &[part], boolean));
        }
        if let Some(parts) = literal.junction(Op::Or) {
            return self.means(literal, &Vec::from_iter(parts), boolean);
        }
        let signed = |formula: Term<'a>| Literal::from(formula).signed(sign);
        match atom.parts() {
            (Op::Ite, &[test, yes, no]) => {
                self.means(literal, &[!Literal::from(test), signed(yes)], boolean);
                self.means(literal, &[test.into(), signed(no)], boolean);
            }
            (Op::Eq, &[left, right]) if left.sort == Sort::Bool => {
                self.means(literal, &[!Literal::from(left), signed(right)], boolean);
                self.means(literal, &[left.into(), !signed(right)], boolean);
            }
            (Op::Eq, sides @ [left, _]) if left.is_compound() && sign && may_be_definition(atom) => {
                sides.iter().flat_map(|&side| writes(side)).for_each(|write| self.unfold_term(write.args[1]));
            }
            (Op::Eq, [left, _]) if left.is_compound() => self.extensionality(literal),
            (Op::Forall, _) if !sign => self.witness(atom),
            (Op::Forall, _) => self.singletons(atom),
            (Op::Between, [mem, walk @ ..]) if mem.op == Op::Upd => {
                walk.iter().for_each(|&term| self.unfold_term(term));
                self.reduce(literal);
            }
            _ if is_reducible(atom) => self.reduce(literal),
            (op, args) => {
                args.iter().filter(|argument| !argument.is_compound()).for_each(|&term| self.unfold_term(term));
                if let (Op::PathLe, &[path, x, y]) = (op, args) {
                    self.path_ends(literal, path, x, y);
                }
            }
        }
    }

    fn unfold_term(&mut self, term: Term<'a>) {
        if !self.unfolded.insert(Literal::from(term).index()) {
            return;
        }
        if is_reducible(term) {
            self.reduce(term.into());
        } else if let Some(read) = Read::of(term) {
            read.address.into_iter().chain(read.level).for_each(|argument| self.unfold_term(argument));
            if term.op == Op::Max {
                let claim = [self.bank.le(self.bank.numeral(0), term)];
                self.require(&claim, self.bank.rule("cell-height", term.args), &[term], Life::ForEver);
            }
        } else if let (Op::Offset(_), &[base]) = term.parts() {
            self.unfold_term(base);
        }
    }

    /// Says which addresses are on a path, so that only their order is left to the theory.
    fn path_ends(&mut self, literal: Literal<'a>, path: Term<'a>, x: Term<'a>, y: Term<'a>) {
        let (bank, values) = (self.bank, literal.atom.args);
        let le = |x, y| bank.atom(Op::PathLe, &[path, x, y]);
        if literal.sign {
            self.means(literal, &[le(x, x)], bank.rule("path-ends", values));
            self.means(literal, &[le(y, y)], bank.rule("path-ends", values));
        } else {
            self.means(literal, &[!le(x, x), !le(y, y), le(y, x)], bank.rule("path-total", values));
        }
    }

    /// Instantiates a formula about sets at once at the members that it names.
    ///
    /// These instances say which cells differ. Waiting for a model would let the search try them equal in every way.
    fn singletons(&mut self, forall: Term<'a>) {
        let &[variable] = forall.quantifier().0 else { return };
        let (mut members, mut seen) = (Vec::new(), FxHashSet::default());
        forall.explore(|term| {
            let is_new = seen.insert(term);
            members.extend((is_new && term.op == Op::Singleton).then(|| term.args[0]));
            is_new
        });
        members.retain(|member| member.is_closed() && member.sort == variable.sort);
        if members.len() <= SINGLETONS {
            for member in members {
                self.add_instance(Instance { forall, values: vec![member] });
            }
        }
    }

    fn witness(&mut self, forall: Term<'a>) {
        let (bank, (variables, body)) = (self.bank, forall.quantifier());
        let generation = bank.generation.replace(forall.generation);
        let fresh =
            |(offset, variable): (usize, &Term)| bank.apply(Op::Constant(variable.sort, self.constants + offset), &[]);
        let witnesses: Vec<Term> = variables.iter().enumerate().map(fresh).collect();
        bank.generation.set(generation);
        self.constants += witnesses.len();
        self.witnesses.insert(forall, bank.keep(&witnesses));
        let failure = !Literal::from(bank.instantiate(body, variables, &witnesses));
        for conjunct in flatten(failure, Op::And) {
            self.means(!Literal::from(forall), &[conjunct], Reason::Witness(forall));
        }
    }

    pub(super) fn extensionality(&mut self, equality: Literal<'a>) {
        let sides = equality.atom.args;
        let name = match sides[0].sort {
            Sort::Array => "array-ext",
            Sort::Cell => "cell-ext",
            // Reading a link from every address would name new addresses for ever.
            Sort::Mem if equality.sign => "mem-walks",
            Sort::Mem => "mem-ext",
            Sort::Path => "path-ext",
            Sort::AddrSet => "set-ext",
            _ => "keys-ext",
        };
        let meaning = self.normalizer.rules.other_side(name, sides, equality.atom).signed(equality.sign);
        self.means(equality, &[meaning], self.bank.rule(name, sides));
    }
}
