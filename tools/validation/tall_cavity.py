"""Betts and Bokhari's tall cavity, with adiabatic and with conducting ends."""

import csv
import math
from dataclasses import dataclass

from . import manual
from .commands import RESULTS, Commands, Stage, Summary, as_experiments, public_files
from .expectations import Expectations
from .manual import change, estimate, fixed, number, per_cent, table, with_margin

HEIGHTS = [10, 30, 50, 70, 90]
MIDDLE = HEIGHTS.index(50)
COARSE_ROWS = "domain.wall_spacing=0.014"
CLOSED = [
    "flow.span=walls",
    "run.pressure=",
    "output.section_width=4",
    "domain.size=[28.68,1,6.84]",
    "domain.cells=[200,28,48]",
    "domain.side_spacing=[0.1434,0.1425]",
    COARSE_ROWS,
]
GRIDS: list[Stage] = [
    ("coarse", (120, 480), ["domain.cells=[200,28,16]", COARSE_ROWS]),
    ("medium", (510, 1000), ["domain.cells=[400,40,32]", "domain.wall_spacing=0.01"]),
    ("shipped", (1015, 1105), []),
]


@dataclass
class Result:
    folder: str
    summary: Summary

    def deviations(self, field: str) -> list[Summary]:
        """At each height."""
        profiles = (profile["deviations"] for profile in self.summary["experiments"])
        return [deviations[field] for deviations in profiles if field in deviations]

    def middle_nusselt(self) -> Summary:
        return dict(next(result for result in self.summary["published"] if "Betts" in result["source"]))

    def peak_ratio(self) -> tuple[float, float]:
        """The peak velocity at mid-height over the measured one, and its margin."""
        with open(RESULTS / self.folder / "figures/middle-u_mean.csv", encoding="utf-8") as file:
            peak = max(csv.DictReader(file), key=lambda row: abs(float(row["U"])))
        ratio = self.deviations("u_mean")[MIDDLE]["peak_ratio"]
        return ratio, ratio * float(peak["half-width of the 95 % interval"] or math.nan) / abs(float(peak["U"]))

    def row(self, label: str) -> list[str]:
        return [
            label,
            manual.cells_of_case(self.summary["case"]),
            manual.times(self.summary),
            number(self.summary["trust"]["checks"]["kolmogorov_units"]["worst"], 2),
            estimate(self.middle_nusselt(), "ours"),
            with_margin(*self.peak_ratio()),
        ]


def tall(commands: Commands, expect: Expectations) -> None:
    files = public_files(*(f"betts-bokhari/m{field}_z0_{height}_lo.dat" for field in "tv" for height in HEIGHTS))
    beside = ["--experiment-set", "gap=76mm", *as_experiments(files)]

    runs: dict[str, list[Result]] = {}
    for ends in ["adiabatic", "conducting"]:
        chain = commands.on_finer_grids(GRIDS, f"tall/{ends}", "tall-cavity", f"flow.ends={ends}", beside=beside)
        runs[ends] = [Result(*run) for run in chain.items()]
        last = runs[ends][-1]
        expect.resolved(last.folder, last.summary)
        expect.usable(last.folder, last.summary)
        expect.near(f"Nu at mid-height of {last.folder}", last.middle_nusselt()["ours"], 5.85, 0.1)
        worst = max(at["rms_deviation"] for at in last.deviations("theta_mean"))
        expect.between(f"the r.m.s. deviation in T of {last.folder}", worst, 0, 0.05)
        expect.unchanged(f"the peak velocity of {last.folder} over theirs", last.peak_ratio()[0], 0.83, 0.15)
    closed = Result(
        "tall/closed", commands.means_over(GRIDS[0][1], "tall/closed", "tall-cavity", *CLOSED, beside=beside)
    )

    rows = [closed.row("adiabatic, with side walls"), *(each.row(ends) for ends in runs for each in runs[ends])]
    heading = ["ends", "cells", "times of the means", "largest cell, in Kolmogorov lengths", "Nu at mid-height"]
    measured = ["Betts and Bokhari", "", "", "", "5.85 ± 0.3", ""]
    effects = []
    for adiabatic, conducting in zip(*runs.values()):
        (before, margin), (after, other_margin) = adiabatic.peak_ratio(), conducting.peak_ratio()
        effects.append(with_margin(after - before, math.hypot(margin, other_margin)))
    manual.write(
        "tall",
        table([*heading, "peak velocity at mid-height, simulated / measured"], [*rows, measured]),
        "Conducting ends change the last column by {} on the coarse grid, by {} on the medium grid, and by {} on the "
        "shipped grid.".format(*effects),
    )
    rows = []
    for ends, (*_, last) in runs.items():
        temperatures, velocities = last.deviations("theta_mean"), last.deviations("u_mean")
        rows += [
            [ends, "r.m.s. deviation in T, divided by ΔT", *(per_cent(at["rms_deviation"]) for at in temperatures)],
            ["", "peak velocity, simulated / measured", *(fixed(at["peak_ratio"], 2) for at in velocities)],
        ]
    manual.write("tall-profiles", table(["ends", "fraction of the height", *(f"{at / 100}" for at in HEIGHTS)], rows))
    last = runs["conducting"][-1]
    manual.write_claim(
        "tall",
        f"With conducting ends, Nu differs by {change(last.middle_nusselt()['ours'] / 5.85, 0)}. The peak velocity is "
        f"{with_margin(*last.peak_ratio())} of the measured one.",
    )
