"""Runs the commands of one part. Each that succeeds is kept with its output and its cost, and is not run again."""

import csv
import hashlib
import json
import os
import re
import resource
import shlex
import shutil
import subprocess
import sys
import time
from collections import defaultdict
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

RESULTS = Path("results/validation")
Summary = dict[str, Any]
# A run's folder, the window of its means, and its changes to the shipped case.
Stage = tuple[str, tuple[int, int], list[str]]
# The rows of figures that tests have given, by their key. src/testing/measured.rs prints them.
Measured = Mapping[str, list[list[float]]]


def checksum(*places: str, with_tests: bool = True) -> str:
    """Of these files, and of all in these folders."""
    files = sorted(file for place in map(Path, places) for file in [place, *place.rglob("*")] if file.is_file())
    contents = (file.read_bytes() for file in files if with_tests or "tests" not in file.as_posix())
    return hashlib.sha256(b"".join(contents)).hexdigest()


def require_one_solver() -> None:
    """Refuses to mix the runs of two solvers."""
    present = checksum(
        "shaders", "src/solver", "src/sampling", "src/record", "src/run", "src/gpu", "src/grid.rs", with_tests=False
    )
    stamp = RESULTS / "solver.sha256"
    if stamp.exists() and stamp.read_text() != present:
        sys.exit(f"The solver has changed since the runs in {RESULTS} were made. Move that folder away, or delete it.")
    (RESULTS / "commands").mkdir(parents=True, exist_ok=True)
    stamp.write_text(present)


def public_files(*names: str) -> list[str]:
    """Other people's data, which the project may not hold."""
    paths = [Path(os.environ.get("PUBLIC_DATA", "")) / name for name in names]
    for path, name in zip(paths, names):
        if not path.is_file():
            raise RuntimeError(
                f"PUBLIC_DATA must name a folder that holds {name}. docs/validation.md gives its source."
            )
    return [str(path) for path in paths]


def points_of(folder: str, figure: str) -> list[tuple[float, float]]:
    """A single run's own points in a figure of its report."""
    with open(RESULTS / folder / f"figures/{figure}.csv", encoding="utf-8") as file:
        return [(float(x), float(y)) for series, x, y, *_ in csv.reader(file) if series == "Updraft"]


def as_experiments(files: Sequence[str]) -> list[str]:
    return [word for file in files for word in ("--experiment", file)]


def run_command(folder: str, case: str, settings: Sequence[str], options: Sequence[str] = ()) -> list[str]:
    changes = [word for setting in settings for word in ("--set", setting)]
    return ["updraft", "run", case, *changes, *options, "--out", str(RESULTS / folder)]


def processor_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def execute(command: Sequence[str], **options: Any) -> str:
    """Gives what the command printed. Its progress goes to the terminal."""
    print("+", shlex.join(command), flush=True)
    ended = subprocess.run(command, stdout=subprocess.PIPE, encoding="utf-8", check=False, **options)
    if ended.returncode != 0:
        raise RuntimeError(f"{ended.stdout}\nThis ended with the status {ended.returncode}: {shlex.join(command)}")
    return str(ended.stdout)


def figures_in(output: str) -> Measured:
    rows = defaultdict(list)
    for key, figures in re.findall(r"measured (\w+):(.*)", output):
        rows[key].append([float(figure) for figure in figures.split()])
    return dict(rows)


