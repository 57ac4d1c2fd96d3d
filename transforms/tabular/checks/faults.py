"""Errors in cells: one message for one cause, at its sheet and cell, however many rows it hits."""

from collections.abc import Callable
from typing import NamedTuple

import polars as pl

from ingei.schemas.findings import Finding, Findings
from ingei.schemas.messages import Message, joined, message
from ingei.schemas.text import some
from ingei.transforms.tabular import cells

MOST_CAUSES = 25


class Place(NamedTuple):
    file: str
    sheet: str | None
    column: int | None


class Log(Findings):
    """The findings of a file, with all the rows of each error in cells, of which its message lists only some."""

    def __init__(self) -> None:
        super().__init__()
        self.rows_of: dict[Finding, list[int]] = {}
        self.taken_out: dict[str, list[pl.DataFrame]] = {}  # by file, the rows that no reader gets to see


def _worded(cause: Message | str, rows: list[int], place: Place) -> Message:
    parts = [cause]
    if place.sheet and place.column is not None:
        parts.insert(0, message("at_cell", sheet=place.sheet, cell=f"{cells.column_letters(place.column)}{rows[0]}"))
    elif place.sheet and not place.file.endswith(f"[{place.sheet}]"):
        parts.insert(0, message("at_sheet", sheet=place.sheet))
    if rows[1:]:
        parts.append(message("also_in_rows", count=len(rows) - 1, rows=some(rows[1:])))
    return joined(parts, " ")


def report(
    found: pl.DataFrame, code: str, cause: Callable[[str], Message | str], place: Place, findings: Findings, alike: bool
) -> None:
    """`found` has the `row` and the `value` of each bad cell."""
    by_value = found.group_by(pl.lit(0) if alike else "value", maintain_order=True)
    causes = by_value.agg("row", text=pl.first("value"))
    new = Findings()
    for rows, text in causes.head(MOST_CAUSES).select("row", "text").iter_rows():
        new.error(code, _worded(cause(str(text).removeprefix(cells.NUMBER)), rows, place), place.file, rows[0])
    if causes.height > MOST_CAUSES:
        new.error(code, message("later_rows_alike", rows=causes[MOST_CAUSES:]["row"].list.len().sum()), place.file)
    known: set[Finding] = set(findings)
    findings.extend(error for error in new if error not in known)
    if isinstance(findings, Log):
        later = causes[MOST_CAUSES:]["row"].explode().drop_nulls().to_list()
        findings.rows_of.update(zip(new, [*causes["row"].head(MOST_CAUSES).to_list(), later], strict=False))
