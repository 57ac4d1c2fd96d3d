"""A publisher's file is read once for any inventory, so a fault in a row may be no concern of the one at hand.

The table is read again without such rows. Their errors then say where the rows are, and wait for the step that knows
the inventory's territories (`harmonise/elsewhere.py`).
"""

import json
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import polars as pl

from ingei.schemas.findings import Finding, Findings
from ingei.transforms.sources.parts import common
from ingei.transforms.sources.reader import Reader
from ingei.transforms.tabular.checks.faults import Log
from ingei.transforms.tabular.table import Table

_MOST_ROWS = 1000  # more are a fault of the file
_OF_THE_COLUMN = ("decimal_contradicted",)  # these put the other rows in doubt too
_OF_TOTALS = "total_mismatch"


class Whereabouts(NamedTuple):
    """What a faulty row says of its place."""

    row: int
    code: str | None
    name: str | None
    department: str | None
    site: str | None  # of a row that another source places
    site_code: str | None  # where its waste goes


def whereabouts(error: Finding) -> list[Whereabouts]:
    return [Whereabouts(*place) for place in json.loads(error.unless_outside or "[]")]


def _located(reader: Reader, table: Table) -> dict[int, Whereabouts]:
    """The rows that say where they are."""
    table = replace(table, findings=Findings())
    rows = common.place(table).select(
        "source_row",
        "territory_code",
        "territory_name",
        "department",
        site=table.text("site" if reader.placed_by else ""),
        site_code=common.territory_codes(table, table.text("site_territory_code")),
    )
    found = map(Whereabouts._make, rows.iter_rows())
    return {each.row: each for each in found if each.code or each.name or each.department or each.site}


def _standing(findings: Sequence[Finding]) -> list[Finding]:
    return [found for found in findings if found.severity == "error" and not found.unless_outside]


def _waiting(reader: Reader, table: Table, log: Log) -> list[Finding] | None:
    """The errors so far, each with the places of its rows. None if any is not of rows that have a place."""
    errors = _standing(log)
    if not all(error in log.rows_of and error.source_file == table.file for error in errors) or any(
        error.code in _OF_THE_COLUMN for error in errors
    ):
        return None
    numbers = {row for error in errors for row in log.rows_of[error]}
    if len(numbers) > _MOST_ROWS:
        return None
    cells = pl.concat([table.rows, *log.taken_out.get(table.file, ())], how="diagonal")
    places = _located(reader, replace(table, rows=cells.filter(pl.col("row").is_in(numbers))))
    if numbers - places.keys():
        return None
    return [error._replace(unless_outside=json.dumps([places[row] for row in log.rows_of[error]])) for error in errors]


def read(reader: Reader, table: Table) -> pl.DataFrame:
    """What `reader` makes of the table. In a compiler's own, every fault is for the compiler to mend."""
    log = table.findings
    before = list(log)
    rows = reader.read(table)
    if reader.is_own or not isinstance(log, Log) or not log.failed:
        return rows
    waiting = _waiting(reader, table, log)
    if waiting is None:
        return rows
    faulty = [place.row for error in waiting for place in whereabouts(error)]
    sound = table.keep(~table.rows["row"].is_in(faulty))
    if sound.rows.is_empty():
        return rows
    first = list(log)
    errors, checked = _standing(first), {found.source_row for found in first if found.code == _OF_TOTALS}
    log[:] = [found for found in before if found not in errors] + waiting
    said = len(log)
    rows = read(reader, sound)
    # The file's total holds the rows that were set aside.
    log[said:] = [found for found in log[said:] if found.code != _OF_TOTALS or found.source_row in checked]
    return rows
