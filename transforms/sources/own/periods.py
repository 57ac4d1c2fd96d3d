"""Rows that are for part of a year. Fuel adds over the months, a herd does not, and a rate lasts as long as its row."""

import calendar
import re

import polars as pl

from ingei.schemas import units, vocabulary
from ingei.schemas.text import fold
from ingei.transforms.sources.own import headers
from ingei.transforms.sources.own.quantities import converted
from ingei.transforms.sources.parts import common, stocks
from ingei.transforms.tabular.table import Table
from ingei.transforms.tabular.values import dates

MONTH = r"mes|month|mes (del? )?\w+"
PERIOD = r"trimestre|semestre|quarter|semester|ciclo( de vacunación)?"
_ONLY_A_YEAR = r"\d[.,\s]?\d{3}([.,]0+| ?(pr?|\*+))?"
_DAYS = [calendar.monthrange(2001, month)[1] for month in range(1, 13)]  # the units' year has 365
_SAME_STOCK = ("year", "activity", "item", "unit", "category", "technology", "site", "series", "role", "scope")


def _months_of_periods(table: Table) -> pl.Series:
    """Under the header `trimestre`, a `2` is the second quarter. A cycle is a moment, and has no months."""
    header = fold(table.label("period")) if table.has("period") else ""
    word = {"quarter": "trimestre", "semester": "semestre"}.get(header, header)

    def months(text: str) -> str | None:
        if word not in ("trimestre", "semestre"):
            return None
        is_bare = re.fullmatch(r"\d|[IVX]+", text.upper())
        return str(dates.months_of(f"{word} {text}" if is_bare else text))

    return table.translate(table.text("period"), months, "bad_month").cast(pl.Int32)


def of_rows(table: Table) -> pl.DataFrame:
    """`months` as bits, from months or quarters; and `moment`, which a cycle or a date as the year gives too."""
    months = common.months(table, is_typed=True).fill_null(_months_of_periods(table))
    years = table.text("year")
    dated = [text for text in years.drop_nulls().unique() if not re.fullmatch(_ONLY_A_YEAR, text)]
    frame = pl.DataFrame({"months": months, "date": years, "period": table.text("period")})
    date = pl.when(pl.col("date").is_in(dated)).then("date")
    return frame.select("months", moment=pl.coalesce(date, pl.col("months").cast(pl.String), "period"))


def of_column(rows: pl.DataFrame, label: str) -> pl.DataFrame:
    """The rows of a column that is headed by a month are of that month. `series` joins it to the other months."""
    words = headers.words_of(label).split()
    named = dates.months_in(" ".join(words))
    if len(named) != 1:
        return rows.with_columns(series=pl.lit(label))
    series = " ".join(word for word in words if not dates.months_in(word))
    bit = 1 << (named[0] - 1)
    return rows.with_columns(series=pl.lit(series), months=pl.lit(bit, pl.Int32), moment=pl.lit(str(bit)))


def is_stock(activity: str) -> bool:
    return vocabulary.activities()[activity].stock


def period_of(unit: str) -> str | None:
    """`day` for `t/day`."""
    last = unit.rpartition("/")[2]
    return last if "/" in unit and units.parse(last).dimension == units.NUMBER else None


def _share_of_year(months: int | None, period: str) -> float:
    covered = [days for month, days in enumerate(_DAYS) if months is None or months >> month & 1]
    if period == "day" or period == "s":
        return sum(covered) / sum(_DAYS)
    return len(covered) / len(_DAYS)


def without_rates(table: Table, rows: pl.DataFrame) -> pl.DataFrame:
    """`t/day` becomes the tonnes of the row's months, or of its year. A stock has no rate."""
    keys = ["activity", "unit", "months", "is_dated"]
    rows = rows.with_columns(is_dated=pl.col("moment").is_not_null())
    changes = []
    distinct = rows.drop_nulls(["activity", "unit"]).group_by(keys, maintain_order=True).agg(pl.min("source_row"))
    for activity, unit, months, is_dated, row in distinct.iter_rows():
        period = period_of(unit)
        if period is None:
            continue
        if is_stock(activity) and period != "yr":
            table.findings.add("own_rate_of_stock", table.file, row, activity=activity, unit=unit)
        elif is_dated and months is None:
            table.findings.add("own_rate_with_date", table.file, row, unit=unit)
        share = 1 if is_stock(activity) else _share_of_year(months, period)
        changes.append((activity, unit, months, is_dated, unit.rpartition("/")[0], share / units.parse(period).scale))
    schema = {**rows.select(keys).schema, "amount_unit": pl.String(), "scale": pl.Float64()}
    scales = pl.DataFrame(changes, schema, orient="row")
    scaled = rows.join(scales, keys, "left", nulls_equal=True, maintain_order="left")
    return converted(scaled, pl.col("amount_unit")).drop("amount_unit", "is_dated")


def with_stocks_averaged(table: Table, rows: pl.DataFrame) -> pl.DataFrame:
    """The counts of a stock at several moments become one row, for the whole year."""
    is_count = (
        pl.col("activity").is_in(list(filter(is_stock, vocabulary.activities()))) & pl.col("moment").is_not_null()
    )
    rows = rows.with_columns(is_count=is_count.fill_null(False))
    counts = rows.filter("is_count").with_columns(months=pl.lit(None, pl.Int32))
    same: list[str | pl.Expr] = [*common.same_place(), *(name for name in _SAME_STOCK if name in rows)]
    means = stocks.averaged(table, counts, same)
    whole = pl.concat([rows.filter(~pl.col("is_count")), means])
    return whole.sort("source_row", maintain_order=True).drop("moment", "is_count")
