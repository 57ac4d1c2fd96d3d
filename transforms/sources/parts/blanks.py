"""A blank month or year, in a table that is all of one month or year."""

import re
from pathlib import Path

import polars as pl

from ingei.schemas.text import fold, some
from ingei.transforms.sources.parts.places import place_columns
from ingei.transforms.tabular.table import Table
from ingei.transforms.tabular.values import dates

_MONTH_AND_SHORT_YEAR = re.compile(rf"({'|'.join(dates.MONTHS)}) ?(de )?(?P<digits>\d\d)")  # mayo-19


def _headings(table: Table) -> list[str]:
    return [*table.notes[: table.titles], table.sheet or "", Path(table.file).name]


def _are_blank(table: Table, column: str) -> pl.Series:
    """A row that names no place either may be a sum, and is left as it is."""
    is_blank = table.cells(column).is_null()
    places = [f"c{index}" for index in place_columns(table)]
    if not places or not is_blank.any():
        return is_blank
    return is_blank & table.rows.select(pl.any_horizontal(pl.col(places).is_not_null())).to_series()


def _are_outnumbered(table: Table, is_blank: pl.Series) -> bool:
    """The other rows speak for a publisher's table. A batch of a streamed file is not all of its table."""
    return not table.layout.streamed and is_blank.sum() < is_blank.len() / 2


def _filled(table: Table, column: str, found: pl.Series, value: int, is_said: bool) -> pl.Series:
    is_blank = _are_blank(table, column)
    rows = table.rows["row"].filter(is_blank)
    shown = value if found.name != "months" else some((month + 1 for month in range(12) if value >> month & 1), 12)
    key = "blank_from_heading" if is_said else "blank_from_other_rows"
    table.note(key, rows[0], column=table.label(column), value=str(shown), rows=some(rows))
    return found.set(is_blank, value)


def with_months(table: Table, column: str, found: pl.Series, headed: int | None, is_typed: bool) -> pl.Series:
    """`headed` is the month that is all of a title or of the sheet's name. In a typed table, only headings speak."""
    is_blank, others = _are_blank(table, column), found.drop_nulls().unique().to_list()
    if not is_blank.any() or others[1:] or others == [dates.WHOLE_YEAR]:
        return found
    if not others:
        return _filled(table, column, found, headed, is_said=True) if headed else found
    is_said = any([1 << (month - 1) for month in dates.months_in(text)] == others for text in _headings(table))
    if is_said or (not is_typed and _are_outnumbered(table, is_blank)):
        return _filled(table, column, found, others[0], is_said)
    return found


def among_months(table: Table, column: str, found: pl.Series) -> pl.Series:
    """For a table that has no rows of a whole year: a blank is of some month that the other rows have."""
    spanned = found.bitwise_or()
    if not isinstance(spanned, int) or not (found.is_null() & _are_blank(table, column)).any():
        return found
    return _filled(table, column, found, spanned, is_said=False)


def _years_said(table: Table) -> list[set[int]]:
    """By each heading, and by the source."""
    short = _MONTH_AND_SHORT_YEAR.fullmatch(fold(table.sheet or ""))
    said = [dates.years_in([text]) for text in _headings(table)]
    said += [{2000 + int(short["digits"])}] if short else []
    return [years for years in said if years] + ([{table.source.year}] if table.source.year else [])


def with_years(table: Table, column: str, found: pl.Series, is_typed: bool) -> pl.Series:
    """A blank that nothing settles is an error at its row. So is a blank date, which is more than its year."""
    is_blank = _are_blank(table, column)
    if is_blank.any() and not re.match("fecha|date", fold(table.label(column))):
        said, others = _years_said(table), set(found.drop_nulls())
        stated = {table.source.year} if table.source.year else set().union(*said)
        candidates = others or stated
        is_said = candidates in said
        if len(candidates) == 1 and (is_said or (not is_typed and _are_outnumbered(table, is_blank))):
            found = _filled(table, column, found, min(candidates), is_said)
    table.keep(found.is_null()).require(column)
    return found