class Commands:
    def __init__(self, program: str) -> None:
        self.program = program
        self.source = checksum("Cargo.lock", "cases", "src", "tests")
        # Of processor time, for the commands that are kept, over all their attempts. Building does not count.
        self.seconds = 0.0
        # By the clock, for the last attempt of the last command that was kept.
        self.last_wall_seconds = 0.0

    def once(self, command: Sequence[str], **variables: str) -> str:
        """Once for each state of the source. `updraft` in the command stands for the program."""
        return self.once_for_this_solver(command, UPDRAFT_VALIDATED_SOURCE=self.source, **variables)

    def once_for_this_solver(self, command: Sequence[str], **variables: str) -> str:
        name = hashlib.sha256(json.dumps([command, variables]).encode()).hexdigest()[:16]
        path = RESULTS / "commands" / f"{name}.json"
        fresh = {"command": command, "seconds": 0.0, "output": None}
        kept: dict[str, Any] = json.loads(path.read_text()) if path.exists() else fresh
        if kept["output"] is None:
            before, began = processor_seconds(), time.monotonic()
            try:
                words = [self.program if word == "updraft" else word for word in command]
                kept["output"] = execute(words, env=os.environ | variables)
            finally:
                kept["seconds"] += processor_seconds() - before
                kept["wall_seconds"] = time.monotonic() - began
                path.with_suffix(".partial").write_text(json.dumps(kept))
                path.with_suffix(".partial").replace(path)
        self.seconds += kept["seconds"]
        self.last_wall_seconds = kept["wall_seconds"]
        return str(kept["output"])

    def json(self, *arguments: str, **variables: str) -> Summary:
        return dict(json.loads(self.once(["updraft", *arguments, "--json"], **variables)))

    def run(self, folder: str, case: str, *settings: str, options: Sequence[str] = ()) -> None:
        """A run that was stopped goes on from its checkpoint."""
        # A shipped case that has changed must not pass for the one that was run.
        text = execute([self.program, "cases", case]) if "/" not in case else Path(case).read_text(encoding="utf-8")
        values = "".join(re.sub(r"#.*", "", text).split())
        command = [*run_command(folder, case, settings, options), "--resume"]
        self.once_for_this_solver(command, UPDRAFT_VALIDATED_CASE=hashlib.sha256(values.encode()).hexdigest())

    def timed_run(self, folder: str, case: str, *settings: str) -> float:
        """Gives its seconds by the clock. A run that was stopped begins again, so that they are the whole run's."""
        self.once([*run_command(folder, case, settings), "--overwrite"])
        return self.last_wall_seconds

    def report(self, *folders: str, options: Sequence[str] = (), out: str = "") -> Summary:
        """Always made afresh, by today's analysis. It goes to the first folder, or to `out`."""
        into = ["--out", str(RESULTS / out)] if out else []
        execute([self.program, "report", *(str(RESULTS / folder) for folder in folders), *options, *into])
        return dict(json.loads((RESULTS / (out or folders[0]) / "summary.json").read_text(encoding="utf-8")))

    def means_over(
        self, window: tuple[int, int], folder: str, case: str, *settings: str, beside: Sequence[str]
    ) -> Summary:
        """Runs to the window's end, and reports on that window. `beside` holds the options that name experiments."""
        self.run(folder, case, *settings, f"run.end_time={window[1]}")
        return self.report(folder, options=[*beside, "--window", *map(str, window)])

    def on_finer_grids(
        self, grids: Sequence[Stage], parent: str, case: str, *settings: str, beside: Sequence[str]
    ) -> dict[str, Summary]:
        """Each run starts from the one before. Gives their means, by their folders."""
        runs: dict[str, Summary] = {}
        for name, window, changes in grids:
            folder, start = f"{parent}/{name}", [f"start.from={RESULTS / before}" for before in list(runs)[-1:]]
            runs[folder] = self.means_over(window, folder, case, *settings, *changes, *start, beside=beside)
        return runs

    def manual_figures(self, part: str) -> Measured:
        """Draws a part's figures into docs/figures, and gives the rows of numbers that the manual quotes."""
        out = RESULTS / "manual" / part
        quoted = execute([self.program, "manual-figures", part, "--runs", str(RESULTS), "--out", str(out)])
        for figure in out.glob("*.svg"):
            shutil.copy(figure, "docs/figures")
        return dict(json.loads(quoted))

    def tests(self, target: str, *filters: str, afresh: bool = False) -> Measured:
        """Runs the tests of a target, such as `--lib`, whose names have any of the filters. Long ones are included."""
        build = ["cargo", "test", "--release", "--locked", "--quiet", *target.split()]
        execute([*build, "--no-run"])
        command = [*build, "--", "--include-ignored", "--nocapture", *filters]
        output = execute(command) if afresh else self.once(command)
        if not re.search(r"ok\. [1-9]\d* passed", output):
            raise RuntimeError(f"No test has any of {filters} in its name.")
        return figures_in(output)
