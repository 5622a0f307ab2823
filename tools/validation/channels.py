"""Turbulence that has published simulations to compare with: the vertical channel, the driven one, and forced layers."""

import csv
import math
from pathlib import Path

from . import manual
from .commands import RESULTS, Commands, Stage, Summary, as_experiments, public_files
from .expectations import Expectations
from .manual import change, estimate, fixed, number, per_cent, table

INTENSITIES = ["u_rms", "v_rms", "w_rms"]
VERTICAL_GRIDS: list[Stage] = [
    ("coarse", (100, 300), ["domain.cells=[128,32,64]", "domain.wall_spacing=0.006"]),
    ("medium", (315, 400), ["domain.cells=[192,48,96]"]),
    ("fine", (405, 485), ["domain.cells=[320,112,160]"]),
]


def deviations_of(summary: Summary) -> Summary:
    """Where each quantity is in one profile alone."""
    return {key: value for profile in summary["experiments"] for key, value in profile["deviations"].items()}


def howlands_profiles() -> list[str]:
    """With a density ratio of 0, salt alone drives the flow, as heat does ours. Its units are ours too."""
    folder = "howland-verzicco-lohse"
    columns = {
        f"{folder}/base_profiles.csv": {"U": "vybar", "u_rms": "vyp2", "v_rms": "vxp2", "w_rms": "vzp2"},
        f"{folder}/ref_profiles.csv": {"theta": "Sbar", "theta_rms": "Sp2"},
    }

    def converted(name: str, value: float) -> float:
        return math.sqrt(value) if name.endswith("rms") else 0.5 - value if name == "theta" else value

    files = []
    for index, (source, ours) in enumerate(zip(public_files(*columns), columns.values())):
        with open(source, encoding="utf-8") as file:
            rows = [row for row in csv.DictReader(file) if float(row["Rρ"]) == 0 and float(row["Sc"]) == 10]
        files.append(str(RESULTS / f"howland-{index}.csv"))
        with open(files[-1], "w", encoding="utf-8", newline="") as file:
            values = ([row["x"], *(converted(name, float(row[key])) for name, key in ours.items())] for row in rows)
            csv.writer(file).writerows([["y", *ours], *values])
    return files


def velocities(file: str | Path) -> list[float]:
    with open(file, encoding="utf-8") as rows:
        return [float(row["U"]) for row in csv.DictReader(rows)]


def peak_velocity(folder: str) -> float:
    """The mean of the two halves of the gap, as in the published profiles."""
    profile = velocities(RESULTS / folder / "figures/profile-u_mean.csv")
    return max(hot - cold for hot, cold in zip(profile, reversed(profile))) / 2


def vertical(commands: Commands, expect: Expectations) -> None:
    files = howlands_profiles()
    beside, their_peak = as_experiments(files), max(velocities(files[0]))

    def chain(parent: str) -> dict[str, Summary]:
        settings = ["flow.net_flow=zero", "run.order=4"]
        return commands.on_finer_grids(VERTICAL_GRIDS, parent, "vertical-channel", *settings, beside=beside)

    runs, rows = chain("vertical"), []
    for folder, summary in runs.items():
        checks, deviations = summary["trust"]["checks"], deviations_of(summary)
        ratios = {"U": peak_velocity(folder) / their_peak}
        ratios |= {key: deviations[key]["peak_ratio"] for key in ["theta_rms", *INTENSITIES]}
        rows.append(
            [
                manual.cells_of_case(summary["case"]),
                manual.times(summary),
                *(number(checks[check]["worst"], 2) for check in ["kolmogorov_units", "half_box_correlation"]),
                estimate(summary, "nusselt"),
                *(change(ratio, 0) for ratio in ratios.values()),
            ]
        )
    expect.resolved(folder, summary)
    expect.usable(folder, summary)
    expect.near("its Nu", summary["nusselt"], summary["published"][0]["published"], 0.05)
    for key, ratio in ratios.items():
        expect.near(f"its peak of {key} over AFiD's", ratio, 1, 0.1)
    heading = ["cells", "times of the means", "largest cell, in Batchelor lengths", "correlation across half the box"]
    peaks = ["peak U", "peak θ_rms", "peak u_rms", "peak v_rms", "peak w_rms"]
    manual.write("vertical", table([*heading, "Nu", *peaks], [*rows, ["AFiD", "", "", "", "12.7", *[""] * len(peaks)]]))

    # The flow is chaotic, so one bit that differed anywhere would change these figures, which are stored in full.
    def outcome(each: Summary) -> list[object]:
        return [each["steps"], each["nusselt"], each["velocity_rms"], deviations_of(each)]

    again = chain("vertical-again")
    is_same = list(map(outcome, runs.values())) == list(map(outcome, again.values()))
    expect.that("a second run from an empty folder has the same bits", is_same)
    repeated = "the same bits" if is_same else "other bits"
    manual.write_claim(
        "vertical", f"Nu = {estimate(summary, 'nusselt')}, and AFiD gives 12.7. A second run gives {repeated}."
    )


