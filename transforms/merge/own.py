"""Territories' own figures: each counted once, with its missing years filled, and the better of two kept.

These steps look at every territory in the sources, so that the figures of one do not depend on its company.
"""

from collections.abc import Mapping
from typing import NamedTuple

import polars as pl

from ingei.schemas.findings import Findings
from ingei.schemas.inventory import Inventory
from ingei.schemas.tables.activity import Observations
from ingei.schemas.tables.table import DataFrame
from ingei.transforms.harmonise import subjects, territories
from ingei.transforms.harmonise.conditions import IS_OWN
from ingei.transforms.merge import coverage
from ingei.transforms.merge.checks import bounds, by_department, sizes
from ingei.transforms.merge.filling import years
from ingei.transforms.merge.overlaps import better, departments, sales
from ingei.transforms.selection import is_selected


class OwnFigures(NamedTuple):
    rows: pl.DataFrame
    census_coverage: pl.DataFrame  # see `coverage.of_editions`
    coverage: list[pl.DataFrame]  # that censuses and filling give, where there may be no row


def counted_once(observations: DataFrame[Observations], inventory: Inventory, findings: Findings) -> pl.DataFrame:
    """Without what two of a publisher's tables both have, and each marked as of a `whole` year or not."""
    rows = sales.count_once(better.prefer_daily_tables(observations), inventory, findings)
    by_department.report(rows, inventory, findings)
    return coverage.mark_whole(rows)


def figures(
    observations: pl.DataFrame, municipalities: Mapping[str, str], inventory: Inventory, findings: Findings
) -> OwnFigures:
    """From the observations as `counted_once` leaves them."""
    rows, in_years = observations.filter(IS_OWN), pl.col("year").is_in(inventory.years)
    if not inventory.is_organisation:
        rows = territories.into_only_municipality(departments.without_totals(rows, in_years, findings))
    rows = subjects.refine(rows, pl.lit(True) if inventory.fill.years else in_years)
    rows = bounds.set_aside_negative_years(rows, in_years, findings).with_columns(**years.NOT_FILLED)
    if not inventory.is_organisation:
        sizes.check(rows, inventory, findings)

    census_coverage = coverage.of_editions(rows, municipalities)
    covered = [coverage.of_censuses(rows, census_coverage)]
    if inventory.fill.years:
        filled = years.fill(rows, covered, inventory)
        rows = pl.concat([rows, filled.rows])
        census_coverage = pl.concat([census_coverage, years.of_editions(census_coverage, filled.rows)]).unique()
        covered.append(filled.coverage)

    noted = in_years & is_selected(pl.col("territory_code"), inventory)
    rows = better.prefer_fuel_sales(rows, noted, findings)
    return OwnFigures(better.prefer_measured(rows, noted, findings), census_coverage, covered)
