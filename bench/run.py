#!/usr/bin/env python3
"""Times tsl-cert and tsl-check beside Z3. Exits 1 if an answer is wrong or a certificate is rejected."""

import argparse
import importlib.metadata
import os
import re
import subprocess
import sys
import tempfile
from pathlib import Path

import cactus
import measure
import suites
import tables

PAGE = suites.ROOT / "docs/benchmark.md"
QUESTION = re.compile(r"^\s*\(check-sat", re.MULTILINE)
RESULTS = re.compile(r"(?<=<!-- results -->\n).*(?=<!-- end of results -->)", re.DOTALL)


def options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "places", nargs="*", type=Path, metavar="FOLDER_OR_FILE", help="default: the project's problems"
    )
    parser.add_argument("--timeout", type=float, default=3, metavar="SECONDS", help="for each problem (default: 3)")
    parser.add_argument("--bin", type=Path, metavar="DIR", help="use these binaries instead of building them")
    parser.add_argument("--no-z3", action="store_true", help="leave out the baseline")
    parser.add_argument("--plot", type=Path, metavar="FILE.svg", help="write a cactus plot")
    parser.add_argument("--keep", type=Path, metavar="DIR", help="write the generated problems to this new folder")
    parser.add_argument("--update-docs", action="store_true", help="put the tables and the plot in docs/benchmark.md")
    chosen = parser.parse_args()
    if chosen.update_docs and (chosen.places or chosen.no_z3 or chosen.plot):
        parser.error("--update-docs takes the project's problems, with Z3, and writes its own plot")
    if not 0 < chosen.timeout < 1e6:
        parser.error("--timeout must be between 0 and a million seconds")
    for place in chosen.places:
        if not problems_in(place):
            parser.error(f"no problem in {place}")
    if chosen.plot and not chosen.plot.parent.is_dir():
        parser.error(f"no folder {chosen.plot.parent} for the plot")
    return chosen


def problems_in(place: Path) -> list[Path]:
    """Leaves out a session with several questions, which is for `tsl-cert solve`."""
    files = [place.resolve()] if place.is_file() else sorted(place.resolve().glob("*.smt2"))
    return [file for file in files if len(QUESTION.findall(file.read_text(errors="replace"))) <= 1]


def build() -> Path:
    target = suites.ROOT / "target"
    command = ["cargo", "build", "--release", "--locked", "-p", "tsl-cert", "-p", "tsl-check"]
    subprocess.run([*command, "--target-dir", target], cwd=suites.ROOT, check=True)
    return target / "release"


def conditions(limit: float, with_z3: bool) -> str:
    model = re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
    z3 = f", Z3 {importlib.metadata.version('z3-solver')}" if with_z3 else ""
    return f"{model[1] if model else os.uname().machine}, {os.cpu_count()} cores{z3}. The time limit is {limit:g} s."


def measure_suite(place: Path, binaries: Path, limit: float, with_z3: bool) -> list[measure.Result]:
    files, results = problems_in(place), []
    print(f"{place.name}: {len(files)} problems", file=sys.stderr)
    for file in files:
        result = measure.certified(file, binaries, limit)
        if with_z3:
            measure.add_baseline(result, file, limit)
        if result.fault or not result.answer:
            print(f"  {file.name}: {result.fault or 'undecided'}", file=sys.stderr)
        if with_z3 and result.z3 is None:
            print(f"  {file.name}: no figure for Z3, so it is left out of the comparison", file=sys.stderr)
        results.append(result)
    return results


def main() -> int:
    chosen = options()
    plot = PAGE.with_suffix(".svg") if chosen.update_docs else chosen.plot
    if plot:
        importlib.metadata.version("matplotlib")
    report = [conditions(chosen.timeout, not chosen.no_z3)]
    binaries = chosen.bin or build()
    if chosen.keep:
        chosen.keep.mkdir(parents=True)
    with tempfile.TemporaryDirectory() as scratch:
        places = {str(place): place for place in chosen.places}
        places = places or {place.name: place for place in suites.write(chosen.keep or Path(scratch), binaries)}
        measured = {
            name: measure_suite(place, binaries, chosen.timeout, not chosen.no_z3) for name, place in places.items()
        }
    results = [result for suite in measured.values() for result in suite]
    report.append(tables.totals(measured))
    if not chosen.places:
        report += [f"At the usual size, and at {suites.GROWTH} times that:", tables.growth(measured)]
    text = "\n\n".join(report) + "\n"
    print(text, end="")
    if plot:
        cactus.draw(results, chosen.timeout, plot)
    if any(result.fault for result in results):
        return 1
    if chosen.update_docs:
        figure = f"![Problems decided within a given time, by tsl-cert and by Z3]({plot.name})"
        PAGE.write_text(RESULTS.sub(lambda _: f"\n{text}\n{figure}\n\n", PAGE.read_text("utf-8")), "utf-8")
    return 0


if __name__ == "__main__":
    try:
        sys.exit(main())
    except importlib.metadata.PackageNotFoundError as missing:
        print(f"{missing.name} is missing: pip install -r bench/requirements.txt", file=sys.stderr)
    except (OSError, subprocess.CalledProcessError) as error:
        print(error, file=sys.stderr)
    sys.exit(2)
