"""First-order decay beside bonsai_ipcc: python benchmarks/decay.py WORK_DIR PEER_PYTHON

Both sides are timed from deposits in memory to tonnes of methane, with their look-up of factors. Values are compared
on constant deposits only, because the peer takes a history in reverse. Ours is given the peer's decay rate,
oxidation and DOCf, which is that of the 2019 Refinement.
"""

import json
import math
import subprocess
import sys
import time
from pathlib import Path

import polars as pl

from ingei.flows.pipeline import stages
from ingei.flows.pipeline.context import Context, Request
from ingei.schemas import vocabulary
from ingei.schemas.findings import Findings
from ingei.transforms.engine import emissions, model
from ingei.transforms.factors.match import Matcher

HISTORY, DEPOSIT_T = 50, 1000.0
TYPES = ["food", "garden", "paper", "wood", "textiles", "nappies"]
SETTINGS = """name = "decay"
years = {years}
factors = ["ipcc-2006"]
sources = [{{ kind = "activity", path = "deposits.csv" }}]
parameters = [
    {{ parameter = "decay_rate", item = "food", value = {decay_rate}, unit = "1/yr" }},
    {{ parameter = "oxidation", value = {oxidation} }},
    {{ parameter = "decomposing_fraction", value = {doc_f} }},
]
"""
MUNICIPALITIES, YEARS = 1122, range(2004, 2024)


def codes() -> list[str]:
    departments = [code for code in vocabulary.departments() if code not in ("00", "11")]
    return [f"{departments[n % len(departments)]}{n // len(departments) + 1:03}" for n in range(MUNICIPALITIES)]


def ours(folder: Path, years: list[int], peer: dict) -> tuple[float, pl.DataFrame]:
    rows = pl.DataFrame({"territory_code": codes()}).join(pl.DataFrame({"item": TYPES}), how="cross")
    rows = rows.join(pl.DataFrame({"year": range(years[0] - HISTORY, years[-1] + 1)}), how="cross")
    fixed = {"activity": "waste_disposal", "quantity": DEPOSIT_T, "unit": "t", "technology": "managed_anaerobic"}
    rows.with_columns(pl.lit(value).alias(name) for name, value in fixed.items()).write_csv(folder / "deposits.csv")
    (folder / "inventory.toml").write_text(SETTINGS.format(years=years, **peer), encoding="utf-8")
    context = Context(Request(str(folder)))
    merged = stages.up_to_merge(context)
    activity, seconds = merged.activity, []
    for _ in range(3):
        start = time.perf_counter()
        built = model.build(
            activity, merged.territories, Matcher(context.matcher.factors), context.inventory, Findings()
        )
        found = emissions.of_model(built)
        seconds.append(time.perf_counter() - start)
    return min(seconds), found.filter(substance="CH4")


def main(folder: Path, python: str) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    command = [python, Path(__file__).with_name("decay_peer.py"), *map(str, (YEARS[0], HISTORY, DEPOSIT_T))]
    peer = json.loads(subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout.splitlines()[-1])
    print(f"bonsai_ipcc {peer['version']}: {peer['seconds']:.4f} s for each territory, year and waste type")
    for years in (list(YEARS), [YEARS[0]]):
        seconds, rows = ours(folder, years, peer)
        speed = peer["seconds"] / (seconds / rows.height)
        print(f"ingei, {len(years)} year(s): {rows.height:,} in {seconds:.2f} s, {speed:,.0f} times faster")
        value = rows.filter(item="food", year=YEARS[0])["mass_t"][0]
        if not math.isclose(value, peer["ch4_t"], rel_tol=1e-9):
            raise SystemExit(f"the values differ: {value} t here, {peer['ch4_t']} t in the peer")
    print(f"Both give {value:.6f} t of CH4 for {DEPOSIT_T:g} t of food a year.")


if __name__ == "__main__":
    main(Path(sys.argv[1]), sys.argv[2])
