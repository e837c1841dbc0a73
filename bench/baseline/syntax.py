"""Reads the declarations, definitions and assertions of a script. It does not check sorts."""

import re
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, TypeAlias

# A name, a numeral, or a tuple of expressions. Its shape is only ever told by `match`.
Syntax: TypeAlias = Any
Binders: TypeAlias = list[tuple[str, str]]
Macros: TypeAlias = dict[str, tuple[Binders, Syntax]]

HERE = Path(__file__).resolve().parent
TOKEN = re.compile(r';[^\n]*|\|[^|]*\||"(?:[^"]|"")*"|[()]|[^\s();]+')
SORTS: dict[Syntax, str] = {
    "Level": "Int",
    ("Array", "Int", "Addr"): "Array",
    ("Array", "Level", "Addr"): "Array",
    ("Set", "Addr"): "AddrSet",
    ("Set", "Ord"): "OrdSet",
}


def read(text: str) -> list[Syntax]:
    stack: list[list[Syntax]] = [[]]
    for token in TOKEN.findall(text):
        if token == "(":
            stack.append([])
        elif token == ")":
            done = tuple(stack.pop())
            stack[-1].append(done)
        elif token[0] != ";":
            stack[-1].append(int(token) if token.isdigit() else token.strip("|"))
    return stack[0]


def binders(pairs: Syntax) -> Binders:
    return [(name, SORTS.get(sort, sort)) for name, sort in pairs]


def guard_levels(term: Syntax) -> Syntax:
    """Says of each quantified Level that it is not negative."""
    match term:
        case ("forall" | "exists" as kind, pairs, body):
            guards = [("<=", 0, name) for name, sort in pairs if sort == "Level"]
            body = guard_levels(body)
            return (kind, pairs, ("=>" if kind == "forall" else "and", *guards, body) if guards else body)
    return tuple(map(guard_levels, term)) if isinstance(term, tuple) else term


@dataclass
class Problem:
    constants: dict[str, str] = field(default_factory=dict)
    macros: Macros = field(default_factory=dict)
    assertions: list[Syntax] = field(default_factory=list)

    @staticmethod
    def parse(text: str) -> "Problem":
        problem = Problem()
        for command in map(guard_levels, read(text)):
            match command:
                case ("declare-const", name, sort) | ("declare-fun", name, (), sort):
                    problem.constants[name] = SORTS.get(sort, sort)
                    if sort == "Level":
                        problem.assertions.append(("<=", 0, name))
                case ("define-fun", name, parameters, _, body):
                    problem.macros[name] = (binders(parameters), body)
                case ("define-const", name, _, body):
                    problem.macros[name] = ([], body)
                case ("assert", formula):
                    problem.assertions.append(formula)
                case ("push" | "pop" | "reset" | "reset-assertions" | "check-sat-assuming" | "define-sort" as name, *_):
                    raise NotImplementedError(name)
                case ("check-sat",) | ("exit",):
                    break
        return problem


DEFINITIONS = Problem.parse((HERE / "definitions.smt2").read_text()).macros
# Z3 gets the axioms of walks and paths from the table that the checker trusts.
RULE_TABLE = HERE.parent.parent / "proofs-format/src/rules.smt2"
RULES = {name: (binders(pairs), body) for _, name, pairs, body in read(RULE_TABLE.read_text())}
