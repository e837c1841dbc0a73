"""Values of the compound sorts, given pointwise by Z3 terms."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeAlias

from z3 import If

# Z3's Python interface has no types.
Expr: TypeAlias = Any
# An `Expr`, or one of the classes below.
Symbolic: TypeAlias = Any


@dataclass
class Array:
    at: Callable[..., Symbolic]


@dataclass
class Cell:
    data: Expr
    key: Expr
    arr: Array
    max: Expr


@dataclass
class Mem:
    rd: Callable[..., Symbolic]
    between: Callable[..., Symbolic]


@dataclass
class Set:
    sort: str
    has: Callable[..., Symbolic]


@dataclass
class Walk:
    le: Callable[..., Symbolic]


def choose(test: Expr, yes: Symbolic, no: Symbolic) -> Symbolic:
    match yes:
        case Array():
            return Array(lambda i: If(test, yes.at(i), no.at(i)))
        case Cell():
            return Cell(*(choose(test, getattr(yes, f), getattr(no, f)) for f in ("data", "key", "arr", "max")))
        case Mem():
            return Mem(
                lambda a: choose(test, yes.rd(a), no.rd(a)), lambda *w: If(test, yes.between(*w), no.between(*w))
            )
        case Set():
            return Set(yes.sort, lambda x: If(test, yes.has(x), no.has(x)))
        case Walk():
            return Walk(lambda x, y: If(test, yes.le(x, y), no.le(x, y)))
    return If(test, yes, no)
