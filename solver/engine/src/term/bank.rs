//! Makes terms: hash-consed in an arena, and folded just as the checker folds them.

use std::cell::{Cell, RefCell};

use bumpalo::Bump;
use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};
use tsl_proofs_format::signature::{Op, Sort};
use tsl_proofs_format::sort::Sorts;
use tsl_proofs_format::term as trusted;

use super::{Literal, Node, Origin, Table, Term};
use crate::stop;

pub struct Bank<'a> {
    arena: &'a Bump,
    table: RefCell<FxHashMap<(Op, &'a [Term<'a>]), Term<'a>>>,
    /// The problem's declared sorts and sorts of maps.
    pub sorts: RefCell<Sorts>,
    /// The least origin of the terms that are made from now on.
    pub origin: Cell<Origin>,
    /// The closed integer index of every `store` so far.
    pub written_levels: RefCell<IndexSet<Term<'a>, FxBuildHasher>>,
}

impl<'a> Bank<'a> {
    pub fn new(arena: &'a Bump) -> Self {
        let (table, sorts, origin, written_levels) = Default::default();
        Self { arena, table, sorts, origin, written_levels }
    }

    /// Frees what it holds outside the arena. It is of no use afterwards.
    pub fn clear(&self) {
        let Self { arena: _, table, sorts, origin: _, written_levels } = self;
        drop((table.take(), sorts.take(), written_levels.take()));
    }

    pub fn count(&self) -> usize {
        self.table.borrow().len()
    }

    /// Copies a slice into the arena.
    pub fn keep<T: Copy>(&self, items: &[T]) -> &'a [T] {
        self.arena.alloc_slice_copy(items)
    }

    /// Double negations cancel, numerals are added up, and `=` has no direction.
    pub fn apply(&self, op: Op, args: &[Term<'a>]) -> Term<'a> {
        match (op, args) {
            (Op::Eq, &[left, right]) if right.id < left.id => self.intern(op, &[right, left]),
            (Op::Not, &[formula]) if formula.op == Op::Not => formula.args[0],
            (Op::Offset(outer), &[inner]) => match inner.base_and_offset() {
                (None, value) => self.intern(Op::Numeral(value + outer), &[]),
                (Some(base), offset) if offset + outer == 0 => base,
                (Some(base), offset) => self.intern(Op::Offset(offset + outer), &[base]),
            },
            _ => self.intern(op, args),
        }
    }

    fn intern(&self, op: Op, args: &[Term<'a>]) -> Term<'a> {
        stop::poll();
        if let Some(&term) = self.table.borrow().get(&(op, args)) {
            return term;
        }
        let bit = |op| if let Op::Variable(_, number) = op { 1_u128 << number } else { 0 };
        let mut free = args.iter().fold(bit(op), |free, argument| free | argument.free);
        if let (Op::Forall, [variables @ .., _]) = (op, args) {
            free &= !variables.iter().fold(0, |bound, variable| bound | variable.free);
        }
        let Origin { generation, distance } =
            args.iter().map(|argument| argument.origin()).fold(self.origin.get(), Origin::max);
        let term = Term(self.arena.alloc(Node {
            id: self.count(),
            op,
            sort: sort_of(op, args, &self.sorts.borrow()),
            args: self.keep(args),
            free,
            depth: 1 + args.iter().map(|argument| argument.depth).max().unwrap_or(0),
            generation,
            distance,
        }));
        self.table.borrow_mut().insert(term.parts(), term);
        if op == Op::Store && args[1].sort == Sort::Int && args[1].is_closed() {
            self.written_levels.borrow_mut().insert(args[1]);
        }
        term
    }

    pub fn null(&self) -> Term<'a> {
        self.apply(Op::Null, &[])
    }

    pub fn numeral(&self, value: i128) -> Term<'a> {
        self.apply(Op::Numeral(value), &[])
    }

    pub fn truth(&self) -> Literal<'a> {
        self.atom(Op::And, &[])
    }

    /// `true` or `false`.
    pub fn boolean(&self, truth: bool) -> Term<'a> {
        self.apply(if truth { Op::And } else { Op::Or }, &[])
    }

    pub fn atom(&self, op: Op, args: &[Term<'a>]) -> Literal<'a> {
        self.apply(op, args).into()
    }

    pub fn formula(&self, literal: Literal<'a>) -> Term<'a> {
        if literal.sign { literal.atom } else { self.apply(Op::Not, &[literal.atom]) }
    }

    pub fn eq(&self, left: Term<'a>, right: Term<'a>) -> Literal<'a> {
        self.atom(Op::Eq, &[left, right])
    }

    pub fn le(&self, lower: Term<'a>, upper: Term<'a>) -> Literal<'a> {
        self.atom(Op::Le, &[lower, upper])
    }

    pub fn lt(&self, lower: Term<'a>, upper: Term<'a>) -> Literal<'a> {
        !self.le(upper, lower)
    }

    /// A field of the cell at `address`.
    pub fn field(&self, field: Op, mem: Term<'a>, address: Term<'a>) -> Term<'a> {
        self.apply(field, &[self.apply(Op::Rd, &[mem, address])])
    }

    /// `term` with another argument at `position`.
    pub fn with_argument(&self, term: Term<'a>, position: usize, argument: Term<'a>) -> Term<'a> {
        let mut args = term.args.to_vec();
        args[position] = argument;
        self.apply(term.op, &args)
    }

    /// `term` with the images of its arguments. Few terms have so many that these need the heap.
    fn map(&self, term: Term<'a>, mut image: impl FnMut(Term<'a>) -> Term<'a>) -> Term<'a> {
        let mut images = [term; 5];
        let Some(images) = images.get_mut(..term.args.len()) else {
            return self.apply(term.op, &Vec::from_iter(term.args.iter().copied().map(image)));
        };
        images.iter_mut().zip(term.args).for_each(|(place, &argument)| *place = image(argument));
        self.apply(term.op, images)
    }

    /// Copies a term of the trusted reader. `copies` remembers what has been copied from that table.
    pub fn import(&self, from: &trusted::Terms, term: trusted::Term, copies: &mut Table<Option<Term<'a>>>) -> Term<'a> {
        if let Some(copy) = copies.get(term.index()) {
            return copy;
        }
        if from.sorts.count() > self.sorts.borrow().count() {
            self.sorts.replace(from.sorts.clone());
        }
        let (op, args) = from.parts(term);
        let args: Vec<Term> = args.iter().map(|&argument| self.import(from, argument, copies)).collect();
        *copies.at(term.index()).insert(self.apply(op, &args))
    }

    /// Replaces free `variables` by closed `values`.
    pub fn instantiate(&self, body: Term<'a>, variables: &[Term<'a>], values: &[Term<'a>]) -> Term<'a> {
        let pairs: Vec<(Term, Term)> = variables.iter().copied().zip(values.iter().copied()).collect();
        self.replace(body, &pairs, &mut FxHashMap::default())
    }

    fn replace(
        &self,
        term: Term<'a>,
        pairs: &[(Term<'a>, Term<'a>)],
        done: &mut FxHashMap<Term<'a>, Term<'a>>,
    ) -> Term<'a> {
        if term.is_closed() {
            return term;
        }
        if let Op::Variable(..) = term.op {
            return pairs.iter().find(|pair| pair.0 == term).map_or(term, |pair| pair.1);
        }
        if let Some(&result) = done.get(&term) {
            return result;
        }
        let result = if term.op == Op::Forall {
            let (bound, body) = term.quantifier();
            let visible: Vec<(Term, Term)> = pairs.iter().copied().filter(|pair| !bound.contains(&pair.0)).collect();
            self.with_argument(term, bound.len(), self.replace(body, &visible, &mut FxHashMap::default()))
        } else {
            self.map(term, |argument| self.replace(argument, pairs, done))
        };
        done.insert(term, result);
        result
    }
}

