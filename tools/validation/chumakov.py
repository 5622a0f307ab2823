"""Chumakov's plate as a designed rig, on three grids, compared with every experiment."""

from . import manual
from .commands import Commands, Summary
from .expectations import Expectations
from .manual import change, estimate, extent, fixed, number, table, with_margin
from .plates import LABELS, NUSSELT, SHEAR

RIG = 'rig={height="2.8 m",stations=["1.75 m","2.25 m","2.75 m"]}'
FINEST = "chumakov/refinement=1.25"
STUDIED = LABELS | {"u_rms_max_over_u_max": "largest u_rms/U_max"}
HEAT, ON_WALL = f"{LABELS[NUSSELT]}, turbulent", f"{LABELS[NUSSELT]}, turbulent, with the conductivity at the wall"
FRICTION = f"{LABELS[SHEAR]}, turbulent"


def grid_errors(study: Summary) -> str:
    def row(key: str, label: str) -> list[str]:
        found = study["results"][key]
        hidden = ", within the scatter" if found["scatter_hides_trend"] else ""
        error = manual.per_cent(found["grid_error"] / abs(found["values"][-1]), 1)
        return [label, *map(with_margin, found["values"], found["ci95"]), error + hidden]

    heading = ["turbulent part", *map(manual.cells, study["cells"]), "grid error of the finest"]
    return table(heading, [*(row(*each) for each in STUDIED.items()), ["verdict", *study["verdicts"], ""]])


def difference(compared: Summary) -> str:
    """From the nearest published value, with our statistical interval."""
    nearest = min(map(abs, compared["published"]), key=lambda value: abs(value - abs(compared["ours"])))
    if compared["deviation_percent"] == 0:
        return "within the range"
    per_cent = 100 * (abs(compared["ours"]) / nearest - 1)
    margin = "" if compared["ours_ci95"] is None else f" ± {100 * compared['ours_ci95'] / nearest:.1f}"
    return f"{fixed(per_cent, 1, '+')}{margin} %"


def comparisons(published: list[Summary]) -> str:
    def row(compared: Summary) -> list[str]:
        result = compared["result"].replace("over the fitted times", "turbulent")
        source = compared["source"].split(" (")[0]
        return [result, estimate(compared, "ours"), extent(compared["published"]), source, difference(compared)]

    order = list(dict.fromkeys(compared["result"].split(",")[0] for compared in published))
    grouped = sorted(published, key=lambda compared: order.index(compared["result"].split(",")[0]))
    # The layers are in different regimes in the ranges of Chumakov's other laws, and ζ is told in words.
    shown = [
        compared
        for compared in grouped
        if "transitional" not in compared["result"]
        and not ("laminar" in compared["result"] and "Chumakov" in compared["source"])
        and not compared["result"].startswith("ζ")
    ]
    return table(["result", "Updraft", "measured", "source", "difference in size"], map(row, shown))


def chumakov(commands: Commands, expect: Expectations) -> None:
    # The finest of the three grids is then the designed one.
    commands.run("chumakov", "chumakov-whole", RIG, "domain.resolution=0.8", options=["--converge"])
    study, finest = commands.report("chumakov")["convergence"], commands.report(FINEST)
    manual.keep_figure(FINEST, "heat-transfer-x", "chumakov-heat-transfer")
    manual.keep_figure(FINEST, "wall-shear-x", "chumakov-wall-shear")

    def compared(result: str, source: str) -> Summary:
        (found,) = (each for each in finest["published"] if each["result"] == result and source in each["source"])
        return dict(found)

    heat, on_wall, shear = (compared(result, "Chumakov") for result in [HEAT, ON_WALL, FRICTION])
    other_shear, top = compared(FRICTION, "Tsuji"), finest["stations"][-1]
    expect.that("the finest grid is good by every check", finest["trust"]["verdict"] == "good")
    expect.between("Gr_x at the top", top["grashof_x"], 5e10, 5e11)
    expect.that(
        "the shear lies between Chumakov's and Tsuji and Nagano's",
        shear["deviation_percent"] < 0 < other_shear["deviation_percent"],
    )
    for name, each, known in [("Nu", heat, 0.9), ("the shear", shear, 0.89)]:
        expect.unchanged(f"{name} over Chumakov's", each["ours"] / each["published"][0], known, 0.04)

    checks, turbulent = finest["trust"]["checks"], [each for each in finest["stations"] if each["turbulent"]]
    manual.write(
        "chumakov-grids",
        f"The means cover {manual.times(finest)} time units. On the finest grid, the turbulent part covers Gr_x = "
        f"{extent((each['grashof_x'] for each in turbulent), lambda value: number(value, 2))}, and the onset is at "
        f"Gr_x = {number(finest['transition']['onset']['grashof_x'], 2)}. Its cells are at most "
        f"{number(checks['kolmogorov_units']['worst'], 2)} Kolmogorov lengths. The correlation across half its width "
        f"is at most {number(checks['half_box_correlation']['worst'], 2)}. Its heat balance accounts for "
        f"{number(finest['heat_accounted_for'], 4)} times the heat that the wall gives.",
        grid_errors(study),
    )
    manual.write("chumakov-laws", comparisons(finest["published"]))
    manual.write(
        "gap",
        f"The heat transfer differs from Chumakov's by {difference(heat)}. With the conductivity at the wall, as "
        f"Chumakov defines Nu, it differs by {difference(on_wall)}. The wall shear differs from Chumakov's by "
        f"{difference(shear)}, and from Tsuji and Nagano's by {difference(other_shear)}.",
    )
    manual.write_claim(
        "chumakov",
        f"Nu differs by {difference(on_wall)}, as he defines it, and the wall shear by {difference(shear)}.",
    )

    commands.run("large", "plate-large")
    (paired,) = commands.report(FINEST, "large", out="chumakov-and-large")["at_equal_thickness"]
    manual.write(
        "in-time",
        "At equal Gr_δ, the layer of `plate-large` that grows in time differs from the spatial plate by "
        f"{change(paired[NUSSELT]['ratio'], 0)} in Nu/Gr^(1/3) and by {change(paired[SHEAR]['ratio'], 0)} in wall "
        f"shear. Its conventional Gr_x is then {number(paired['grashof_x']['ratio'], 2)} times the true one.",
    )
