"""From a TSL problem to formulas for Z3.

Quantifiers over levels are unrolled over the index terms. Arrays, cells, heaps, sets and paths become their pointwise
definitions. What is left for Z3 is the betweenness axioms and quantifiers over addresses.
"""

from collections.abc import Callable, Hashable, Iterator, Sequence
from functools import partial, reduce
from itertools import combinations, count, pairwise, product

import z3
from z3 import And, If, Implies, Not, Or

from . import model as concrete
from .model import COMPARE
from .symbolic import Array, Cell, Expr, Mem, Set, Symbolic, Walk, choose
from .syntax import DEFINITIONS, RULES, Problem, Syntax, binders

ADDR, ELEM, INT, BOOL = z3.DeclareSort("Addr"), z3.DeclareSort("Elem"), z3.IntSort(), z3.BoolSort()
SCALARS = {"Addr": ADDR, "Elem": ELEM, "Int": INT, "Ord": INT, "Bool": BOOL}
NULL, TOP = z3.Const("null", ADDR), z3.Int("ord.max")
WALK_RULES = ["refl", "sandwich", "parts", "linear", "reach", "after", "before"]
TRUE, FALSE, BOTH = 1, -1, 0  # the truth values in which a subformula can matter


def conjuncts(formula: Syntax) -> Iterator[Syntax]:
    if isinstance(formula, tuple) and formula[0] == "and":
        for part in formula[1:]:
            yield from conjuncts(part)
    else:
        yield formula


def at_levels(body: Callable[..., Expr], sorts: Sequence[str], levels: Sequence[Expr], *others: Expr) -> Expr:
    level, other = iter(levels), iter(others)
    return body(TRUE, *(next(level if sort == "Int" else other) for sort in sorts))


