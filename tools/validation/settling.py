"""How much of the overshoot is left at the age from which the analysis calls a layer of air settled."""

import statistics

from . import manual
from .commands import Commands, points_of
from .expectations import Expectations
from .intervals import SEEDS, run_demos
from .manual import change, extent, table

# As in src/analysis/transition.rs.
IN_ONSETS, LEAST_AGE = 2.4, 149
# The records within this share of the age stand for it.
NEAR = 0.04
DEMOS_NOISE = "0.1"
OTHER_SEEDS = 4


def onset_and_ratio(commands: Commands, folder: str) -> tuple[float, float]:
    """The ratio is of Nu at that age to its later mean."""
    onset = commands.report(folder)["transition"]["onset"]["time"]
    age, history = max(IN_ONSETS * onset, LEAST_AGE), points_of(folder, "heat-transfer")
    then = statistics.mean(nusselt for time, nusselt in history if abs(time / age - 1) <= NEAR)
    return onset, then / statistics.mean(nusselt for time, nusselt in history if time / age - 1 > NEAR)


def settling(commands: Commands, expect: Expectations) -> None:
    rows, means = [], []
    for noise, resolution, taller in [("0.3", "0.6", []), ("0.1", "1", []), ("0.01", "0.55", ["rig.height=7m"])]:
        if noise == DEMOS_NOISE:
            folder, count = run_demos(commands), SEEDS
        else:
            folder, count = f"settling/{noise}", OTHER_SEEDS
            changes = [f"start.noise.amplitude={noise}", f"domain.resolution={resolution}", *taller]
            commands.run(folder, "rig", *changes, options=["--seeds", str(count)])
        onsets, ratios = zip(*(onset_and_ratio(commands, f"{folder}/seed-{seed}") for seed in range(1, count + 1)))
        means.append(statistics.mean(ratios))
        expect.near(f"Nu at that age over its later mean, with noise of {noise},", means[-1], 1, 0.05)
        excess = [change(means[-1], 0), extent(ratios, lambda ratio: change(ratio, 0))]
        rows.append([noise, str(count), resolution, f"{statistics.mean(onsets):.0f}", *excess])
    heading = ["r.m.s. of the noise", "runs", "resolution", "time of the onset"]
    manual.write(
        "settling", table([*heading, "excess of Nu at that age over its later mean", "range of the runs"], rows)
    )
    manual.write_claim("settling", f"The excess of Nu is {extent(means, lambda ratio: change(ratio, 0))}.")
