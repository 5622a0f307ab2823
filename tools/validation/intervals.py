"""Whether the intervals of single runs hold the mean of many seeds."""

import statistics

from . import manual
from .commands import Commands
from .expectations import Expectations
from .manual import number, per_cent, table

SEEDS = 12
LEAST_COVERAGE = 0.8
# Each result's name, and its place in summary.json.
RESULTS = [
    ("Nu/Gr^(1/3)", "developed", "nusselt_over_cbrt_grashof"),
    ("τ_w/(ρU_b²)", "developed", "shear_over_ub2"),
    ("largest θ_rms", "developed", "theta_rms_max"),
    ("largest u_rms/U_max", "developed", "u_rms_max_over_u_max"),
    ("largest v_rms/U_max", "developed", "v_rms_max_over_u_max"),
]


def run_demos(commands: Commands) -> str:
    """Gives their folder."""
    commands.run("intervals", "rig", options=["--seeds", str(SEEDS)])
    return "intervals"


def intervals(commands: Commands, expect: Expectations) -> None:
    folder = run_demos(commands)
    seeds = [commands.report(f"{folder}/seed-{seed}") for seed in range(1, SEEDS + 1)]
    rows, all_held = [], []
    for name, group, key in RESULTS:
        found = [(seed[group][key], seed[group][f"{key}_ci95"]) for seed in seeds if seed[group]]
        means = [mean for mean, _ in found]
        held = [
            abs(mean - (sum(means) - mean) / (len(means) - 1)) <= margin for mean, margin in found if margin is not None
        ]
        scatter = per_cent(statistics.stdev(means) / statistics.mean(means))
        rows.append([name, number(statistics.mean(means)), scatter, str(len(held)), str(sum(held))])
        all_held += held
    coverage = statistics.mean(all_held)
    expect.between("the share of the intervals that hold the other seeds' mean", coverage, LEAST_COVERAGE, 1)
    good = sum(seed["trust"]["verdict"] == "good" and seed["settled"] for seed in seeds)
    heading = ["result", "mean", "standard deviation", "runs with an interval", "intervals that hold the others' mean"]
    manual.write(
        "intervals",
        table(heading, rows),
        f"In all, {sum(all_held)} of {len(all_held)} intervals hold that mean, which is {per_cent(coverage)}. "
        f"Of the {SEEDS} runs, {good} end good and settled.",
    )
    manual.write_claim("intervals", f"They hold the mean of the other seeds {per_cent(coverage)} of the time.")
