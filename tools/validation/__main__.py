"""python3 -m validation PROGRAM [PART...]"""

import sys
from collections.abc import Callable

from . import (
    budgets,
    cavities,
    channels,
    chumakov,
    compilers,
    cylinder,
    exact,
    grids,
    intervals,
    ke,
    manual,
    plates,
    rigs,
    robustness,
    settling,
    spatial_plate,
    speed,
    tall_cavity,
    walls,
)
from .commands import Commands, require_one_solver
from .expectations import Expectations

PARTS: dict[str, Callable[[Commands, Expectations], None]] = {
    "solver": exact.solver,
    "drivers": exact.drivers,
    "compilers": compilers.compilers,
    "grids": grids.grids,
    "plate": plates.plate,
    "late": plates.late,
    "ke": ke.ke,
    "rigs": rigs.rigs,
    "intervals": intervals.intervals,
    "settling": settling.settling,
    "budgets": budgets.budgets,
    "spatial": spatial_plate.spatial,
    "chumakov": chumakov.chumakov,
    "walls": walls.walls,
    "foil": walls.foil,
    "cavities": cavities.benchmarks,
    "tilt": cavities.tilt,
    "tall": tall_cavity.tall,
    "vertical": channels.vertical,
    "forced": channels.forced,
    "cylinder": cylinder.cylinder,
    "speed": speed.speed,
    "ranks": speed.ranks,
    "faults": robustness.faults,
    "readers": robustness.readers,
    "fuzz": robustness.fuzz,
    "install": robustness.install,
}
# The other parts write what they have found into the table of claims themselves.
WITHOUT_FIGURES = ["compilers", "faults", "readers", "fuzz", "install"]


def main(program: str, names: list[str]) -> None:
    for name in names:
        if name not in PARTS:
            sys.exit(f'There is no part "{name}". They are: {", ".join(PARTS)}.')
    require_one_solver()
    misses = []
    for name in names or PARTS:
        commands, expect = Commands(program), Expectations()
        try:
            PARTS[name](commands, expect)
        except RuntimeError as error:
            print(error, file=sys.stderr)
            misses.append(f"{name}: it did not finish. {str(error).splitlines()[-1]}")
        else:
            minutes = str(max(1, round(commands.seconds / 60)))
            manual.write_cell(name, 3, minutes)
            if name in WITHOUT_FIGURES:
                manual.write_claim(name, "It does not pass." if expect.misses else "It passes.")
            print(f"The part {name} has taken {minutes} minutes of processor time.", flush=True)
        misses += [f"{name}: it is not so that {miss}" for miss in expect.misses]
    sys.exit("\n".join(misses) or None)


if __name__ == "__main__":
    try:
        main(sys.argv[1], sys.argv[2:])
    except KeyboardInterrupt:
        sys.exit("Stopped. The same command goes on from here.")
