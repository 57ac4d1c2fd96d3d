"""Landfill histories: first-order decay is only as good as the years of deposits that it is given."""

import polars as pl

from ingei.schemas import vocabulary
from ingei.schemas.findings import Findings
from ingei.schemas.inventory import Inventory
from ingei.schemas.text import some
from ingei.transforms.engine.series import decays


def check(rows: pl.DataFrame, inventory: Inventory, findings: Findings) -> None:
    """A territory's deposits, at whichever sites, should reach back far enough and have no gaps."""
    waste = rows.filter(activity="waste_disposal")
    histories = (
        waste.filter(decays(waste, inventory).any().over("territory_code"))
        .sort("year", maintain_order=True)
        .group_by("territory_code")
        .agg(pl.col("source_file", "source_row").first(), pl.col("year").unique())
        .sort("territory_code")
    )
    wanted = int(vocabulary.setting("history_years"))
    for code, file, row, years in histories.iter_rows():
        first, length = min(years), max(inventory.years[0] - min(years), 0)
        if length < wanted:
            findings.add("short_history", file, row, code, first=first, length=length, wanted=wanted)
        if gaps := sorted(set(range(first, inventory.years[-1])) - set(years)):
            findings.add("history_gap", file, row, code, years=some(gaps))
