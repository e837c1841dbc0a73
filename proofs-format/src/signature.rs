//! The sorts and symbols of TSL.

use std::fmt;

use crate::ensure;
use crate::error::{Error, Result};

/// A sort of TSL. `Level` is `Int`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Sort {
    Bool,
    Int,
    Addr,
    Elem,
    Ord,
    /// `(Array Int Addr)`
    Array,
    Cell,
    Mem,
    Path,
    /// `(Set Addr)`
    AddrSet,
    /// `(Set Ord)`
    OrdSet,
}

impl fmt::Display for Sort {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Sort::Array => f.write_str("(Array Int Addr)"),
            Sort::AddrSet => f.write_str("(Set Addr)"),
            Sort::OrdSet => f.write_str("(Set Ord)"),
            simple => write!(f, "{simple:?}"),
        }
    }
}

/// The head of a term. The reader expresses `=>`, `xor`, `distinct`, `<`, `>`, `>=` and `exists` by these.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Op {
    /// A declared constant or a witness, numbered in order of declaration.
    Constant(Sort, usize),
    Variable(Sort, usize),
    Numeral(i128),
    /// Its argument plus this numeral.
    Offset(i128),
    /// Its arguments are the variables and then the body.
    Forall,
    Not,
    /// With no argument, `true`.
    And,
    /// With no argument, `false`.
    Or,
    Ite,
    Eq,
    Le,
    Null,
    OrdMin,
    OrdMax,
    Select,
    Store,
    MkCell,
    Data,
    Key,
    Arr,
    Max,
    ErrorCell,
    Rd,
    Upd,
    EmptySet(Sort),
    Singleton,
    Union,
    Inter,
    Minus,
    Member,
    Subset,
    EmptyPath,
    Unit,
    Rev,
    Append,
    PathLe,
    Path2Set,
    Addr2Set,
    Set2Keys,
    Getp,
    Reach,
    Between,
    OrdList,
    Skiplist,
}

/// A symbol's name, its head, the sorts of its arguments, and its own sort.
pub type Symbol = (&'static str, Op, &'static [Sort], Sort);

/// Every symbol but `=`, `ite`, `and`, `or` and arithmetic. One that serves two sorts has two rows.
pub const SYMBOLS: &[Symbol] = {
    use Sort::*;
    &[
        ("true", Op::And, &[], Bool),
        ("false", Op::Or, &[], Bool),
        ("not", Op::Not, &[Bool], Bool),
        ("<=", Op::Le, &[Int, Int], Bool),
        ("<=", Op::Le, &[Ord, Ord], Bool),
        ("null", Op::Null, &[], Addr),
        ("ord.min", Op::OrdMin, &[], Ord),
        ("ord.max", Op::OrdMax, &[], Ord),
        ("select", Op::Select, &[Array, Int], Addr),
        ("store", Op::Store, &[Array, Int, Addr], Array),
        ("mkcell", Op::MkCell, &[Elem, Ord, Array, Int], Cell),
        ("cell.data", Op::Data, &[Cell], Elem),
        ("cell.key", Op::Key, &[Cell], Ord),
        ("cell.arr", Op::Arr, &[Cell], Array),
        ("cell.max", Op::Max, &[Cell], Int),
        ("cell.error", Op::ErrorCell, &[], Cell),
        ("rd", Op::Rd, &[Mem, Addr], Cell),
        ("upd", Op::Upd, &[Mem, Addr, Cell], Mem),
        ("set.singleton", Op::Singleton, &[Addr], AddrSet),
        ("set.singleton", Op::Singleton, &[Ord], OrdSet),
        ("set.union", Op::Union, &[AddrSet, AddrSet], AddrSet),
        ("set.union", Op::Union, &[OrdSet, OrdSet], OrdSet),
        ("set.inter", Op::Inter, &[AddrSet, AddrSet], AddrSet),
        ("set.inter", Op::Inter, &[OrdSet, OrdSet], OrdSet),
        ("set.minus", Op::Minus, &[AddrSet, AddrSet], AddrSet),
        ("set.minus", Op::Minus, &[OrdSet, OrdSet], OrdSet),
        ("set.member", Op::Member, &[Addr, AddrSet], Bool),
        ("set.member", Op::Member, &[Ord, OrdSet], Bool),
        ("set.subset", Op::Subset, &[AddrSet, AddrSet], Bool),
        ("set.subset", Op::Subset, &[OrdSet, OrdSet], Bool),
        ("path.empty", Op::EmptyPath, &[], Path),
        ("path.unit", Op::Unit, &[Addr], Path),
        ("path.rev", Op::Rev, &[Path], Path),
        ("path.append", Op::Append, &[Path, Path, Path], Bool),
        ("path.le", Op::PathLe, &[Path, Addr, Addr], Bool),
        ("path2set", Op::Path2Set, &[Path], AddrSet),
        ("addr2set", Op::Addr2Set, &[Mem, Addr, Int], AddrSet),
        ("set2keys", Op::Set2Keys, &[Mem, AddrSet], OrdSet),
        ("getp", Op::Getp, &[Mem, Addr, Addr, Int], Path),
        ("reach", Op::Reach, &[Mem, Addr, Addr, Int, Path], Bool),
        ("between", Op::Between, &[Mem, Int, Addr, Addr, Addr], Bool),
        ("ordlist", Op::OrdList, &[Mem, Path], Bool),
        ("skiplist", Op::Skiplist, &[Mem, AddrSet, Int, Addr, Addr], Bool),
    ]
};

