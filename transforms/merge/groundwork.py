"""The steps that look at every territory in the sources, so that one's figures do not depend on its company."""

from collections.abc import Sequence
from typing import NamedTuple

import polars as pl

from ingei.schemas.findings import Findings
from ingei.schemas.inventory import Inventory
from ingei.transforms.frames import compact
from ingei.transforms.harmonise import defaults, elsewhere, facilities, subjects, territories
from ingei.transforms.harmonise.conditions import OF_DEPARTMENT
from ingei.transforms.harmonise.territories import Register
from ingei.transforms.merge import coverage
from ingei.transforms.merge.checks import bounds, by_department, sizes
from ingei.transforms.merge.filling import years
from ingei.transforms.merge.overlaps import better, departments, sales
from ingei.transforms.selection import is_selected
from ingei.transforms.sources.read import READERS, Reading

_IS_PROXY = pl.col("role").eq_missing("proxy") | (pl.col("activity") == "proxy")


class Groundwork(NamedTuple):
    register: Register
    described: pl.DataFrame  # every row read, totals and proxies too, with its code, category and subject
    own: pl.DataFrame  # territories' own activity, with its missing years filled
    reached: pl.DataFrame  # the territories that each edition of a census speaks for
    absences: list[pl.DataFrame]  # the coverage that censuses and filling give, where there may be no row


def _register(readings: Sequence[Reading], inventory: Inventory, findings: Findings) -> Register:
    """Names come from the population series first: it writes them in lower case, as reports want them."""
    ranks = {kind: reader.names_rank for kind, reader in READERS.items() if reader.names_rank is not None}
    listings = sorted((reading for reading in readings if reading.kind in ranks), key=lambda each: ranks[each.kind])
    pairs: list[tuple[str, str]] = []
    for reading in listings:
        named = reading.rows.select("territory_code", "territory_name").drop_nulls().unique(maintain_order=True)
        pairs += named.filter(~OF_DEPARTMENT).rows()
    return Register(pairs, inventory.aliases, findings)


def _described(readings: list[Reading], register: Register, inventory: Inventory, findings: Findings) -> pl.DataFrame:
    # `load` tells the readings apart, also where one file is listed twice.
    of_activity = [reading for reading in readings if READERS[reading.kind].gives_activity]
    rows = compact(pl.concat(reading.rows.with_columns(load=number) for number, reading in enumerate(of_activity)))
    del of_activity[:], readings[:]
    if inventory.is_organisation:
        rows = facilities.resolve(rows, inventory, findings)
    else:
        rows = territories.follow_changes(territories.resolve(rows, register, findings), register, findings)
        rows = departments.into_only_municipality(rows, _IS_PROXY)
    rows = defaults.complete(better.prefer_daily_tables(rows), inventory, findings)
    rows = sales.count_once(subjects.assign(rows), inventory, findings)
    return compact(coverage.mark_whole(rows).with_columns(data_year="year"))


def _own(rows: pl.DataFrame, inventory: Inventory, findings: Findings) -> pl.DataFrame:
    """Territories' own activity, as opposed to totals and proxies, within the bounds that it must keep."""
    rows = rows.filter(pl.col("role").is_null(), ~_IS_PROXY)
    used = pl.col("year").is_in(inventory.years)
    if not inventory.is_organisation:
        rows = departments.into_only_municipality(departments.without_totals(rows, used, findings))
    rows = subjects.refine(rows, pl.lit(True) if inventory.fill.years else used)
    return bounds.set_aside_negative_years(rows, used, findings)


def lay(readings: list[Reading], inventory: Inventory, findings: Findings) -> Groundwork:
    """Empties `readings`, which are as large as the activity, once they are joined."""
    register = _register(readings, inventory, findings)
    described = _described(readings, register, inventory, findings)
    elsewhere.settle(described, register, inventory, findings)
    by_department.report(described, inventory, findings)
    rows = _own(described, inventory, findings).with_columns(filled_from=pl.lit(None, pl.Int32), carried=False)
    reached = coverage.reach(rows, register.names)
    absences = [coverage.of_censuses(rows, reached)]
    if inventory.fill.years:
        filled = years.fill(rows, absences, inventory)
        rows = pl.concat([rows, filled.rows])
        reached = pl.concat([reached, years.reach(reached, filled.rows)]).unique()
        absences.append(filled.covered)
    if not inventory.is_organisation:
        sizes.check(rows, inventory, findings)
    noted = pl.col("year").is_in(inventory.years) & is_selected(pl.col("territory_code"), inventory)
    rows = better.prefer_fuel_sales(rows, noted, findings)
    rows = better.prefer_measured(rows, noted, findings)
    return Groundwork(register, described, rows, reached, absences)
