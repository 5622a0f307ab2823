"""The plate whose layer grows along x: the shipped case, and what its grid, its box and the room do to it."""

import math

from . import manual
from .commands import Commands
from .expectations import Expectations
from .manual import change, extent, fixed, number, table, with_margin
from .plates import LABELS, NUSSELT, SHEAR, chumakov

ROWS = "[0,0.6],[10,1.2],[50,3.4],[200,6.2],[350,15],[800,95]"
COARSE = ["run.end_time=800", "domain.cells=[480,56,32]"]
# Each run's folder, its label and its changes to the shipped case.
RUNS = {
    "shipped": ("shipped", []),
    "coarse": ("coarse", COARSE),
    "longer": ("coarse, a third longer", [*COARSE, "domain.size=[5120,800,256]", "domain.cells=[640,56,32]"]),
    "taller": (
        "coarse, a half taller",
        [*COARSE, f"domain={{size=[3840,1200,256],cells=[480,58,32],row_heights=[{ROWS},[1200,166]]}}"],
    ),
    "wider": ("coarse, twice as wide", [*COARSE, "domain.size=[3840,800,512]", "domain.cells=[480,56,64]"]),
    "stratified": (
        "coarse, in Chumakov's stratified room",
        [*COARSE, "flow.stratification=1.2e-5", "flow.stratified_from=2570"],
    ),
}
# In the middle of the stations whose means are given, from Gr_x = 2e10 to 1e11.
MIDDLE_GRASHOF = 2930**3 / 0.71**2


def difference(one: list[float], other: list[float]) -> str:
    """Of two means, each followed by its margin."""
    ratio, margin = manual.ratio(one, other)
    return f"{fixed(100 * (ratio - 1), 0, '+')} ± {100 * margin:.0f} %"


def spatial(commands: Commands, expect: Expectations) -> None:
    for name, (_, settings) in RUNS.items():
        commands.run(f"spatial/{name}", "spatial-plate", *settings)
    like = f"domain={{size=[1024,800,256],cells=[256,88,64],row_heights=[{ROWS}]}}"
    commands.run("spatial/temporal", "plate-large", like, "run.end_time=300")
    shipped = commands.report("spatial/shipped")
    (paired,) = commands.report("spatial/shipped", "spatial/temporal", out="spatial/both")["at_equal_thickness"]
    figures = commands.tests("--lib", "validation_of_the_spatial_plate", afresh=True)
    # Nu and its margin, the shear and its margin, and the stations within the coarse run's interval, of how many.
    means = {name: figures[name][0] for name in RUNS}
    laws = chumakov(MIDDLE_GRASHOF)

    from_model = {key: [deviation for _, deviation in figures[key]] for key in (NUSSELT, SHEAR)}
    for key, deviations in from_model.items():
        expect.between(f"{LABELS[key]}'s greatest departure from the model", max(map(abs, deviations)), 0, 0.06)
    expect.near("the heat that is accounted for", shipped["heat_accounted_for"], 1, 0.01)
    for name in ["longer", "taller"]:
        (one, margin, *_), (other, other_margin, *_) = means[name], means["coarse"]
        expect.that(f"a {name} box leaves Nu within its interval", abs(one - other) < math.hypot(margin, other_margin))
    expect.unchanged("Nu over Chumakov's", means["shipped"][0] / laws[NUSSELT], 0.9, 0.04)
    expect.unchanged("the shear over Chumakov's", means["shipped"][2] / laws[SHEAR], 0.88, 0.04)

    nusselt, shear = (extent(each, lambda share: change(1 + share)) for each in from_model.values())
    manual.write(
        "spatial",
        f"The shipped case accounts for {number(shipped['heat_accounted_for'], 4)} of its wall's heat, and its cells are "
        f"up to {number(shipped['trust']['checks']['kolmogorov_units']['worst'], 2)} Kolmogorov lengths. From "
        f"Gr_x = 2e10 to 1e11, it differs from the model by {nusselt} in Nu, and by {shear} in the wall shear.",
    )
    rows = [
        [label, with_margin(*means[name][:2]), with_margin(*means[name][2:4])]
        + ["{:.0f} of {:.0f}".format(*means[name][4:]) if label.startswith("coarse,") else ""]
        for name, (label, _) in RUNS.items()
    ]
    heading = ["run", LABELS[NUSSELT], LABELS[SHEAR], "stations whose Nu is within the coarse run's interval"]
    manual.write("spatial-runs", table(heading, [*rows, ["Chumakov", *map(number, laws.values()), ""]]))

    stretch = paired["grashof_x"]["ratio"]
    causes = [
        (
            "growth along x, and not in time",
            change(1 / paired[NUSSELT]["ratio"], 0),
            "Against a temporal run on a like grid, at equal Gr_δ."
            + (
                ""
                if paired["settled"]
                else " That run has not settled, so it gives no interval, and its overshoot lowers this figure."
            ),
        ),
        (
            "the convention for Gr_x",
            f"his law, by {change(chumakov(1)[NUSSELT] / chumakov(stretch)[NUSSELT], 0)}",
            f"At equal Gr_δ the convention's Gr_x is {number(stretch, 2)} times the true one.",
        ),
        ("the grid", difference(means["shipped"], means["coarse"]), "From the coarse grid to the shipped one."),
        (
            "the box's width",
            difference(means["wider"], means["coarse"]),
            "From 256 to 512, on the coarse grid. A wider box has other inflow noise too.",
        ),
        ("his stratified room", difference(means["stratified"], means["coarse"]), "On the coarse grid."),
        (
            "properties",
            "−5 %",
            (
                "His Nu is on the wall's conductivity, which is 1.057 times the one at the mean temperature. Siebers's law "
                "allows up to 3 % more for the variation that we leave out."
            ),
        ),
    ]
    manual.write(
        "gap",
        f"The shipped case differs from him by {difference(means['shipped'], [laws[NUSSELT], 0])} in heat transfer, and "
        f"by {difference(means['shipped'][2:], [laws[SHEAR], 0])} in wall shear.",
        table(["cause", "change in Nu", "how it was found"], causes),
    )
