"""Negative figures in a compiler's table: a removal, a correction of a bill, or a slip."""

from functools import cache

import polars as pl

from ingei.schemas import vocabulary
from ingei.schemas.messages import message
from ingei.transforms.sources.own.words import REPORTED
from ingei.transforms.sources.parts import common
from ingei.transforms.tabular.table import Table

BILLED = ("fuel_combustion", "electricity")  # the activities whose figures a later bill may correct
_LAND_AND_WOOD = r"^3($|\.[BD])"  # the categories that can remove carbon
_MOST_ERRORS = 10


@cache
def is_wrongly_negative() -> pl.Expr:
    """Only a change, a removal or a correction can be under zero."""
    signed = [
        f"{activity} {name}"
        for activity, described in vocabulary.activities().items()
        for (family, name), item in vocabulary.items().items()
        if family == described.family and "signed" in item.flags
    ]
    activity = pl.col("activity")
    has_sign = pl.concat_str(activity, "item", separator=" ").is_in(signed) | activity.is_in(BILLED)
    is_off_the_land = ~pl.col("category").str.contains(_LAND_AND_WOOD).fill_null(True)
    cannot_be_removal = (activity == REPORTED) & is_off_the_land
    return (pl.col("quantity") < 0) & (~has_sign.fill_null(False) | cannot_be_removal)


def refuse(table: Table, negative: pl.DataFrame) -> None:
    for row, quantity in negative.select("source_row", "quantity").head(_MOST_ERRORS).iter_rows():
        table.findings.error("negative", message("own_quantity_negative", text=f"{quantity:g}"), table.file, row)


def check(table: Table, rows: pl.DataFrame) -> None:
    """A total or a proxy must stay positive in its table. A territory's year is judged later, over all the files."""
    is_correction = pl.col("activity").is_in(BILLED) & (pl.col("quantity") < 0)
    corrections = rows.filter(is_correction)
    if corrections.is_empty():
        return
    net = pl.col("quantity").sum().over(*common.same_place(), "year", "activity", "item", "category", "unit", "role")
    refuse(table, rows.filter(is_correction, pl.col("role").is_not_null(), net < 0))
    table.findings.add("corrections", table.file, corrections["source_row"][0], cells=corrections.height)
