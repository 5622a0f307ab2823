"""The figures of docs/performance.md and docs/ranks.md. These parts need an idle machine."""

import json
import os
import statistics
from collections import Counter
from pathlib import Path

from . import manual
from .commands import Commands, Summary
from .expectations import Expectations
from .manual import extent, number, per_cent, table

SMALL, LARGE = "128x96x64", "256x160x192"
CANS_GRID = "domain={size=[512,600,192],cells=[128,96,64],wall_spacing=0.5}"
# CaNS takes so many steps over the plate on that grid, at its own usual CFL number.
CANS_STEPS = 830
SEEDS = [1, 2, 3]


def bench(commands: Commands, *options: str) -> list[Summary]:
    return list(commands.json("bench", *options)["grids"])


def beside_plate(commands: Commands, size: str, option: str, flow: str) -> tuple[Summary, Summary]:
    grids = {grid["flow"]: grid for grid in bench(commands, "--size", size, option)}
    return grids[flow], grids["plate"]


def whole(value: float) -> str:
    return f"{value:.0f}"


def write_accuracy(commands: Commands, expect: Expectations) -> None:
    measured = commands.json("bench", "--accuracy")["accuracy"]
    errors = [measured["errors"][key] for key in ["wall_heat_flux", "kinetic_energy", "theta_variance"]]
    expect.between("the greatest error in transition", max(errors), 0, 0.12)
    heading = ["cells", "steps", "wall heat flux", "kinetic energy", "variance of θ", "seconds, in five runs"]
    row = [manual.cells(measured["cells"]), str(measured["steps"]), *map(per_cent, errors)]
    manual.write("accuracy", table(heading, [[*row, extent(measured["rounds"], lambda value: number(value, 2))]]))


def write_costs(commands: Commands) -> None:
    small, large = bench(commands, "--size", SMALL, "--size", LARGE)
    spatial, periodic = beside_plate(commands, SMALL, "--spatial", "spatial-plate")
    cavity, plate = beside_plate(commands, "64", "--cavity", "cavity")
    (for_cards,) = bench(commands, "--size", "128", "--kernels", "gpu", "--rounds", "1")

    def row(options: str, grid: Summary, against: Summary | None) -> list[str]:
        return [
            f"`{options}`",
            whole(grid["ns_per_cell_step"]) if against else "",
            f"{grid['ns_per_cell_step'] / against['ns_per_cell_step']:.2f}" if against else "",
            whole(grid["bytes_per_cell_step"]),
            number(grid["device_bytes_per_cell"]),
            str(grid["launches_per_step"]),
        ]

    rows = [
        row(f"--size {SMALL}", small, small),
        row(f"--size {LARGE}", large, small),
        row(f"--size {SMALL} --spatial", spatial, periodic),
        row("--size 64 --cavity", cavity, plate),
        row("--size 128 --kernels gpu", for_cards, None),
    ]
    heading = [
        "`updraft bench`",
        "ns per cell per step",
        "over a periodic plate's",
        "bytes moved",
        "bytes held",
        "launches",
    ]
    manual.write("costs", table(heading, rows))

    shares = [Counter({kernel["name"]: kernel["share"] for kernel in grid["kernels"]}) for grid in (small, cavity)]
    rows = [
        [f"`{name}`", *(f"{100 * share[name]:.0f} %" if name in share else "" for share in shares)]
        for name, total in (shares[0] + shares[1]).most_common()
        if total >= 0.02
    ]
    manual.write("shares", table(["kernel", "plate", "cavity"], rows))


def write_against_cans(commands: Commands) -> None:
    if not Path(os.environ.get("CANS", "")).is_file():
        raise RuntimeError("CANS must name a built CaNS program. docs/performance.md says how ours was built.")
    theirs = []
    same: list[tuple[float, int]] = []
    shipped: list[tuple[float, int]] = []
    # The first run on each grid compiles its kernels.
    for name, settings in [("same", [CANS_GRID]), ("shipped", [])]:
        commands.timed_run(f"speed/{name}", "plate", *settings, "run.end_time=12")
    for seed in SEEDS:
        options = ["--size", SMALL, "--rounds", "3", "--cans", os.environ["CANS"]]
        (grid,) = commands.json("bench", *options, UPDRAFT_VALIDATED_ROUND=str(seed))["grids"]
        theirs.append(1e-9 * grid["cans"][0]["ns_per_cell_step"] * 128 * 96 * 64 * CANS_STEPS)
        for name, settings, runs in [("same", [CANS_GRID], same), ("shipped", [], shipped)]:
            seconds = commands.timed_run(f"speed/{name}-{seed}", "plate", *settings, f"start.noise.seed={seed}")
            runs.append((seconds, commands.report(f"speed/{name}-{seed}")["runs"][0]["steps"]))

    def row(label: str, cells: str, runs: list[tuple[float, int]]) -> list[str]:
        ratios = (ours / peer for (ours, _), peer in zip(runs, theirs))
        times, steps = zip(*runs)
        return [label, cells, extent(steps, whole), extent(times, whole), extent(ratios, "{:.2f}".format)]

    rows = [
        ["CaNS, stepping alone", "128×96×64", str(CANS_STEPS), extent(theirs, whole), ""],
        row("Updraft, with statistics and the report", "128×96×64", same),
        row("the same on the shipped `plate`'s grid", "160×112×64", shipped),
    ]
    manual.write("cans", table(["", "cells", "steps", "seconds", "over CaNS's"], rows))


def speed(commands: Commands, expect: Expectations) -> None:
    """Times are written down, and never asserted."""
    write_accuracy(commands, expect)
    write_costs(commands)
    write_against_cans(commands)


def ranks(commands: Commands, _: Expectations) -> None:
    # This also builds the program with MPI.
    commands.tests("--features mpi --test ranks", "three_ranks_meet", "the_whole_breakdown")
    program = str(Path(os.environ.get("CARGO_TARGET_DIR", "target")) / "release/updraft")

    def bench_on(count: int, rounds: int, turn: int = 0) -> Summary:
        # Open MPI would otherwise hold a lone rank, and all its driver's threads, to one core.
        launcher = ["mpirun", "--oversubscribe", "--bind-to", "none", "-n", str(count)]
        command = [*launcher, program, "bench", "--size", "128", "--json"]
        variables = {
            "LP_NUM_THREADS": str(max(1, 2 // count)),
            "OMPI_ALLOW_RUN_AS_ROOT": "1",
            "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
            "UPDRAFT_VALIDATED_ROUND": str(turn),
        }
        return dict(json.loads(commands.once([*command, "--rounds", str(rounds)], **variables))["grids"][0])

    pairs = [[bench_on(count, 3, turn) for count in (1, 2)] for turn in range(3)]
    grids = [*pairs[0], bench_on(3, 1), bench_on(4, 1)]
    rows = [
        ["MB on the first rank's device", *(number(grid["device_bytes"] / 1e6) for grid in grids)],
        ["MB that the busiest rank sends each step", *(f"{grid['bytes_sent_per_step'] / 1e6:.2f}" for grid in grids)],
    ]
    ratio = statistics.median(two["ns_per_cell_step"] / one["ns_per_cell_step"] for one, two in pairs)
    manual.write(
        "ranks",
        table(["ranks", "1", "2", "3", "4"], rows),
        f"Two ranks with a thread each take {ratio:.2f} times as long as one with two, as the median of three turns.",
    )
