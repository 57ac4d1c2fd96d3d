"""Which rows an inventory takes: those of its territories and years, and the history of its landfills."""

from collections.abc import Iterable

import polars as pl

from ingei.schemas.findings import Findings
from ingei.schemas.inventory import FILE_NAME, Inventory
from ingei.transforms.harmonise.notes import note_rows
from ingei.transforms.selection import decays, is_selected
from ingei.transforms.sources.kinds import READERS


def _sharing_a_site(rows: pl.DataFrame, inside: pl.Expr) -> pl.Expr:
    """Other territories' waste at the sites that ours use. A site's recovered gas is shared among all its senders."""
    is_recovery = pl.col("activity") == "methane_recovery"
    if not rows.select(is_recovery.any()).item():
        return pl.lit(False)
    is_waste = is_recovery | pl.col("activity").is_in(["waste_disposal", "wastewater"])
    located = pl.coalesce("site_territory_code", "territory_code")
    at_our_sites = is_waste & located.is_in(located.filter(is_waste & inside).implode())
    return at_our_sites | (
        is_recovery & pl.col("territory_code").is_in(pl.col("territory_code").filter(at_our_sites).implode())
    )


def in_territories(rows: pl.DataFrame, inventory: Inventory, findings: Findings) -> pl.DataFrame:
    """The inventory's territories, and waste that others send to them or to the same sites."""
    if not inventory.territories:
        return rows
    inside = is_selected(pl.col("territory_code"), inventory) | is_selected(pl.col("site_territory_code"), inventory)
    inside = inside.fill_null(False)
    note_rows(rows.filter(~inside, ~pl.col("estimated")), "other_territories", findings)
    return rows.filter(inside | _sharing_a_site(rows, inside))


def note_gaps(rows: pl.DataFrame, years_read: Iterable[int], inventory: Inventory, findings: Findings) -> None:
    """The inventory's territories and years that have no activity at all."""
    present = pl.concat([rows["territory_code"].unique(), rows["site_territory_code"].drop_nulls().unique()])
    for code in inventory.territories:
        if not present.str.starts_with(code).any():
            findings.add("territory_without_data", FILE_NAME, territory=code, name=code)
    for year in sorted(set(inventory.years) - {*years_read, *rows["year"].unique()}):
        findings.add("year_without_data", FILE_NAME, year=year)


def is_used(rows: pl.DataFrame, inventory: Inventory) -> pl.Expr:
    """The inventory's years, and the history of its landfills."""
    return pl.col("year").is_in(inventory.years) | (decays(rows, inventory) & (pl.col("year") < inventory.years[-1]))


def in_years(rows: pl.DataFrame, inventory: Inventory, findings: Findings, serving: Iterable[int]) -> pl.DataFrame:
    """`serving` are the loads that have another use than their own years, such as placing a total."""
    used = is_used(rows, inventory)
    kept = rows.filter(used)
    unused = rows.select("load", "source_kind", "source_file", "source_row", "activity", "year", "site").filter(~used)
    idle = ~pl.col("load").is_in([*kept["load"].unique(), *serving])
    lists_in_use = {READERS[kind].placed_by for kind in kept["source_kind"].unique()} - {None}
    idle &= ~pl.col("source_kind").is_in(list(lists_in_use))
    if inventory.waste.needs_population or inventory.projection or inventory.scenarios or inventory.targets:
        idle &= pl.col("activity") != "population"
    note_rows(unused.filter(idle), "unused_file", findings)
    note_rows(unused.filter(~idle), "other_years", findings)
    return kept
