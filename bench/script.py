"""Writes problems as SMT-LIB scripts."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import reduce

SET = "(Set Addr)"
EMPTY = "(as set.empty (Set Addr))"
MACROS = """\
(define-fun next ((m Mem) (a Addr) (l Int)) Addr (select (cell.arr (rd m a)) l))
(define-fun key ((m Mem) (a Addr)) Ord (cell.key (rd m a)))
(define-fun link ((m Mem) (a Addr) (l Int) (b Addr)) Mem
  (let ((c (rd m a)))
    (upd m a (mkcell (cell.data c) (cell.key c) (store (cell.arr c) l b) (cell.max c)))))"""


@dataclass
class Script:
    """A problem whose answer is known from how it was built."""

    sat: bool
    commands: list[str] = field(default_factory=list)

    def declare(self, sort: str, *names: str) -> None:
        self.commands += [f"(declare-const {name} {sort})" for name in names]

    def declare_many(self, sort: str, stem: str, count: int) -> list[str]:
        names = [f"{stem}{number}" for number in range(count)]
        self.declare(sort, *names)
        return names

    def state(self, *formulas: str) -> None:
        self.commands += [f"(assert {formula})" for formula in formulas]

    def state_needed(self, premise: str) -> None:
        """The premise that the satisfiable twin lacks."""
        if not self.sat:
            self.state(premise)

    def text(self) -> str:
        status = f"(set-info :status {'sat' if self.sat else 'unsat'})"
        return "\n".join(["(set-logic QF_TSL)", status, MACROS, *self.commands, "(check-sat)", ""])


def union(sets: Iterable[str]) -> str:
    return reduce(lambda left, right: f"(set.union {left} {right})", sets)


def disjoint(sets: Sequence[str]) -> list[str]:
    """Each set misses all before it."""
    return [f"(= (set.inter {union(sets[:n])} {sets[n]}) {EMPTY})" for n in range(1, len(sets))]


def some_outside(addresses: Iterable[str], region: str) -> str:
    return "(or " + " ".join(f"(not (set.member {address} {region}))" for address in addresses) + ")"