/// The built-in names that [`SYMBOLS`] lacks.
pub const OTHER_NAMES: [&str; 13] =
    ["and", "or", "=>", "xor", "=", "distinct", "ite", "<", ">", ">=", "+", "-", "set.empty"];

impl Op {
    /// The name of a head that takes arguments, or of a built-in constant.
    pub fn name(self) -> &'static str {
        match self {
            Op::And => "and",
            Op::Or => "or",
            Op::Eq => "=",
            Op::Ite => "ite",
            Op::Forall => "forall",
            Op::Offset(_) => "+",
            _ => SYMBOLS.iter().find(|symbol| symbol.1 == self).map_or("", |symbol| symbol.0),
        }
    }

    /// Which argument is the level at which this symbol reads, writes or walks.
    pub fn level_position(self) -> Option<usize> {
        match self {
            Op::Select | Op::Store | Op::Between => Some(1),
            Op::Addr2Set => Some(2),
            Op::Getp | Op::Reach => Some(3),
            _ => None,
        }
    }

    /// The sort of this head applied to arguments of the given sorts, if it may be.
    pub fn sort(self, arguments: &[Sort]) -> Result<Sort> {
        match (self, arguments) {
            (Op::Constant(sort, _) | Op::Variable(sort, _) | Op::EmptySet(sort), []) => Ok(sort),
            (Op::Numeral(_), []) | (Op::Offset(_), [Sort::Int]) => Ok(Sort::Int),
            (Op::Forall, [_, .., Sort::Bool]) => Ok(Sort::Bool),
            (Op::And | Op::Or, _) => {
                let other = arguments.iter().find(|sort| **sort != Sort::Bool);
                other.map_or(Ok(Sort::Bool), |sort| Err(Error::invalid(format!("expected Bool, found {sort}"))))
            }
            (Op::Eq, [left, right]) => {
                ensure!(left == right, "expected {left} on both sides, found {right}");
                Ok(Sort::Bool)
            }
            (Op::Ite, [test, yes, no]) => {
                ensure!(*test == Sort::Bool, "expected a Bool condition, found {test}");
                ensure!(yes == no, "expected {yes} in both branches, found {no}");
                Ok(*yes)
            }
            _ => {
                let rows = SYMBOLS.iter().filter(|symbol| symbol.1 == self);
                rows.clone().find(|symbol| symbol.2 == arguments).map(|symbol| symbol.3).ok_or_else(|| {
                    let expected = rows.map(|symbol| listed(symbol.2)).collect::<Vec<_>>().join(" or ");
                    Error::invalid(format!("`{}` expects {expected}, found {}", self.name(), listed(arguments)))
                })
            }
        }
    }
}

pub(crate) fn listed(sorts: &[Sort]) -> String {
    format!("({})", sorts.iter().map(Sort::to_string).collect::<Vec<_>>().join(" "))
}
