"""A year of a daily table that comes in several files or sheets, such as one for each semester."""

from collections.abc import Sequence
from datetime import date
from itertools import combinations, pairwise
from typing import NamedTuple

import polars as pl

from ingei.schemas import vocabulary
from ingei.schemas.findings import Findings
from ingei.transforms.sources.kinds import READERS
from ingei.transforms.sources.parts import days
from ingei.transforms.sources.read import Reading

_LEAST_DAYS_IN_A_ROW = 7  # a table with so many, and no gap, is meant to have every day


class _Piece(NamedTuple):
    """One year of one table."""

    file: str
    year: int
    days: list[int]
    sites: list[str]


def _pieces(rows: pl.DataFrame) -> list[_Piece]:
    found = rows.group_by("source_file", "year", days.of_rows(), maintain_order=True).agg(pl.col("site").unique())
    return sorted(map(_Piece._make, found.iter_rows()), key=lambda piece: piece.days)


def _days(reading: Reading) -> set[int]:
    return {day for piece in _pieces(reading.rows) for day in piece.days}


def _continues(one: Reading, other: Reading) -> bool:
    is_alike = one.kind == other.kind and one.rows["second_estimate"][0] == other.rows["second_estimate"][0]
    return is_alike and not set(one.rows["year"]).isdisjoint(other.rows["year"]) and _days(one).isdisjoint(_days(other))


def _is_unbroken(piece: _Piece) -> bool:
    return piece.days[-1] - piece.days[0] + 1 == len(piece.days) >= _LEAST_DAYS_IN_A_ROW


def _check(pieces: Sequence[_Piece], activity: str, findings: Findings) -> None:
    """Of one year. Files that share a day were not put together, but two sheets of one file may."""
    for one, other in combinations(pieces, 2):
        if set(one.days) & set(other.days) and set(one.sites) & set(other.sites):
            findings.add("files_overlap", other.file, subject=activity, year=one.year, other=one.file)
    for one, other in pairwise(pieces):
        first, last = one.days[-1] + 1, other.days[0] - 1
        if first <= last and _is_unbroken(one) and _is_unbroken(other):
            since, until = (str(date.fromordinal(day)) for day in (first, last))
            findings.add("days_between_files", other.file, other=one.file, first=since, last=until)


def _as_one(reading: Reading, findings: Findings) -> Reading:
    """Each table's mean counts by its days. Sums stay as they are, and have the months of all the tables."""
    rows, pieces = reading.rows, _pieces(reading.rows)
    activity = rows["activity"][0]
    by_year = {year: [piece for piece in pieces if piece.year == year] for year in rows["year"].unique().sort()}
    for of_year in by_year.values():
        _check(of_year, activity, findings)
    if vocabulary.activities()[activity].stock:
        spanned = {year: len({day for piece in own for day in piece.days}) for year, own in by_year.items()}
        weight = days.of_rows().list.len() / pl.col("year").replace_strict(spanned)
        rows = rows.with_columns(
            quantity=pl.col("quantity") * weight,
            source_quantity=pl.when(weight < 1).then("quantity").otherwise("source_quantity"),
            source_unit=pl.when(weight < 1).then("unit").otherwise("source_unit"),
        )
    else:
        rows = rows.with_columns(pl.col("months").bitwise_or().over("year"))
    return reading._replace(rows=rows.with_columns(pl.lit(None, rows.schema[days.CARRIER]).alias(days.CARRIER)))


def joined(readings: Sequence[Reading], findings: Findings) -> list[Reading]:
    """Daily tables of one year with no day in common become one reading, in the place of the earliest."""
    result = dict(enumerate(readings))
    daily = [number for number, each in result.items() if READERS[each.kind].placed_by and each.rows.height]
    kept: list[int] = []
    for number in sorted(daily, key=lambda number: min(_days(result[number]))):
        earlier = next((other for other in kept if _continues(result[other], result[number])), None)
        if earlier is None:
            kept.append(number)
        else:
            result[earlier] = result[earlier]._replace(rows=pl.concat([result[earlier].rows, result.pop(number).rows]))
    return [_as_one(reading, findings) if number in kept else reading for number, reading in result.items()]
