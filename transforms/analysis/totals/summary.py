"""Each greenhouse-gas total with what a reader must know of it: its removals, its bases, and whether it is partial."""

from collections.abc import Mapping
from typing import Any

import polars as pl

from ingei.schemas.messages import Message, joined, message, verbatim
from ingei.schemas.tables.activity import Allocation
from ingei.schemas.tables.table import DataFrame
from ingei.schemas.tables.totals import Summary
from ingei.schemas.vocabulary import BASES
from ingei.transforms.analysis import codes, levels
from ingei.transforms.analysis.coverage.main_sectors import MAIN_SECTORS, PLACE_YEAR
from ingei.transforms.analysis.levels import department_of
from ingei.transforms.analysis.measures import CO2E
from ingei.transforms.harmonise.subjects import REPORTED
from ingei.transforms.selection import COUNTRY

GAPS_TOLERATED = 0.01  # gaps under this share of the gross emissions do not make a total partial; our judgement
UNPLACED_TOLERATED = 0.05  # nor does this share of an area's totals, left unallocated


def by_basis(counted: pl.DataFrame) -> pl.DataFrame:
    """From rows `with_codes`: gross tonnes of CO2e by territory and year, with a column for each basis."""
    columns = ("territory_code", "year", "basis_index", "co2e_t", "is_removal")
    narrow = counted.select(*columns, codes.with_year("place_index"))
    gross = narrow.filter(pl.col("co2e_t").is_not_null(), ~pl.col("is_removal"))
    tonnes = {name: pl.when(basis_index=index).then("co2e_t") for index, name in enumerate(BASES)}
    groups = gross.with_columns(**tonnes).group_by("group", maintain_order=True)
    return groups.agg(pl.first("territory_code", "year"), pl.sum(*BASES)).drop("group")


def unplaced(allocation: DataFrame[Allocation]) -> pl.DataFrame:
    """By `area` and year: the gross CO2e of the totals to share out, and the part that could not be placed."""
    per_unit = pl.col("per_unit").list.eval(pl.element().struct["co2e_t"]).list.sum()
    # A total of emissions holds those of the activity behind it, so the two kinds are never added.
    is_emission = pl.col("activity") == REPORTED
    area_has_emissions = is_emission.any().over("territory_code", "year")
    shared = allocation.filter("shared").filter(is_emission | ~area_has_emissions)
    tonnes = {"of_totals": pl.col("quantity") * per_unit, "unplaced": pl.col("unallocated") * per_unit}
    rows = shared.select("year", area="territory_code", **tonnes).filter(pl.col("of_totals") > 0)
    return rows.group_by("area", "year").agg(pl.sum(*tonnes))


def _has_unallocated(rows: pl.DataFrame, not_placed: pl.DataFrame) -> pl.Expr:
    """True for every place in an area of which much could not be placed, since any of them may have a part of it."""
    whole = rows.filter(level=levels.INVENTORY).select("year", "gross_co2e_t")
    is_much = pl.col("unplaced") > pl.max_horizontal("of_totals", "gross_co2e_t") * UNPLACED_TOLERATED
    found = pl.lit(False)
    for area, year in not_placed.join(whole, "year").filter(is_much).select("area", "year").iter_rows():
        inside = pl.lit(area == COUNTRY) | (pl.col("level") == levels.INVENTORY) | (department_of() == area)
        found |= inside & (pl.col("year") == year)
    return found


def table(
    headlines: pl.DataFrame, bases: pl.DataFrame, missing: pl.DataFrame, gaps: pl.DataFrame, not_placed: pl.DataFrame
) -> DataFrame[Summary]:
    """From the `total` rows of all levels, `by_basis`, `main_sectors.missing`, the table `gaps`, and `unplaced`."""
    rows = headlines.filter(substance=CO2E).with_columns(gross_co2e_t=pl.col("co2e_t") - pl.col("removals_co2e_t"))
    of_bases = levels.at_every_level(bases).group_by(PLACE_YEAR).agg(pl.sum(*BASES))
    of_gaps = levels.at_every_level(gaps).group_by(PLACE_YEAR).agg(gaps_t=pl.sum("co2e_t"))
    for other in (of_bases, of_gaps, missing):
        rows = rows.join(other, PLACE_YEAR, "left", nulls_equal=True, maintain_order="left")
    of_all_bases = pl.sum_horizontal(BASES)
    rows = rows.with_columns(
        **{f"{name}_pct": pl.when(of_all_bases > 0).then(pl.col(name) / of_all_bases * 100) for name in BASES},
        has_gaps=pl.col("gaps_t").fill_null(0) > pl.col("gross_co2e_t").abs() * GAPS_TOLERATED,
        has_unallocated=_has_unallocated(rows, not_placed),
    )
    is_partial = pl.col("missing_sectors").is_not_null() | pl.col("has_gaps") | pl.col("has_unallocated")
    return Summary.shaped(rows.with_columns(is_partial=is_partial))


def caveat(row: Mapping[str, Any]) -> Message:
    """What to say beside the total of a row of `summary`. It is empty for a whole one."""
    lacking = [message(MAIN_SECTORS[name].key) for name in (row["missing_sectors"] or "").split(";") if name]
    if row["has_gaps"]:
        lacking.append(message("main_other_years"))
    if row["has_unallocated"]:
        lacking.append(message("main_unallocated"))
    return message("total_is_partial", lacking=joined(lacking)) if lacking else verbatim("")
