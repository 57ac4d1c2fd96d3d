"""The days that a daily table spans. Its rows carry them until the tables of one year have been put together."""

import calendar
from datetime import date

import polars as pl

from ingei.schemas.tables.domains import ROW_PARAMETERS
from ingei.transforms.sources.parts.periods import date_texts
from ingei.transforms.tabular.table import Table
from ingei.transforms.tabular.values import dates

CARRIER = "row_parameters"  # a daily table gives no parameter of a method, and the column outlives the reading


def _ordinals(year: int, months: int, day: int | None) -> list[int]:
    """A date with no day stands for all of its months."""
    found = []
    for month in (month for month in range(1, 13) if months >> (month - 1) & 1):
        last = calendar.monthrange(year, month)[1]
        found += [date(year, month, each).toordinal() for each in ([min(day, last)] if day else range(1, last + 1))]
    return found


def of_month(table: Table, column: str) -> pl.Series:
    """The day of the month in each row's date."""
    texts = date_texts(table, column)
    distinct = texts.drop_nulls().unique()
    month_first = bool(dates.is_month_first(distinct))
    found = {text: dates.day_of(text, month_first) for text in distinct}
    return texts.replace_strict(found, default=None, return_dtype=pl.Int32).alias("day_of_month")


def carried(rows: pl.DataFrame, dated: pl.DataFrame) -> pl.DataFrame:
    """Give `rows` the days of their year that `dated` has, by its `year`, `months` and `day_of_month`."""
    spans: dict[int, set[int]] = {}
    for year, months, day in (
        dated.select("year", "months", "day_of_month").drop_nulls(["year", "months"]).unique().rows()
    ):
        spans.setdefault(year, set()).update(_ordinals(year, months, day))
    listed = [[{"column": "day", "value": float(day)} for day in sorted(days)] for days in spans.values()]
    names = [" ".join(map(str, sorted(days))) for days in spans.values()]  # tables of other days repeat nothing
    schema = {"year": rows.schema["year"], CARRIER: ROW_PARAMETERS, "part": pl.String()}
    by_year = pl.DataFrame({"year": list(spans), CARRIER: listed, "part": names}, schema)
    return rows.join(by_year, "year", "left", maintain_order="left")


def of_rows() -> pl.Expr:
    """The list of days that each row carries, as ordinals."""
    return pl.col(CARRIER).list.eval(pl.element().struct["value"].cast(pl.Int32))
