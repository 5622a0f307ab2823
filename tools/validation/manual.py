"""Writes results into the manual, between `<!-- validate: NAME -->` and `<!-- end -->`, and sets out their numbers."""

import fcntl
import json
import math
import re
import shutil
import textwrap
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path

from .commands import RESULTS, Summary


def edit(name: str, change: Callable[[str], str]) -> None:
    block = re.compile(rf"(?<=<!-- validate: {name} -->\n).*?(?=<!-- end -->)", re.DOTALL)
    # Parts may run side by side.
    with (RESULTS / "manual.lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        for page in [Path("README.md"), *Path("docs").glob("*.md")]:
            text, count = block.subn(lambda old: change(old[0]), page.read_text(encoding="utf-8"), count=1)
            if count:
                page.write_text(text, encoding="utf-8")
                return
    raise RuntimeError(f"No page of the manual has <!-- validate: {name} -->.")


def wrap(paragraph: str) -> str:
    """The manual's prose is wrapped at 100 columns. A table is left as it is."""
    if paragraph.startswith("|"):
        return paragraph
    # A number stays on one line with its margin and its per cent sign.
    joined = paragraph.replace(" %", "\0%").replace(" ± ", "\0±\0")
    return textwrap.fill(joined, 100, break_long_words=False, break_on_hyphens=False).replace("\0", " ")


def write(name: str, *paragraphs: str) -> None:
    edit(name, lambda _: "\n" + "\n\n".join(map(wrap, paragraphs)) + "\n\n")


def write_cell(part: str, column: int, value: str) -> None:
    """In the table of claims, which has a row for each part."""
    row = re.compile(rf"^\| `{re.escape(part)}` \|.*\|$", re.MULTILINE)

    def with_value(found: re.Match[str]) -> str:
        cells = [cell.strip() for cell in found[0].split("|")[1:-1]]
        cells[column] = value
        return table_row(cells)

    def in_table(old: str) -> str:
        if not row.search(old):
            raise RuntimeError(f"The table of claims has no row for the part {part}.")
        return row.sub(with_value, old)

    edit("claims", in_table)


def write_claim(part: str, found: str) -> None:
    write_cell(part, 2, found)


def keep_figure(folder: str, figure: str, name: str) -> None:
    shutil.copyfile(RESULTS / folder / "figures" / f"{figure}.svg", f"docs/figures/{name}.svg")


def table_row(cells: Sequence[str]) -> str:
    return "|" + "".join(f" {cell} |" if cell else " |" for cell in cells)


def table(heading: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    lines = [table_row(row) for row in [heading, *rows]]
    return "\n".join([lines[0], "|" + "---|" * len(heading), *lines[1:]])


def fixed(value: float, decimals: int, sign: str = "") -> str:
    return f"{round(value, decimals) + 0.0:{sign}.{max(decimals, 0)}f}".replace("-", "−")


def decimals_for(value: float, figures: int) -> int:
    return figures - 1 - math.floor(math.log10(abs(float(f"{value:.{figures - 1}e}")) or 1))


def number(value: float, figures: int = 3) -> str:
    if value == 0 or 1e-3 <= abs(value) < 1e5:
        return fixed(value, decimals_for(value, figures))
    mantissa, exponent = f"{value:.{figures - 1}e}".split("e")
    return f"{mantissa.replace('-', '−')}e{int(exponent)}"


def per_cent(share: float, figures: int = 2) -> str:
    return f"{fixed(100 * share, decimals_for(100 * share, figures))} %"


def change(factor: float, decimals: int = 1) -> str:
    """A ratio, as a signed difference in per cent."""
    return f"{fixed(100 * (factor - 1), decimals, '+')} %"


def extent(values: Iterable[float], show: Callable[[float], str] = number) -> str:
    ordered = sorted(values)
    return " to ".join(dict.fromkeys([show(ordered[0]), show(ordered[-1])]))


def with_margin(mean: float, margin: float | None) -> str:
    """The mean shares the margin's last decimal. A margin too small to matter, or none, is left out."""
    if margin is None or not margin > 1e-4 * abs(mean):
        return number(mean, 3 if margin is None else 4)
    if abs(mean) >= 1e5:
        exponent = math.floor(math.log10(abs(mean)))
        return f"({with_margin(mean / 10**exponent, margin / 10**exponent)})e{exponent}"
    decimals = decimals_for(margin, 2 if f"{margin:e}"[0] in "12" else 1)
    return f"{fixed(mean, decimals)} ± {fixed(margin, decimals)}"


def ratio(one: Sequence[float], other: Sequence[float]) -> tuple[float, float]:
    """Of two independent means, each followed by its margin. Their relative margins add in quadrature."""
    return one[0] / other[0], abs(one[0] / other[0]) * math.hypot(one[1] / one[0], other[1] / other[0])


def estimate(results: Summary, key: str) -> str:
    return with_margin(results[key], results[f"{key}_ci95"])


def cells(counts: Iterable[int]) -> str:
    return "×".join(map(str, counts))


def cells_of_case(text: str) -> str:
    return cells(json.loads(re.findall(r"^cells = (.*)", text, re.MULTILINE)[0]))


def times(summary: Summary) -> str:
    return "t = {:g}–{:g}".format(*summary["window"])
