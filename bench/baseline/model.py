"""Finite interpretations, in which a model of Z3's is confirmed. Address 0 is null, and keys run from 0 to top."""

import operator
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import reduce
from itertools import pairwise, product
from typing import Any, NamedTuple, TypeAlias

from .syntax import Macros, Problem, Syntax, binders

# A value of any sort. The problem is well-sorted, so each function gets what it expects.
Value: TypeAlias = Any
Path: TypeAlias = tuple[int, ...]
Heap: TypeAlias = tuple["Cell", ...]

NULL = 0
MARGIN = 3  # how far a quantifier looks around the integers in play: not exact in general
COMPARE: dict[str, Callable[[Value, Value], Value]] = {
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "=": operator.eq,
}


class Array(NamedTuple):
    """A step function: `below` up to the first step, then each step's value from its level on."""

    below: int
    steps: tuple[tuple[int, int], ...]

    @staticmethod
    def of(below: int, steps: Iterable[tuple[int, int]]) -> "Array":
        kept, last = [], below
        for level, value in sorted(steps):
            if value != last:
                kept.append((level, value))
                last = value
        return Array(below, tuple(kept))

    def at(self, level: int) -> int:
        return next((value for start, value in reversed(self.steps) if start <= level), self.below)

    def store(self, level: int, value: int) -> "Array":
        return Array.of(self.below, {**dict(self.steps), level: value, level + 1: self.at(level + 1)}.items())


class Cell(NamedTuple):
    data: int
    key: int
    arr: Array
    max: int


def walk(mem: Heap, start: int, level: int) -> Path:
    seen: list[int] = []
    while start not in seen:
        seen.append(start)
        start = mem[start].arr.at(level)
    return tuple(seen)


def getp(mem: Heap, start: int, end: int, level: int) -> Path:
    nodes = walk(mem, start, level)
    return nodes[: nodes.index(end)] if end in nodes else ()


def in_order(path: Path, x: int, y: int) -> bool:
    return x in path and y in path and path.index(x) <= path.index(y)


def ordlist(mem: Heap, path: Path) -> bool:
    return all(mem[x].key <= mem[y].key for x, y in pairwise(path))


def skiplist(mem: Heap, region: frozenset[int], height: int, head: int, tail: int) -> bool:
    # Levels differ only where some array steps, so those stand for all the others.
    steps = {start for cell in mem for start, _ in cell.arr.steps}
    levels = {0, height} | {i for i in steps if 0 <= i <= height}
    return (
        ordlist(mem, getp(mem, head, tail, 0))
        and region == set(walk(mem, head, 0))
        and height >= 0
        and all(mem[x].max <= height for x in region)
        and all(mem[tail].arr.at(i) == NULL for i in levels)
        and all(set(getp(mem, head, tail, i)) <= set(getp(mem, head, tail, i - 1)) for i in levels if i > 0)
    )


FUNCTIONS: dict[str, Callable[..., Value]] = {
    "not": operator.not_,
    "xor": lambda *xs: reduce(operator.xor, xs),
    "distinct": lambda *xs: len(set(xs)) == len(xs),
    "+": lambda *xs: sum(xs),
    "-": lambda x, *xs: x - sum(xs) if xs else -x,
    "select": Array.at,
    "store": Array.store,
    "mkcell": lambda e, k, arr, level: Cell(e, k, arr, max(level, 0)),
    "cell.data": lambda c: c.data,
    "cell.key": lambda c: c.key,
    "cell.arr": lambda c: c.arr,
    "cell.max": lambda c: c.max,
    "rd": lambda m, a: m[a],
    "upd": lambda m, a, c: m if a == NULL else m[:a] + (c,) + m[a + 1 :],
    "set.singleton": lambda x: frozenset([x]),
    "set.union": frozenset.union,
    "set.inter": frozenset.intersection,
    "set.minus": frozenset.difference,
    "set.member": lambda x, s: x in s,
    "set.subset": frozenset.issubset,
    "set2keys": lambda m, s: frozenset(m[x].key for x in s if x != NULL),
    "path.unit": lambda a: (a,),
    "path.rev": lambda p: p[::-1],
    "path.le": in_order,
    "path.append": lambda p, q, r: p + q == r and not set(p) & set(q),
    "path2set": frozenset,
    "addr2set": lambda m, a, level: frozenset(walk(m, a, level)),
    "getp": getp,
    "reach": lambda m, a, b, level, p: b in walk(m, a, level) and p == getp(m, a, b, level),
    "between": lambda m, level, x, y, z: in_order(walk(m, x, level), y, z),
    "ordlist": ordlist,
    "skiplist": skiplist,
}


