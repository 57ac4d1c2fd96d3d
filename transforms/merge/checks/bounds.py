"""No territory burns or buys less than nothing in a year."""

import polars as pl

from ingei.schemas import units
from ingei.schemas.findings import Findings
from ingei.schemas.messages import message
from ingei.transforms.frames import look_up
from ingei.transforms.harmonise.amounts import in_base_units
from ingei.transforms.harmonise.conditions import IS_TYPED
from ingei.transforms.selection import NOTHING, subject_name
from ingei.transforms.sources.own.corrections import BILLED

_KEYS = ["territory_code", "year", "activity", "item", "category", "second_estimate"]


def set_aside_negative_years(rows: pl.DataFrame, used: pl.Expr, findings: Findings) -> pl.DataFrame:
    """A billing correction counts within a year that stays positive. A year that does not gives no emission.

    A typed figure under zero with nothing to correct is a slip, and an error.
    """
    is_consumed = pl.col("activity").is_in(BILLED)
    corrected = rows.filter(is_consumed, pl.col("quantity") < 0)
    if corrected.is_empty():
        return rows
    concerned = in_base_units(rows.filter(is_consumed).join(corrected, _KEYS, "semi")).with_columns(used=used)
    lowest_first = concerned.sort("quantity").group_by(*_KEYS, "unit")
    sums = lowest_first.agg(
        pl.sum("quantity"),
        pl.first("source_file", "source_row", "given_unit", "subject", "used"),
        lowest=pl.first("quantity"),
        is_slip=IS_TYPED.first() & (pl.max("quantity") <= 0),
    )
    negative = sums.filter(pl.col("quantity") < 0).sort("source_file", "source_row", "category")
    for year in negative.filter("is_slip").to_dicts():
        cause = message("own_nothing_to_correct", text=f"{year['lowest'] / units.parse(year['given_unit']).scale:.12g}")
        findings.error("negative", cause, year["source_file"], year["source_row"])
    for year in negative.filter("used", ~pl.col("is_slip")).to_dicts():
        findings.add(
            "negative_consumption",
            year["source_file"],
            year["source_row"],
            year["territory_code"],
            name=subject_name(year["subject"]),
            year=year["year"],
            quantity=year["quantity"] / units.parse(year["given_unit"]).scale,
            unit=year["given_unit"],
        )
    rows = look_up(rows, negative.select(*_KEYS, is_negative=True).unique(), _KEYS)
    return rows.with_columns(covers=pl.when("is_negative").then(pl.lit(NOTHING)).otherwise("covers")).drop(
        "is_negative"
    )
