"""Ke's case. His results are not known to us, so nothing is compared with them."""

import math

from . import manual
from .commands import Commands, points_of
from .expectations import Expectations
from .manual import number, table

# The figure of each of his quantities, and its symbol.
SCALINGS = {
    "nusselt-delta": "Nu_δ",
    "reynolds-delta": "Re_δ",
    "reynolds-tau": "Re_τ",
    "friction-coefficient": "c_f",
    "thermal-thickness": "δ_θ",
    "thermal-rayleigh": "Ra_θ",
}
EVERY = 40


def ke(commands: Commands, expect: Expectations) -> None:
    commands.run("ke", "ke")
    summary = commands.report("ke")
    expect.resolved("Ke's case", summary)
    times, failed = [time for time, _ in points_of("ke", "wall-shear")], summary["runs"][0]["failed_times"]
    scalings = [points_of("ke", f"scaling-{name}") for name in SCALINGS]
    rows = [
        [f"{time:g}", number(values[0][0]), *(number(value) for _, value in values), "yes" if time in failed else "no"]
        for time, *values in zip(times, *scalings, strict=True)
        if (times[-1] - time) % EVERY == 0
    ]
    onset = summary["transition"]["onset"]
    largest = max(math.prod(grid["cells"]) for grid in summary["grids"])
    manual.write(
        "ke",
        f"The run took {summary['steps']} steps, on up to {largest / 1e6:.0f} million cells. The onset is at "
        f"t = {onset['time']:.0f} time units, where Gr_δ = {number(onset['grashof_delta'])}. The verdict is "
        f"{summary['trust']['verdict']}.",
        table(["t", "Gr_δ", *SCALINGS.values(), "a check fails"], rows),
    )
    reached, verdict = number(scalings[0][-1][0], 2), summary["trust"]["verdict"]
    manual.write_claim("ke", f"It runs to Gr_δ = {reached}, and its verdict is {verdict}. Nothing is compared.")