def integers_in(value: Value) -> set[int]:
    if isinstance(value, Array):
        return {start for start, _ in value.steps}
    if isinstance(value, Cell):
        return integers_in(value.arr) | {value.max}
    if isinstance(value, (tuple, list)):
        return set().union(*map(integers_in, value))
    return {value} if type(value) is int else set()


def offsets_in(term: Syntax) -> set[int]:
    if not isinstance(term, tuple) or not term:
        return {0}
    inner = set().union(*map(offsets_in, term))
    own = integers_in([part for part in term if type(part) is int]) if term[0] in ("+", "-") else set()
    return inner | {offset + sign * n for offset in inner for n in own for sign in (1, -1)}


@dataclass
class Model:
    addresses: int
    top: int
    error: Cell
    values: dict[str, Value]

    def satisfies(self, problem: Problem) -> bool:
        return all(self.evaluate(formula, problem.macros) for formula in problem.assertions)

    def evaluate(self, term: Syntax, macros: Macros) -> Value:
        text = (term, *(body for _, body in macros.values()))

        def domain(sort: str, env: dict[str, Value]) -> Iterable[int]:
            if sort != "Int":
                return range(self.addresses if sort == "Addr" else self.top + 1)
            known = integers_in([text, *self.values.values(), *env.values()]) | {0}
            return {n + offset + d for offset in offsets_in(text) for n in known for d in range(-MARGIN, MARGIN + 1)}

        constants: dict[str, Value] = {"true": True, "false": False, "null": NULL, "ord.min": 0, "ord.max": self.top}
        constants |= {"cell.error": self.error, "path.empty": (), **self.values}

        def go(term: Syntax, env: dict[str, Value]) -> Value:
            match term:
                case int():
                    return term
                case str():
                    return env[term] if term in env else go(macros[term][1], constants)
                case ("!", body, *_):
                    return go(body, env)
                case ("as", "set.empty", _):
                    return frozenset()
                case ("let", pairs, body):
                    return go(body, env | {name: go(value, env) for name, value in pairs})
                case ("forall" | "exists" as kind, pairs, body):
                    names, sorts = zip(*binders(pairs), strict=True)
                    choices = product(*(domain(sort, env) for sort in sorts))
                    results = (go(body, env | dict(zip(names, choice, strict=True))) for choice in choices)
                    return all(results) if kind == "forall" else any(results)
                case ("and", *parts):
                    return all(go(part, env) for part in parts)
                case ("or", *parts):
                    return any(go(part, env) for part in parts)
                case ("=>", *premises, conclusion):
                    return not all(go(part, env) for part in premises) or go(conclusion, env)
                case ("ite", test, yes, no):
                    return go(yes if go(test, env) else no, env)
            head, arguments = term[0], [go(argument, env) for argument in term[1:]]
            if head in macros:
                parameters, body = macros[head]
                bound = {name: value for (name, _), value in zip(parameters, arguments, strict=True)}
                return go(body, constants | bound)
            if head in COMPARE:
                return all(COMPARE[head](x, y) for x, y in pairwise(arguments))
            return FUNCTIONS[head](*arguments)

        return go(term, constants)