def driven_channel(commands: Commands, expect: Expectations) -> None:
    files = public_files("moser-kim-mansour/chan180.means", "moser-kim-mansour/chan180.reystress")
    commands.run("channel", "channel")
    summary = commands.report("channel", options=as_experiments(files))
    expect.usable("the driven channel", summary)
    rows = []
    for result in summary["published"]:
        ours, theirs = result["ours"], result["published"]
        expect.near(result["result"], ours, theirs, 0.05 if "rms" in result["result"] else 0.03)
        rows.append([result["result"], estimate(result, "ours"), f"{theirs:g}", change(ours / theirs)])
    greatest = deviations_of(summary)["u_mean"]["greatest_relative_deviation"]
    manual.write_claim("forced", f"The channel's U⁺ differs by at most {per_cent(greatest)}.")
    manual.write(
        "channel",
        table([f"means over {manual.times(summary)}", "Updraft", "Moser, Kim and Mansour", "deviation"], rows),
        f"The largest cell is {number(summary['trust']['checks']['kolmogorov_units']['worst'])} Kolmogorov lengths.",
    )


def forced(commands: Commands, expect: Expectations) -> None:
    (spalart,) = public_files("spalart/simul1.dat")
    driven_channel(commands, expect)
    gradients = ["-2e-6", "0", "2e-6"]
    commands.run("forced", "forced", options=["--sweep", f"flow.pressure_gradient={','.join(gradients)}"])
    layers = commands.report("forced")["ensembles"]
    manual.keep_figure("forced", "wall-temperature", "forced-temperature")

    for key, sign in [("analogy_factor", 1), ("above_temperature_law", -1), ("velocity_exponent", -1)]:
        values = [sign * layer[key] for layer in layers]
        expect.that(f"{key} has Repik and Kuzenkov's trend with F", values == sorted(values))
    for layer, known in zip(layers, [0.95, 1.18, 1.40], strict=True):
        expect.usable(layer["folder"], layer)
        expect.unchanged(f"s of {layer['folder']}", layer["analogy_factor"], known, 0.05)
    columns = {
        "Re_θ": "momentum_reynolds",
        "c_f": "friction_coefficient",
        "St": "stanton",
        "s": "analogy_factor",
        "H": "shape_factor",
    }
    rows = [
        [gradient.replace("-", "−", gradient.startswith("-"))]
        + [number(layer[key]) for key in columns.values()]
        + [fixed(layer[key], 1) for key in ["velocity_exponent", "temperature_exponent"]]
        + [fixed(layer["above_temperature_law"], 1, "+")]
        for gradient, layer in zip(gradients, layers)
    ]
    heading = [f"F (means over {manual.times(layers[1])})", *columns, "n_u", "n_T", "T⁺ above the logarithmic law"]
    manual.write("forced", table(heading, rows))

    level = commands.report(
        "forced/flow.pressure_gradient=0", options=["--experiment", spalart, "--experiment-set", "from_line=1199"]
    )
    reached = [profile["deviations"] for profile in level["experiments"] if profile["reached"]]
    rows = []
    for reynolds, deviations in zip([300, 670], reached, strict=True):
        greatest = deviations["u_mean"]["greatest_relative_deviation"]
        expect.between(f"U⁺'s departure from Spalart's at Re_θ = {reynolds}", greatest, 0, 0.08)
        rows.append(
            [str(reynolds), per_cent(greatest), *(change(deviations[key]["peak_ratio"], 0) for key in INTENSITIES)]
        )
    heading = ["Re_θ", "greatest difference in U⁺", "peak u_rms", "peak v_rms", "peak w_rms"]
    manual.write("spalart", table(heading, rows))
