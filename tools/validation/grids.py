"""The errors of the plate on many grids, next to the values of the checks. tests/integration/grids.rs runs them."""

from . import manual
from .commands import Commands
from .expectations import Expectations
from .manual import change, number, table

CHECKS = ["dx⁺", "dz⁺", "Kolmogorov lengths", "pile-up", "share of the bounds"]


def write(name: str, errors: list[str], grids: list[list[float]]) -> None:
    rows = [
        [
            f"{order:.0f}",
            manual.cells(round(count) for count in (x, y, z)),
            *(change(1 + error) for error in values[:3]),
            *(number(value, 3 if value > 1 else 2) for value in values[3:]),
            "good" if is_good else "not good",
        ]
        for order, x, y, z, is_good, *values in sorted(grids, key=lambda grid: (grid[0], -grid[1] * grid[2] * grid[3]))
    ]
    manual.write(name, table(["order", "cells", *errors, *CHECKS, "checks of the grid"], rows))


def grids(commands: Commands, _: Expectations) -> None:
    measured = commands.tests("--test integration", "grids::")
    write("turbulent-grids", ["wall heat flux", "wall shear", "θ_rms"], measured["turbulent_grid"])
    write("transition-grids", ["wall heat flux", "kinetic energy", "variance of θ"], measured["transition_grid"])
    designed = commands.json(
        "bench", "--accuracy", "--rounds", "1", "--set", "domain.cells=", "--set", "domain.row_heights="
    )
    manual.write(
        "designed-grids",
        "On designed grids, the case `transition` has [errors](performance.md#time-to-an-answer) of up to {} in the "
        "wall heat flux, {} in the kinetic energy and {} in the variance of θ.".format(
            *map(manual.per_cent, designed["accuracy"]["errors"].values())
        ),
    )
    errors = [abs(error) for grid in measured["turbulent_grid"] if grid[4] for error in grid[5:8]]
    manual.write_claim("grids", f"The greatest error on such a grid is {manual.per_cent(max(errors))}.")
