"""The year and months of a row: from its own columns, or else from the names and titles of its file."""

import re
from pathlib import Path

import polars as pl

from ingei.schemas.findings import InputError
from ingei.schemas.messages import message
from ingei.schemas.text import fold, some
from ingei.transforms.sources.parts import blanks
from ingei.transforms.tabular.table import Table
from ingei.transforms.tabular.values import dates
from ingei.transforms.tabular.values.dates import months_of, years_in

YEAR = r"año|anio|vigencia|year"
_EXCEL_DAYS_BEFORE_1970 = 25_569
_OF_THE_EXPORT = re.compile(
    r"(generad|exportad|descargad|consultad|actualizad|generated|exported|fecha de (consulta|descarga))"
)
_ONLY_A_MONTH = re.compile(r"((mes|periodo|consumos?|datos) (de )?)?[a-z]+( (de ?)?(\d\d|\d{4}))?")


def _report_other_dates(table: Table) -> None:
    """A column that we do not know may show that the rows are of several years."""
    for index, label in enumerate(table.header.labels):
        if index not in table.header.fields and re.match(r"(ano|anio|fecha|periodo|vigencia)\b", fold(label)):
            seen = years_in(table.text(index).drop_nulls().unique())
            if len(seen) > 1 and not re.search("opera|inicio|cierre|vida|apertura", fold(label)):
                table.note("rows_of_several_years", table.header.row, column=label, years=some(sorted(seen)))


def file_year(table: Table) -> int:
    """The source's `year`, for a file with none in its data; else the one year that its names and titles agree on."""
    own_titles = [title for title in table.notes[: table.titles] if not _OF_THE_EXPORT.search(fold(title))]
    titles = own_titles if years_in(own_titles) else [*own_titles, *table.shared_notes[:5]]
    seen = years_in([Path(table.file).name, table.sheet, *titles, *table.header.labels])
    year = table.source.year
    if year:
        if seen - {year}:
            table.note("other_year_named", year=year, seen=some(sorted(seen - {year})))
        return year
    if len(seen) != 1:
        cause = message("file_year_in_doubt", years=some(sorted(seen))) if seen else message("file_year_not_said")
        raise InputError(cause, table.file)
    table.note("year_from_name", year=min(seen))
    return min(seen)


def date_texts(table: Table, column: str) -> pl.Series:
    """A date that lost its format is Excel's count of days: 43845 is 2020-01-15."""
    texts = table.text(column)
    is_count = texts.str.contains(r"^[1-5][0-9]{4}(\.[0-9]+)?$").fill_null(False)
    if not is_count.any() or not re.match("fecha|mes|periodo", fold(table.label(column))):
        return texts
    days = texts.cast(pl.Float64, strict=False).cast(pl.Int32) - _EXCEL_DAYS_BEFORE_1970
    return days.cast(pl.Date).cast(pl.String).zip_with(is_count, texts)


def years(table: Table, is_typed: bool = False) -> pl.Series:
    """From the `year` column, or else the file's year."""
    if not table.has("year"):
        _report_other_dates(table)
        return pl.repeat(file_year(table), table.rows.height, dtype=pl.Int32, eager=True).alias("year")
    found = table.translate(date_texts(table, "year"), lambda text: str(dates.year_of(text)), "bad_year")
    return blanks.with_years(table, "year", found.cast(pl.Int32), is_typed)


def years_of_periods(table: Table, column: str) -> pl.Series:
    """From a column of periods that name their year, such as `2020-01` or `2018A`."""
    return blanks.with_years(table, column, table.years(column), is_typed=False)


def months(table: Table, column: str = "month", is_typed: bool = False) -> pl.Series:
    """The months of each row's period, as bits."""
    texts = date_texts(table, column)
    if table.has(column) and fold(table.label(column)).startswith("trimestre"):  # a bare 2 is the second quarter
        texts = texts.str.replace(r"^([1-4]|I{1,3}|IV)$", "trimestre ${1}")
    month_first = dates.is_month_first(texts.drop_nulls().unique())
    if month_first is None:
        table.note("date_order_in_doubt", table.header.row, column=table.label(column))
    found = table.translate(texts, lambda text: str(months_of(text, bool(month_first))), "bad_month")
    bits = found.cast(pl.Int32).alias("months")
    if column == "year" or not table.has(column) or not texts.has_nulls():
        return bits
    return blanks.with_months(table, column, bits, month_of_table(table), is_typed)


def month_of_table(table: Table) -> int | None:
    """The bit of the month that is the sheet's name, or one of its titles."""
    for text in (*reversed(table.notes[: table.titles]), table.sheet or ""):
        named = dates.months_in(text) if _ONLY_A_MONTH.fullmatch(fold(text)) else []
        if named:
            return 1 << (named[0] - 1)
    return None
