//! A program with its names resolved and its types checked: what the generator and the interpreter both start from.

use std::collections::BTreeSet;
use std::sync::Arc;

use crate::diagnostic::{Diagnostic, Span};
use crate::theory::{Field, Op, Quantifier, Type};
use crate::{limits, parser, typing};

/// A program that is well formed and well typed.
pub struct Program {
    pub(crate) source: String,
    pub(crate) line_starts: Vec<usize>,
    /// Every variable of the program, bound ones included. The heap and the globals come first.
    pub(crate) variables: Vec<Variable>,
    pub(crate) global_count: usize,
    pub(crate) invariants: Vec<Invariant>,
    pub(crate) init: Procedure,
    pub(crate) procedures: Vec<Procedure>,
    pub(crate) assumptions: Vec<Span>,
}

impl Program {
    /// Parses and type-checks a program's text.
    ///
    /// # Errors
    /// The first syntax or type error, or a limit that the program is past.
    pub fn parse(source: &str) -> Result<Program, Box<Diagnostic>> {
        if source.len() > limits::SOURCE {
            return Diagnostic::new(Span::default(), format!("a program has at most {} bytes", limits::SOURCE)).fail();
        }
        typing::check(source, &parser::parse(source)?)
    }

    /// `init`, then the procedures in the order of the text.
    pub fn procedure_names(&self) -> impl Iterator<Item = &str> {
        std::iter::once(&self.init).chain(&self.procedures).map(|procedure| procedure.name.as_str())
    }

    /// Every `assume` statement.
    pub fn assumptions(&self) -> &[Span] {
        &self.assumptions
    }

    /// The line on which a span starts, counted from 1.
    pub fn line(&self, span: Span) -> usize {
        self.line_starts.partition_point(|&start| start <= span.start)
    }

    /// The text of a span on one line, without control characters.
    pub fn quote(&self, span: Span) -> String {
        let text = self.source.get(span.start..span.end).unwrap_or_default();
        let words = text.split(|c: char| c.is_whitespace() || c.is_control()).filter(|word| !word.is_empty());
        words.collect::<Vec<_>>().join(" ")
    }

    pub(crate) fn main(&self) -> Option<&Procedure> {
        self.procedures.iter().find(|procedure| procedure.name == "main")
    }

    pub(crate) fn variable(&self, id: VariableId) -> &Variable {
        &self.variables[id.0]
    }

    pub(crate) fn globals(&self) -> impl Iterator<Item = VariableId> + use<> {
        (0..self.global_count).map(VariableId)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct VariableId(pub usize);

/// The heap is a global like any other, except that only field writes and `new` assign to it.
pub(crate) const HEAP: VariableId = VariableId(0);

pub(crate) struct Variable {
    pub name: String,
    pub span: Span,
    pub ty: Type,
    pub ghost: bool,
    pub assignable: bool,
}

pub(crate) struct Invariant {
    pub name: Option<String>,
    pub formula: Expr,
}

pub(crate) struct Predicate {
    pub parameters: Vec<VariableId>,
    pub body: Expr,
    /// The variables that its body reads.
    pub reads: BTreeSet<VariableId>,
}

#[derive(Default)]
pub(crate) struct Procedure {
    pub name: String,
    pub span: Span,
    pub end: Span,
    pub parameters: Vec<VariableId>,
    pub results: Vec<VariableId>,
    pub requires: Vec<Expr>,
    pub ensures: Vec<Expr>,
    pub body: Vec<Statement>,
    /// The globals that it may assign, itself or through calls.
    pub modifies: BTreeSet<VariableId>,
    /// The globals that its contract or its body reads under `old`.
    pub recalls: BTreeSet<VariableId>,
}

pub(crate) struct Statement {
    pub kind: StatementKind,
    pub span: Span,
}

pub(crate) enum StatementKind {
    Assign(Target, Operand),
    /// The operands are the key, the value and the level.
    New(VariableId, [Operand; 3]),
    /// `targets` is empty if the results are dropped.
    Call {
        callee: usize,
        arguments: Vec<Operand>,
        targets: Vec<VariableId>,
    },
    /// One step as far as the global invariants can see. It holds no loop, call or jump.
    Atomic(Vec<Statement>),
    If {
        test: Operand,
        then: Vec<Statement>,
        otherwise: Vec<Statement>,
    },
    While(Loop),
    Break,
    /// One operand for each result, or none.
    Return(Vec<Operand>),
    Assert(Expr),
    Assume(Expr),
}

pub(crate) struct Loop {
    pub test: Operand,
    pub invariants: Vec<Expr>,
    /// What `decreases` lists, compared lexicographically. If it is empty, termination is not claimed.
    pub measure: Vec<Expr>,
    pub body: Vec<Statement>,
}

pub(crate) enum Target {
    Variable(VariableId),
    Element { array: VariableId, level: Expr },
    Field { node: Expr, field: Field },
    Link { node: Expr, level: Expr },
}

pub(crate) enum Operand {
    /// A free choice.
    Any(Type),
    /// Code that runs, and so must not follow `null`.
    Real(Expr),
    /// A formula's value, in which `null` has fields as any node does.
    Ghost(Expr),
}

#[derive(Clone)]
pub(crate) struct Expr {
    pub kind: Arc<ExprKind>,
    pub ty: Type,
    pub span: Span,
    /// Upper bounds on the expression once its predicates are expanded.
    pub size: usize,
    pub depth: usize,
    /// The first part of it that only ghost code and specifications may use.
    pub ghost: Option<Span>,
}

pub(crate) enum ExprKind {
    Variable(VariableId),
    Number(i64),
    Apply(Op, Vec<Expr>),
    Predicate(Arc<Predicate>, Vec<Expr>),
    Quantified(Quantifier, Vec<VariableId>, Expr),
    /// Globals and the heap are read as they were on entry; locals as they are.
    Old(Expr),
}
