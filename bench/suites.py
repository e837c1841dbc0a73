"""The project's own problems, as folders of scripts."""

import subprocess
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import NamedTuple

import entailments
import families
from script import Script

ROOT = Path(__file__).resolve().parent.parent
GROWTH = 10


class Shape(NamedTuple):
    suite: str
    build: Callable[[Script, int], None]
    usual_size: int

    def name(self, size: int, answer: str) -> str:
        return f"{self.build.__name__}-{size:03}-{answer}"

    def sizes(self) -> tuple[int, int]:
        return self.usual_size, GROWTH * self.usual_size

    def scripts(self) -> Iterator[tuple[str, str]]:
        for size in self.sizes():
            for answer in ("unsat", "sat"):
                script = Script(sat=answer == "sat")
                self.build(script, size)
                yield self.name(size, answer), script.text()


SHAPES = [
    Shape("families", families.chain, 4),
    Shape("families", families.inserts, 1),
    Shape("families", families.levels, 4),
    Shape("families", families.segments, 2),
    Shape("families", families.writes, 2),
    Shape("entailments", entailments.aliases, 4),
    Shape("entailments", entailments.clones, 4),
    Shape("entailments", entailments.concat, 4),
    Shape("entailments", entailments.fold, 4),
    Shape("entailments", entailments.ring, 4),
]


def write(folder: Path, binaries: Path) -> list[Path]:
    """Writes the problems that are generated, and returns the folder of each suite."""
    program = ROOT / "examples/skiplist.tsl"
    command: list[str | Path] = [binaries / "tsl-cert", "verify", "--out-dir", folder / "skiplist", program]
    subprocess.run(command, stdout=subprocess.DEVNULL, check=True)
    for shape in SHAPES:
        (folder / shape.suite).mkdir(exist_ok=True)
        for name, text in shape.scripts():
            (folder / shape.suite / f"{name}.smt2").write_text(text)
    return [ROOT / "examples", folder / "skiplist", folder / "families", folder / "entailments"]
