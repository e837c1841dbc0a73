"""From a model of Z3's back to one of TSL."""

from collections.abc import Callable
from functools import partial

import z3

from . import model as concrete
from .reduction import ADDR, NULL, Reduction
from .symbolic import Cell, Expr, Mem, Symbolic


def interpretation(reduction: Reduction, found: z3.ModelRef) -> concrete.Model:
    """Reads a TSL model off Z3's. Each named level is copied upward through the gap above it."""

    def value(term: Expr) -> Expr:
        return found.eval(term, model_completion=True)

    def holds(formula: Expr) -> bool:
        return bool(z3.is_true(value(formula)))

    null = value(NULL)
    nodes = [null, *(node for node in found.get_universe(ADDR) or [] if not node.eq(null))]
    levels = sorted({value(level).as_long() for level in reduction.indices.values()})
    declared = {name: v for name, v in reduction.values.items() if name not in reduction.solved}
    heap_keys = [v.rd(x).key for v in declared.values() if isinstance(v, Mem) for x in nodes]
    keys = sorted({value(key).as_long() for key in reduction.keys + heap_keys})
    elements: dict[str, int] = {}

    def address(term: Expr) -> int:
        return next(n for n, node in enumerate(nodes) if node.eq(value(term)))

    def array(at: Callable[[int], int]) -> concrete.Array:
        return concrete.Array.of(at(levels[0]), [(level, at(level)) for level in levels])

    def successor(name: str, x: Expr, level: int) -> int:
        link, btw, walked = reduction.heaps[name]
        if x.eq(null):
            return 0
        if all(value(other).as_long() != level for other in walked):
            return address(link(x, level))
        ahead = [y for y in nodes if not y.eq(x) and holds(btw(level, x, y, y))]
        return address(next((y for y in ahead if all(holds(btw(level, x, y, z)) for z in ahead)), x))

    def cell(c: Cell, at: Callable[[int], int]) -> concrete.Cell:
        return concrete.Cell(read(c.data, "Elem"), read(c.key, "Ord"), array(at), read(c.max, "Int"))

    def read(v: Symbolic, sort: str, name: str = "") -> concrete.Value:
        match sort:
            case "Bool":
                return holds(v)
            case "Int":
                return value(v).as_long()
            case "Ord":
                return keys.index(value(v).as_long())
            case "Elem":
                return elements.setdefault(str(value(v)), len(elements))
            case "Addr":
                return address(v)
            case "Array":
                return array(lambda level: address(v.at(z3.IntVal(level))))
            case "Cell":
                return cell(v, lambda level: address(v.arr.at(z3.IntVal(level))))
            case "Mem":
                return tuple(cell(v.rd(x), partial(successor, name, x)) for x in nodes)
            case "AddrSet":
                return frozenset(n for n, x in enumerate(nodes) if holds(v.has(x)))
            case "OrdSet":
                return frozenset(n for n, k in enumerate(keys) if holds(v.has(z3.IntVal(k))))
        members = [x for x in nodes if holds(v.le(x, x))]
        return tuple(map(address, sorted(members, key=lambda y: sum(holds(v.le(x, y)) for x in members))))

    problem = reduction.problem
    values = {name: read(v, problem.constants[name], name) for name, v in declared.items()}
    result = concrete.Model(len(nodes), len(keys) - 1, read(reduction.error, "Cell"), values)
    pending = dict(reduction.solved)
    while pending:
        name = next(n for n, term in pending.items() if not any(reduction.occurs(o, term) for o in pending))
        values[name] = result.evaluate(pending.pop(name), problem.macros)
    return result
