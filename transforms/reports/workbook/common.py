"""What the sheets share: their first notes, the order of their years, and how much a person can read."""

from collections.abc import Callable
from typing import Any

import polars as pl

from ingei.transforms.reports.sections.totals import headline
from ingei.transforms.reports.view import View
from ingei.transforms.reports.words import Words
from ingei.transforms.reports.workbook.model import Field

MOST_ROWS = 20_000


def year_field(words: Words) -> Field:
    return Field("year", words("report_year"), "plain", 8)


def translated(rows: pl.DataFrame, column: str, meaning: Callable[[Any], str]) -> pl.Expr:
    """A column with each distinct value worded once."""
    names = {value: meaning(value) for value in rows[column].drop_nulls().unique()}
    return pl.col(column).replace_strict(names, default=None, return_dtype=pl.String)


def by_year(rows: pl.DataFrame, view: View) -> pl.DataFrame:
    """The report's year first, and then the others from the latest."""
    return rows.sort(pl.col("year") != view.year, -pl.col("year"), maintain_order=True)


def total_name(view: View, words: Words) -> pl.Expr:
    """What each year's total is called."""
    names = {row["year"]: headline.total_label(row, words) for row in view.years.to_dicts()}
    return pl.col("year").replace_strict(names, default=words("report_total"), return_dtype=pl.String)


def caveat(view: View, words: Words) -> str:
    text = headline.caveat(view.headline, words)
    return f"{view.year}. {text}" if text else ""


def readable(rows: pl.LazyFrame, table: str, view: View, words: Words) -> tuple[pl.DataFrame | None, str]:
    """All the rows; or those of the report's year; or none. With a note that says where the rest are."""
    count = rows.select(pl.len()).collect().item()
    if count <= MOST_ROWS:
        return rows.collect(), ""
    where = {"count": words.number(count, 0), "table": table, "run": view.run.manifest["run"]}
    if "year" in rows.collect_schema():
        of_year = rows.filter(year=view.year).head(MOST_ROWS + 1).collect()
        if of_year.height <= MOST_ROWS:
            return of_year, words("book_one_year", year=view.year) + " " + words("book_too_large", **where)
    return None, words("book_too_large", **where)
