"""`python -m baseline FILE SECONDS` prints the answer and the seconds spent inside Z3."""

import sys
import time
from pathlib import Path

import z3

from .interpretation import interpretation
from .reduction import Reduction
from .syntax import Problem


def decide(problem: Problem, timeout: float) -> tuple[str, float]:
    """The answer and the time inside Z3. `sat` has a confirmed model, and `unsat` rests on Z3."""
    reduction, spent = Reduction(problem), 0.0
    for _ in range(4):
        reduction.unroll()
        solver = z3.SimpleSolver()
        solver.set(timeout=max(1, int(1000 * (timeout - spent))))
        solver.add(reduction.facts)
        start = time.perf_counter()
        answer = solver.check()
        spent += time.perf_counter() - start
        if answer != z3.sat:
            return str(answer), spent
        found = solver.model()
        candidate = interpretation(reduction, found)
        if candidate.satisfies(problem):
            return "sat", spent
        # Some gap could not be filled by copying: name the first level of every gap.
        named = {found.eval(level, model_completion=True).as_long(): level for level in reduction.indices.values()}
        for number, level in named.items():
            if number + 1 not in named:
                reduction.index(level + 1)
        reduction.index(named[min(named)] - 1)
    return "unknown", spent


if __name__ == "__main__":
    print(*decide(Problem.parse(Path(sys.argv[1]).read_text(encoding="utf-8-sig")), float(sys.argv[2])))
