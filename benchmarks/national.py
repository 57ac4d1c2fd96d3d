"""Measures the table of docs/performance.md, and prints it in Markdown: python benchmarks/national.py WORK_DIR

Each ratio is of two measurements of this one call. `--help` has the options.
"""

import argparse
import shutil
import sys
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import NamedTuple

import sicom
from measure import INGEI, Cost, measure

REPEATS = 3
IMPORTS = "import polars, duckdb, pandera.polars, pyarrow.parquet"
PLAN = """
[projection]
until = 2035
growth = [{ where = { activity = "fuel_combustion" }, pct_per_year = 2 }]

[[scenarios]]
name = "plan"
measures = [
    { name = "fuel", where = { item = "diesel" }, start = 2025, full = 2030, activity_pct = -20 },
    { name = "herd", where = { item = "cattle" }, start = 2025, full = 2030, activity_pct = -10 },
    { name = "gas", where = { category = "4.A" }, start = 2025, set = { parameter = "recovery", value = 0.5 } },
]
"""


class Line(NamedTuple):
    work: str
    cost: Cost
    beside: str
    target: str
    is_met: bool

    def __str__(self) -> str:
        target = self.target if self.is_met else f"{self.target}: **missed**"
        return f"| {self.work} | {self.cost.seconds:.1f} s | {self.cost.peak_mb:,.0f} MB | {self.beside} | {target} |"


def against(work: str, cost: Cost, other: str, seconds: float, most: float) -> Line:
    ratio = cost.seconds / seconds
    return Line(work, cost, f"{ratio:.2f} times {other} ({seconds:.1f} s)", f"{most:g} times", ratio <= most)


def median(work: Callable[[], Cost]) -> Cost:
    return medians(work)[0]


def medians(*works: Callable[[], Cost]) -> list[Cost]:
    """The works take turns, so that a slow spell of the machine falls on all of them."""
    rounds = [[work() for work in works] for _ in range(REPEATS)]
    return [sorted(costs)[REPEATS // 2] for costs in zip(*rounds, strict=True)]


def run(inventory: Path | str, out: Path, keep: bool = False) -> Cost:
    """`keep` leaves the earlier runs in `out`, and with them the cache of sources."""
    if not keep:
        shutil.rmtree(out, ignore_errors=True)
    return measure(INGEI, "run", inventory, "--out", out, "--no-prefect")


def of_cali(work: Path) -> Line:
    imports, cali = medians(lambda: measure(sys.executable, "-c", IMPORTS), lambda: run("cali-2010", work / "out"))
    return against("`cali-2010`", cali, "importing polars, DuckDB, pandera and pyarrow", imports.seconds, 2)


def of_colombia(work: Path, given: Path) -> Iterator[Line]:
    """The variants of the inventory are written in `work`, beside links to its files."""
    folder, out = work / "colombia", work / "out"
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir()
    for entry in given.resolve().iterdir():
        (folder / entry.name).symlink_to(entry)
    settings = (given / "inventory.toml").read_text(encoding="utf-8")
    valle, years = 'territories = ["76"]\n' + settings, f"years = {[*range(2010, 2022)]}"
    (folder / "series.toml").write_text(settings.replace("years = [2018]", years), encoding="utf-8")
    (folder / "valle.toml").write_text(valle, encoding="utf-8")
    (folder / "valle-plan.toml").write_text(valle + PLAN, encoding="utf-8")

    country = median(lambda: run(folder, out))
    yield Line("Colombia 2018, from the raw files", country, "", "20 s", country.seconds <= 20)
    for command, most in ((["report", "--territory", "76"], 0.5), (["diff", "latest", "latest"], 0.25)):
        cost = median(partial(measure, INGEI, *command, "--out", out))
        yield against(f"`{' '.join(command)}`", cost, "the run", country.seconds, most)
    from_cache = (partial(run, folder / name, out, keep=True) for name in ("valle.toml", "valle-plan.toml"))
    alone, planned = medians(*from_cache)
    yield Line("Valle del Cauca, from the cache", alone, "", "5 s", alone.seconds <= 5)
    yield against("The same with three measures to 2035", planned, "Valle alone", alone.seconds, 2)
    series = run(folder / "series.toml", out)
    yield Line("Colombia 2010-2021, from the raw files", series, "", "", True)


def of_sicom(work: Path) -> Line:
    sales = sicom.write(work / "sicom")
    plain, cost = medians(lambda: sicom.floor(sales), lambda: run(sales.parent, work / "out"))
    line = against(f"{sicom.ROWS // 10**6} million SICOM rows", cost, "DuckDB's own read and group", plain.seconds, 3)
    return line._replace(target=f"{line.target}, 1 GB", is_met=line.is_met and cost.peak_mb <= 1024)


def lines(options: argparse.Namespace) -> Iterator[Line]:
    yield of_cali(options.work)
    if options.colombia:
        yield from of_colombia(options.work, options.colombia)
    yield of_sicom(options.work)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("work", type=Path, help="a folder for the made-up inputs and the runs")
    parser.add_argument("--colombia", type=Path, help="a copy of docs/colombia-2018 with its downloads")
    options = parser.parse_args()
    options.work.mkdir(parents=True, exist_ok=True)
    print("| work | time | memory | beside | target |\n|---|--:|--:|---|---|")
    for line in lines(options):
        print(line, flush=True)


if __name__ == "__main__":
    main()