class Reduction:
    def __init__(self, problem: Problem) -> None:
        self.problem, self.macros = problem, DEFINITIONS | problem.macros
        self.facts, self.fresh = [TOP >= 1], count()
        self.indices: dict[int, Expr] = {}
        self.universals: list[tuple[Expr, Sequence[str], Callable[..., Expr]]] = []
        self.bound: list[Expr] = []
        self.values: dict[str, Symbolic] = {}
        self.solved: dict[str, Syntax] = {}
        self.heaps: dict[str, tuple[Expr, Expr, list[Expr]]] = {}
        self.done: set[Hashable] = set()
        self.keys = [z3.IntVal(0), TOP]
        self.error = Cell(self.scalar("Elem"), self.scalar("Ord"), Array(lambda i: NULL), z3.IntVal(0))
        self.index(z3.IntVal(0))
        for formula in [f for a in problem.assertions for f in conjuncts(a) if not self.solve(f)]:
            self.facts.append(self.go(formula, {}, TRUE))
        for name in problem.constants:
            self.constant(name)

    def solve(self, formula: Syntax) -> bool:
        """Takes a top-level `x = term` over a compound sort as x's definition."""
        if not (isinstance(formula, tuple) and formula[0] == "=" and len(formula) == 3):
            return False
        for name, value in (formula[1:], formula[:0:-1]):
            compound = self.problem.constants.get(name, "Bool") not in SCALARS
            if compound and name not in self.solved and not self.occurs(name, value):
                self.solved[name] = value
                return True
        return False

    def occurs(self, name: str, term: Syntax) -> bool:
        if isinstance(term, tuple):
            return any(self.occurs(name, part) for part in term)
        inner = self.solved.get(term) or self.problem.macros.get(term, (0, None))[1]
        return term == name or inner is not None and self.occurs(name, inner)

    def once(self, *key: Hashable) -> bool:
        new = key not in self.done
        self.done.add(key)
        return new

    def is_ground(self, term: Expr) -> bool:
        return not any(z3.substitute(term, (v, z3.FreshConst(v.sort()))).hash() != term.hash() for v in self.bound)

    def index(self, level: Expr) -> Expr:
        if self.is_ground(level):
            level = z3.simplify(level)
            self.indices.setdefault(level.get_id(), level)
        return level

    def scalar(self, sort: str, name: str = "") -> Expr:
        value = z3.Const(name or f"!{next(self.fresh)}", SCALARS[sort])
        if sort == "Ord":
            self.facts.append(And(value >= 0, value <= TOP))
            self.keys.append(value)
        return value

    def native(self, sorts: Sequence[str], body: Callable[..., Expr]) -> Expr:
        variables = [z3.Const(f"?{next(self.fresh)}", SCALARS[sort]) for sort in sorts]
        guards = [And(v >= 0, v <= TOP) for v, sort in zip(variables, sorts, strict=True) if sort == "Ord"]
        self.bound += variables
        formula = body(*variables)
        del self.bound[-len(variables) :]
        return z3.ForAll(variables, Implies(And(guards), formula) if guards else formula)

    def axiom(self, sorts: Sequence[str], body: Callable[..., Expr]) -> None:
        outer, self.bound = self.bound, []
        self.facts.append(self.native(sorts, body))
        self.bound = outer

    def forall(self, sorts: Sequence[str], body: Callable[..., Expr], polarity: int) -> Expr:
        """body(polarity, *values). The result is exact in the given polarity."""
        if self.bound:
            return self.native(sorts, lambda *xs: body(polarity, *xs))
        atom = self.scalar("Bool")
        if polarity != TRUE:
            witnesses = [self.index(self.scalar(s)) if s == "Int" else self.scalar(s) for s in sorts]
            self.facts.append(Or(atom, Not(body(FALSE, *witnesses))))
        if polarity != FALSE:
            self.universals.append((atom, sorts, body))
        return atom

    def unroll(self) -> None:
        while True:
            before = len(self.done)
            for atom, sorts, body in list(self.universals):
                others = [sort for sort in sorts if sort != "Int"]
                for levels in product(list(self.indices.values()), repeat=len(sorts) - len(others)):
                    if not self.once(atom.get_id(), *(level.get_id() for level in levels)):
                        continue

                    instance = partial(at_levels, body, sorts, levels)
                    self.facts.append(Implies(atom, self.native(others, instance) if others else instance()))
            if len(self.done) == before:
                return

    def constant(self, name: str) -> Symbolic:
        if name not in self.values:
            outer, self.bound = self.bound, []
            solved = self.solved.get(name)
            self.values[name] = (
                self.go(solved, {}, BOTH) if solved else self.declare(name, self.problem.constants[name])
            )
            self.bound = outer
        return self.values[name]

    def declare(self, name: str, sort: str) -> Symbolic:
        match sort:
            case "Array":
                at = z3.Function(name, INT, ADDR)
                return Array(lambda i: at(self.index(i)))
            case "Cell":
                height = self.scalar("Int")
                self.facts.append(height >= 0)
                return Cell(self.scalar("Elem"), self.scalar("Ord"), self.declare(name, "Array"), height)
            case "AddrSet" | "OrdSet":
                return Set(sort[:-3], z3.Function(name, SCALARS[sort[:-3]], BOOL))
            case "Path":
                path = Walk(z3.Function(name, ADDR, ADDR, BOOL))
                for rule in ("ends", "total", "antisymmetric", "transitive"):
                    self.assume(f"path-{rule}", p=path)
                return path
            case "Mem":
                return self.heap(name)
        return self.scalar(sort, name)

    def assume(self, rule: str, **given: Symbolic) -> None:
        variables, formula = RULES[rule]
        names, sorts = zip(*[(name, sort) for name, sort in variables if name not in given], strict=True)
        self.axiom(sorts, lambda *xs: self.go(formula, given | dict(zip(names, xs, strict=True)), TRUE))

    def heap(self, name: str) -> Mem:
        data, key, height = (
            z3.Function(f"{name}.{f}", ADDR, s) for f, s in (("data", ELEM), ("key", INT), ("max", INT))
        )
        link, btw = (
            z3.Function(f"{name}.next", ADDR, INT, ADDR),
            z3.Function(f"{name}.btw", INT, ADDR, ADDR, ADDR, BOOL),
        )
        walked: list[Expr] = []
        self.heaps[name] = (link, btw, walked)
        self.facts.append(And(data(NULL) == self.error.data, key(NULL) == self.error.key, height(NULL) == 0))
        self.axiom(["Addr"], lambda x: And(key(x) >= 0, key(x) <= TOP, height(x) >= 0))

        def step(x: Expr, level: Expr, y: Expr) -> Expr:
            n, walk = link(x, level), partial(btw, level)
            first = Implies(walk(x, y, y), Or(x == y, And(n != x, walk(x, n, y))))
            return And(Implies(x == NULL, n == NULL), walk(x, n, n), first)

        def follow(x: Expr, level: Expr) -> Expr:
            level = self.index(level)
            if not self.is_ground(link(x, level)):
                if self.once(name, "every step"):
                    self.axiom(["Addr", "Int", "Addr"], step)
            elif self.once(name, x.get_id(), level.get_id()):
                self.axiom(["Addr"], lambda y: step(x, level, y))
            return link(x, level)

        def read(x: Expr) -> Cell:
            return Cell(data(x), key(x), Array(lambda i: follow(x, i)), height(x))

        def between(level: Expr, *xs: Expr) -> Expr:
            level = self.index(level)
            if self.is_ground(level) and self.once(name, level.get_id()):
                walked.append(level)
                follow(NULL, level)
                for rule in WALK_RULES:
                    self.assume(f"btw-{rule}", m=Mem(read, btw), l=level)
            return btw(level, *xs)

        return Mem(read, between)

    def update(self, mem: Mem, a: Expr, cell: Cell) -> Mem:
        def between(level: Expr, x: Expr, y: Expr, z: Expr) -> Expr:
            def walk(*xs: Expr) -> Expr:
                return mem.between(level, *xs)

            def arrives(start: Expr, goal: Expr, obstacle: Expr) -> Expr:
                return Or(
                    walk(start, goal, obstacle), And(walk(start, goal, goal), Not(walk(start, obstacle, obstacle)))
                )

            n = cell.arr.at(level)
            jumps = And(a != z, arrives(x, a, z), arrives(n, z, a), Or(walk(x, y, a), walk(n, y, z)))
            unchanged = Or(a == NULL, n == mem.rd(a).arr.at(level))
            return If(unchanged, walk(x, y, z), Or(And(arrives(x, z, a), walk(x, y, z)), jumps))

        return Mem(lambda x: choose(And(x == a, a != NULL), cell, mem.rd(x)), between)

    def key_set(self, mem: Mem, region: Set) -> Set:
        if self.bound:
            raise NotImplementedError("set2keys under a quantifier would need a witness for each instance")
        has, witness = (z3.Function(f"!{next(self.fresh)}", INT, s) for s in (BOOL, ADDR))

        def holds(x: Expr, k: Expr) -> Expr:
            return And(region.has(x), x != NULL, mem.rd(x).key == k)

        self.axiom(["Addr"], lambda x: Implies(And(region.has(x), x != NULL), has(mem.rd(x).key)))
        self.axiom(["Ord"], lambda k: Implies(has(k), holds(witness(k), k)))
        return Set("Ord", has)

    def equal(self, s: Symbolic, t: Symbolic, polarity: int) -> Expr:
        def fields(c: Cell, d: Cell) -> Expr:
            return And(c.data == d.data, c.key == d.key, c.max == d.max)

        def same_links(side: int, level: Expr, x: Expr, y: Expr, z: Expr) -> Expr:
            if side == FALSE:
                return s.rd(x).arr.at(level) == t.rd(x).arr.at(level)
            return s.between(level, x, y, z) == t.between(level, x, y, z)

        match s:
            case Array():
                return self.forall(["Int"], lambda _, i: s.at(i) == t.at(i), polarity)
            case Cell():
                return And(fields(s, t), self.equal(s.arr, t.arr, polarity))
            case Mem():
                return And(
                    self.forall(["Addr"], lambda _, x: fields(s.rd(x), t.rd(x)), polarity),
                    self.forall(["Int", "Addr", "Addr", "Addr"], same_links, polarity),
                )
            case Set():
                return self.forall([s.sort], lambda _, x: s.has(x) == t.has(x), polarity)
            case Walk():
                return self.forall(["Addr", "Addr"], lambda _, x, y: s.le(x, y) == t.le(x, y), polarity)
        return s == t

    def go(self, term: Syntax, env: dict[str, Symbolic], polarity: int) -> Symbolic:
        match term:
            case int():
                return z3.IntVal(term)
            case str() if term in env:
                return env[term]
            case str() if term in self.problem.constants:
                return self.constant(term)
            case str() if term in self.macros:
                return self.go(self.macros[term][1], {}, polarity)
            case str():
                words = {"true": z3.BoolVal(True), "false": z3.BoolVal(False), "null": NULL, "cell.error": self.error}
                words |= {"ord.min": z3.IntVal(0), "ord.max": TOP, "path.empty": Walk(lambda x, y: z3.BoolVal(False))}
                return words[term]
            case ("!", body, *_):
                return self.go(body, env, polarity)
            case ("as", "set.empty", ("Set", sort)):
                return Set(sort, lambda x: z3.BoolVal(False))
            case ("let", pairs, body):
                return self.go(body, env | {name: self.go(value, env, BOTH) for name, value in pairs}, polarity)
            case ("exists", pairs, body):
                return Not(self.go(("forall", pairs, ("not", body)), env, -polarity))
            case ("forall", pairs, body):
                names, sorts = zip(*binders(pairs), strict=True)
                return self.forall(
                    sorts, lambda p, *xs: self.go(body, env | dict(zip(names, xs, strict=True)), p), polarity
                )
            case ("not", body):
                return Not(self.go(body, env, -polarity))
            case ("and" | "or" as head, *parts):
                return (And if head == "and" else Or)([self.go(part, env, polarity) for part in parts])
            case ("=>", *premises, conclusion):
                return Implies(And([self.go(p, env, -polarity) for p in premises]), self.go(conclusion, env, polarity))
        return self.apply(term[0], [self.go(argument, env, BOTH) for argument in term[1:]], polarity)

    def apply(self, head: str, arguments: list[Symbolic], polarity: int) -> Symbolic:
        call: Symbolic = (head, *arguments)
        match call:
            case "=", *values:
                return And([self.equal(s, t, polarity) for s, t in pairwise(values)])
            case "distinct", *values:
                return And([Not(self.equal(s, t, -polarity)) for s, t in combinations(values, 2)])
            case "<" | "<=" | ">" | ">=", *values:
                return And([COMPARE[head](s, t) for s, t in pairwise(values)])
            case "+" | "-", *values:
                return concrete.FUNCTIONS[head](*values)
            case "xor", *values:
                return reduce(z3.Xor, values)
            case "ite", test, yes, no:
                return choose(test, yes, no)
            case "select", array, level:
                return array.at(level)
            case "store", array, level, a:
                level = self.index(level)
                return Array(lambda i: If(self.index(i) == level, a, array.at(i)))
            case "mkcell", e, k, array, level:
                return Cell(e, k, array, If(level >= 0, level, 0))
            case "cell.data" | "cell.key" | "cell.arr" | "cell.max", cell:
                return getattr(cell, head[5:])
            case "rd", mem, a:
                return mem.rd(a)
            case "upd", mem, a, cell:
                return self.update(mem, a, cell)
            case "set.singleton", a:
                return Set("Addr" if a.sort() == ADDR else "Ord", lambda x: x == a)
            case "set.union", s, t:
                return Set(s.sort, lambda x: Or(s.has(x), t.has(x)))
            case "set.inter", s, t:
                return Set(s.sort, lambda x: And(s.has(x), t.has(x)))
            case "set.minus", s, t:
                return Set(s.sort, lambda x: And(s.has(x), Not(t.has(x))))
            case "set.member", x, s:
                return s.has(x)
            case "set.subset", s, t:
                return self.forall([s.sort], lambda _, x: Implies(s.has(x), t.has(x)), polarity)
            case "set2keys", mem, region:
                return self.key_set(mem, region)
            case "path.unit", a:
                return Walk(lambda x, y: And(x == a, y == a))
            case "path.rev", path:
                return Walk(lambda x, y: path.le(y, x))
            case "path.le", path, x, y:
                return path.le(x, y)
            case "path2set", path:
                return Set("Addr", lambda x: path.le(x, x))
            case "addr2set", mem, a, level:
                return Set("Addr", lambda x: mem.between(level, a, x, x))
            case "getp", mem, a, b, level:
                return Walk(lambda x, y: And(mem.between(level, a, x, y), mem.between(level, a, y, b), y != b))
            case "between", mem, *rest:
                return mem.between(*rest)
        parameters, body = self.macros[head]
        return self.go(body, {name: value for (name, _), value in zip(parameters, arguments, strict=True)}, polarity)
