"""The heat-flux wall, beside Suslov's model and the isothermal wall."""

from . import manual
from .commands import Commands
from .expectations import Expectations
from .manual import estimate, extent, number, per_cent, table
from .plates import LABELS, NUSSELT, SEEDS, run_seeds


def walls(commands: Commands, expect: Expectations) -> None:
    run_seeds(commands)
    commands.run("flux-wall", "flux-wall", options=["--seeds", str(SEEDS)])
    both = commands.report("flux-wall", "plate", out="walls")
    seeds = commands.report("flux-wall")["ensembles"]
    commands.report("flux-wall/seed-1")
    manual.keep_figure("flux-wall/seed-1", "model-theta_mean", "model-temperature")
    manual.keep_figure("flux-wall/seed-1", "model-u_mean", "model-velocity")

    equivalence = both["wall_equivalence"]
    if equivalence is None:
        raise RuntimeError("The two walls share no range of Gr_δ.")
    nusselt = equivalence[NUSSELT]
    for seed in seeds:
        expect.usable(seed["folder"], seed)
    expect.between("the interval of the two walls' ratio of Nu", nusselt["ratio_ci95"] / nusselt["ratio"], 0, 0.1)
    expect.that("that interval holds 1", abs(nusselt["ratio"] - 1) <= nusselt["ratio_ci95"])
    heading = [
        f"Gr_δ from {extent(equivalence['grashof_delta_range'], lambda value: number(value, 2))}",
        f"flux wall, {SEEDS} seeds",
        f"isothermal wall, {SEEDS} seeds",
        "ratio",
    ]
    sides = ["flux", "isothermal", "ratio"]
    rows = [[label, *(estimate(equivalence[key], side) for side in sides)] for key, label in LABELS.items()]
    manual.write("equivalence", table(heading, rows))
    manual.write_claim("walls", f"The ratio of the two is {estimate(nusselt, 'ratio')}.")

    # Each is ours over the model's.
    known = [1.8, 0.75, 1.3, 0.21]
    rows = []
    for results, ratio in zip(zip(*(seed["published"] for seed in seeds)), known, strict=True):
        ours, his = ([result[side] for result in results] for side in ["ours", "published"])
        expect.unchanged(f"{results[0]['result']} over the model's", sum(ours) / sum(his), ratio, 0.1)
        rows.append([results[0]["result"].replace("T_1", "T₁"), extent(ours), extent(his)])
    _, *errors = commands.tests("--lib", "the_system_tends_to_its_limit")["two_zone"][0]
    manual.write(
        "model",
        table(["result", f"Updraft, range of {SEEDS} seeds", "Suslov's model, for the same seeds"], rows),
        "With increasing height, the solution of Suslov's equations approaches its limit for large Grashof number. "
        f"At Pr = 0.71, W and T₁ are within {per_cent(errors[0])} of this limit at a height of 1e4 length units, "
        f"within {per_cent(errors[1])} at 1e8, and within {per_cent(errors[2])} at 1e12.",
    )


def foil(commands: Commands, expect: Expectations) -> None:
    smaller = ['rig={height="0.4 m",stations=["0.2 m"]}', "domain.resolution=0.7", "domain.size=[1700,400,200]"]
    commands.run("foil", "examples/rigs/foil-along-x.toml", *smaller)
    summary = commands.report("foil")
    (station,), (onset,) = summary["rig"]["stations"], summary["published"]
    expect.that("the foil is good", summary["trust"]["verdict"] == "good")
    share = number(onset["ours"] / onset["published"][0], 1)
    manual.write(
        "foil",
        "A foil of half that height was run at a resolution of 0.7, in a box of 1700 × 400 × 200 length units. "
        f"Its verdict is {summary['trust']['verdict']}. It gives h = {estimate(station, 'heat_transfer_w_m2_k')} "
        f"W/(m² K) at 0.2 m, and the onset at {number(summary['physical']['results']['onset_metres'], 2)} m.",
    )
    manual.write_claim("foil", f"Ra* at the onset is {share} times the lowest measured value.")
