#!/usr/bin/env python3
"""Times this tree beside another build, in turns. Exits 1 if the two give different answers."""

import argparse
import statistics
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

import binaries
import measure
import suites
import tables

SLOWER = 1.1
# A problem that seems this much slower is run again, so many times as often, since a few runs are easily off by that.
DOUBTFUL = 1.04
MORE_RUNS = (4, 15)


@dataclass(frozen=True)
class Timing:
    answer: str | None
    seconds: float  # of CPU time; the time limit, unless decided


def options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("other", metavar="COMMIT_OR_DIR", help="a commit to build, or a folder that holds a tsl-cert")
    add("places", nargs="*", type=Path, metavar="FOLDER_OR_FILE", help="default: the project's problems in TSL")
    add("--bin", type=Path, metavar="DIR", help="use this build instead of building the tree")
    add("--runs", type=int, default=7, metavar="N", help="of each problem, or more if it seems slower (default: 7)")
    add("--apart", action="store_true", help="time prove --no-check and tsl-check, in place of the self-check")
    add("--timeout", type=float, default=3, metavar="SECONDS", help="for each run (default: 3)")
    chosen = parser.parse_intermixed_args()
    if chosen.runs < 1 or not 0 < chosen.timeout < 1e6:
        parser.error("--runs and --timeout must be above 0")
    for place in chosen.places:
        if not suites.problems_in(place):
            parser.error(f"no problem in {place}")
    return chosen


def time_once(programs: Path, file: Path, chosen: argparse.Namespace, certificate: Path) -> Timing:
    solver, limit = programs / "tsl-cert", chosen.timeout
    if measure.is_session(file):
        processes = [measure.run([solver, "solve", file], limit)]
        answer = measure.answers(processes[0])
    else:
        processes = [measure.run([solver, "prove", *["--no-check"] * chosen.apart, "-o", certificate, file], limit)]
        if chosen.apart:
            processes.append(measure.run([programs / "tsl-check", "--problem", file, certificate], limit))
        is_decided = all(process.code in measure.EXIT_CODES.values() for process in processes)
        answer = processes[0].output.strip() if is_decided else None
    return Timing(answer, sum(process.cpu_seconds for process in processes) if answer else limit)


def time_both(builds: list[Path], file: Path, chosen: argparse.Namespace, scratch: Path) -> list[Timing]:
    """A machine's speed drifts, so the ratio is the median over pairs of runs, which the builds lead in turn."""
    pairs: list[dict[int, Timing]] = []
    for factor in (1, *MORE_RUNS):
        for _ in range(factor * chosen.runs):
            sides = (0, 1) if len(pairs) % 2 else (1, 0)
            pair = {side: time_once(builds[side], file, chosen, scratch / f"{side}.cert") for side in sides}
            if not pair[0].answer or pair[0].answer != pair[1].answer:
                return [pair[0], pair[1]]
            pairs.append(pair)
        ratio = statistics.median(pair[1].seconds / pair[0].seconds for pair in pairs)
        if ratio < DOUBTFUL:
            break
    answer, seconds = pairs[0][0].answer, statistics.median(pair[0].seconds for pair in pairs)
    return [Timing(answer, seconds), Timing(answer, seconds * ratio)]


def row(name: str, pairs: list[list[Timing]]) -> list[str]:
    """The times are of the problems that both builds decide."""
    both = [pair for pair in pairs if all(timing.answer for timing in pair)]
    before, after = (sum(pair[side].seconds for pair in both) for side in (0, 1))
    decided = " → ".join(str(sum(pair[side].answer is not None for pair in pairs)) for side in (0, 1))
    ratio = f"{after / before:.2f}" if before else ""
    return [name, f"{decided} of {len(pairs)}", tables.duration(before), tables.duration(after), ratio]


def main(chosen: argparse.Namespace, scratch: Path) -> int:
    other = Path(chosen.other)
    builds = [other if (other / "tsl-cert").is_file() else binaries.build_commit(chosen.other)]
    builds.append(chosen.bin or binaries.build())
    places = chosen.places or [suites.write(suite, scratch, lambda: builds[1], 0) for suite in suites.PARTS["tsl"]]
    timings = {
        place: {file: time_both(builds, file, chosen, scratch) for file in suites.problems_in(place)}
        for place in places
    }
    everything = {file: pair for suite in timings.values() for file, pair in suite.items()}
    rows = [row(place.name, list(suite.values())) for place, suite in timings.items()]
    rows.append(row("all", list(everything.values())))
    worst = sorted(everything.items(), key=lambda entry: -entry[1][1].seconds / entry[1][0].seconds)
    slower = sum(after.seconds > SLOWER * before.seconds for before, after in everything.values())
    header = ["Decided", "Other build", "This one", "Ratio"]
    print(tables.table(["Suite", *header], rows))
    print(f"\n{slower} problems are over {SLOWER - 1:.0%} slower. These have the highest ratios:\n")
    print(tables.table(["Problem", *header], [row(file.stem, [pair]) for file, pair in worst[: max(slower, 5)]]))
    differing = [file for file, pair in everything.items() if len({timing.answer for timing in pair} - {None}) > 1]
    for file in differing:
        print(f"{file}: the answers differ", file=sys.stderr)
    return int(bool(differing))


if __name__ == "__main__":
    try:
        with tempfile.TemporaryDirectory() as temporary:
            sys.exit(main(options(), Path(temporary)))
    except (OSError, subprocess.CalledProcessError) as error:
        print(error, file=sys.stderr)
    sys.exit(2)