/// The sort of a term that is known to be well-sorted.
fn sort_of(op: Op, args: &[Term], sorts: &Sorts) -> Sort {
    match op {
        Op::Constant(sort, _) | Op::Variable(sort, _) | Op::EmptySet(sort) | Op::ConstMap(sort) => sort,
        Op::Ite | Op::Union | Op::Inter | Op::Minus => args[1].sort,
        Op::Numeral(_) | Op::Offset(_) | Op::Sum | Op::Times(_) | Op::Div(_) | Op::Max => Sort::Int,
        Op::Null => Sort::Addr,
        Op::Select => sorts.map_parts(args[0].sort).expect("a map").1,
        Op::Store => args[0].sort,
        Op::OrdMin | Op::OrdMax | Op::Key => Sort::Ord,
        Op::Data => Sort::Elem,
        Op::Arr => Sort::Array,
        Op::MkCell | Op::ErrorCell | Op::Rd => Sort::Cell,
        Op::Upd => Sort::Mem,
        Op::EmptyPath | Op::Unit | Op::Rev | Op::Getp => Sort::Path,
        Op::Singleton if args[0].sort == Sort::Ord => Sort::OrdSet,
        Op::Singleton | Op::Path2Set | Op::Addr2Set => Sort::AddrSet,
        Op::Set2Keys => Sort::OrdSet,
        Op::Forall | Op::Not | Op::And | Op::Or | Op::Eq | Op::Le | Op::Member | Op::Subset => Sort::Bool,
        Op::Append | Op::PathLe | Op::Reach | Op::Between | Op::OrdList | Op::Skiplist => Sort::Bool,
    }
}
