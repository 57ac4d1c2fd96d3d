"""The checks on the rows of the inventory's territories, in their order."""

from collections.abc import Iterable, Mapping

import polars as pl

from ingei.schemas.findings import Findings
from ingei.schemas.inventory import Inventory
from ingei.schemas.tables.activity import UnitEmissions
from ingei.schemas.tables.table import DataFrame
from ingei.transforms.harmonise import facilities
from ingei.transforms.harmonise.notes import note_rows
from ingei.transforms.merge import boundary
from ingei.transforms.merge.checks import plausibility
from ingei.transforms.merge.filling import history, years
from ingei.transforms.merge.overlaps import derived, files


def _bearing(rows: pl.DataFrame, inventory: Inventory) -> pl.DataFrame:
    """The given rows that some result rests on: of its years, of a landfill's history, or filling another year."""
    feeds_history = (pl.col("activity") == "population") & inventory.waste.needs_population
    is_used = boundary.is_used(rows, inventory) | feeds_history
    editions = rows.select("load", "subject", year="filled_from").drop_nulls().unique()
    donors = rows.filter(~is_used).join(editions, editions.columns, "semi")
    used = rows.filter(is_used, pl.col("filled_from").is_null())
    return pl.concat([used, donors]) if donors.height else used


def of_given(
    rows: pl.DataFrame,
    municipalities: Mapping[str, str],
    unit_emissions: DataFrame[UnitEmissions],
    inventory: Inventory,
    findings: Findings,
) -> None:
    """What overlaps, jumps, is missing or was filled."""
    bearing = _bearing(rows, inventory)
    files.check(bearing, findings)
    derived.check(rows, inventory.years, unit_emissions, findings)
    plausibility.jumps(rows, inventory, findings)
    plausibility.partial_years(bearing, findings)
    plausibility.missing_municipalities(rows, municipalities, inventory, findings)
    years.report(rows.filter(pl.col("filled_from").is_not_null()), findings)


def of_whole(rows: pl.DataFrame, years_read: Iterable[int], inventory: Inventory, findings: Findings) -> None:
    """What is still missing from the rows that will be calculated, once they are filled."""
    boundary.note_gaps(rows, years_read, inventory, findings)
    facilities.note_expected_sources(rows, inventory, findings)
    history.check(rows, inventory, findings)
    # A CO2e of several gases cannot be taken to another set of warming potentials.
    note_rows(rows.filter(pl.col("gwp_set") != inventory.gwp), "other_gwp_set", findings, "gwp_set")
