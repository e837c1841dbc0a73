"""The results as Markdown."""

from collections.abc import Mapping, Sequence
from typing import TypeAlias

from measure import Result
from suites import SHAPES

Suites: TypeAlias = Mapping[str, Sequence[Result]]


def duration(seconds: float) -> str:
    return f"{seconds:.1f} s" if seconds >= 0.9995 else f"{1000 * seconds:.0f} ms"


def size(count: int) -> str:
    return f"{count / 1e6:.1f} MB" if count >= 1e6 else f"{count / 1e3:.1f} kB"


def table(header: Sequence[str], rows: Sequence[Sequence[str]]) -> str:
    rule = ["---", *["--:"] * (len(header) - 1)]
    return "\n".join(
        "| " + " | ".join(cell.replace("|", "\\|") for cell in row) + " |" for row in [header, rule, *rows]
    )


def against_z3(results: Sequence[Result]) -> list[str]:
    """Compares only the problems on which the baseline ran."""
    pairs = [(result.z3, result.prove) for result in results if result.z3 is not None]
    if not pairs:
        return ["", "", ""]
    z3, prove = map(sum, zip(*pairs, strict=True))
    decided = sum(result.z3_answer is not None for result in results)
    return [f"{decided} of {len(pairs)}", duration(z3), f"{z3 / prove:.1f}"]


def totals(suites: Suites) -> str:
    header = ["Suite", "Decided", "Prove", "Check", "Slowest", "Peak memory", "Largest certificate"]
    rows = [
        [
            name,
            f"{sum(result.answer is not None for result in results)} of {len(results)}",
            duration(sum(result.prove for result in results)),
            duration(sum(result.check for result in results)),
            duration(max(result.prove for result in results)),
            size(max(result.peak_bytes for result in results)),
            size(max(result.certificate_bytes for result in results)),
            *against_z3(results),
        ]
        for name, results in suites.items()
    ]
    return table([*header, "Z3 decided", "Z3", "Z3 / prove"], rows)


def figures(result: Result) -> list[str]:
    z3 = "no figure" if result.z3 is None else duration(result.z3) if result.z3_answer else "undecided"
    if result.answer is None:
        return ["undecided", "none", size(result.peak_bytes), "none", z3]
    return [duration(result.prove), duration(result.check), size(result.peak_bytes), size(result.certificate_bytes), z3]


def growth(suites: Suites) -> str:
    rows = []
    for shape in SHAPES:
        by_name = {result.name: result for result in suites[shape.suite]}
        for answer in ("unsat", "sat"):
            usual, large = ([str(n), *figures(by_name[shape.name(n, answer)])] for n in shape.sizes())
            changes = (f"{before} → {after}" for before, after in zip(usual, large, strict=True))
            rows.append([f"{shape.build.__name__}, {answer}", *changes])
    return table(["Shape", "Size", "Prove", "Check", "Peak memory", "Certificate", "Z3"], rows)
