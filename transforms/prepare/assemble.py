"""The steps between reading and calculating, in their order."""

from collections.abc import Sequence
from typing import NamedTuple

import polars as pl

from ingei.schemas.findings import Findings
from ingei.schemas.inventory import FILE_NAME, Inventory
from ingei.schemas.text import some
from ingei.transforms.prepare import defaults, history, places
from ingei.transforms.sources.read import Reading


class Prepared(NamedTuple):
    activity: pl.DataFrame
    places: pl.DataFrame


def assemble(readings: Sequence[Reading], inventory: Inventory, findings: Findings) -> Prepared:
    """Raises InputError if no activity is left. Other errors stay in `findings`, so that more can join them."""
    rows = pl.concat(reading.rows for reading in readings)
    if rows.is_empty():
        findings.stop_on_errors()
    given = rows["year"].unique().sort()
    rows = defaults.complete(rows, inventory, findings)
    rows = defaults.in_territories(rows, inventory, findings)
    rows = defaults.in_years(rows, inventory, findings)
    if rows.is_empty():
        wanted = f"the years {some(inventory.years)} and the territories {some(inventory.territories) or '(all)'}"
        findings.error(
            "no_activity", f"no source has activity for {wanted}. Years found: {some(given, 20)}.", FILE_NAME
        )
        findings.stop_on_errors()
    for year in sorted(set(inventory.years) - set(rows["year"].unique())):
        findings.add("year_without_data", FILE_NAME, year=year)
    history.check(rows, inventory, findings)
    return Prepared(rows, places.of_activity(rows, inventory, findings))
