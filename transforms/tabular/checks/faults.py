"""Errors in cells: one message for one cause, at its sheet and cell, however many rows it hits."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, NamedTuple

import polars as pl

from ingei.schemas.findings import Finding, Findings
from ingei.schemas.messages import Message, joined, message
from ingei.schemas.text import some
from ingei.transforms.tabular import cells

if TYPE_CHECKING:
    from ingei.transforms.tabular.table import Table

MOST_CAUSES = 25
# No figure depends on these, or another column says the same.
FREE_TEXT = ("note", "territory_name", "municipality", "department", "station", "company")
_A_SUM = rf"^{cells.UNCALCULATED}=(SUM|SUBTOTAL)\("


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


def _cause(column: str, text: str) -> Message:
    if text.startswith(cells.UNCALCULATED):
        return message("formula_has_no_result", column=column, formula=text[1:60])
    return message("cell_has_error", column=column, text=text)


def _is_total_row(rows: pl.DataFrame) -> pl.Series:
    """It says so, or it has sums and nothing in the first column."""
    says_so = pl.any_horizontal(cells.ALL.str.contains(r"(?i)^(gran |sub)?total(es)?( general| nacional)?:?$"))
    first = pl.coalesce(cells.ALL)
    return rows.select((says_so | first.str.contains(_A_SUM)).fill_null(False)).to_series()


def without_faulty_cells(table: Table) -> pl.DataFrame:
    """Report the errors, and the formulas with no result, in the columns that are read.

    Their rows are taken out, so that each draws one message. In a total or in free text, the cell alone is.
    """
    rows, fields = table.rows, table.header.fields
    starts = f"#|{cells.UNCALCULATED}|Err:"
    suspects = rows.select(pl.col(f"c{index}").str.contains(f"^({starts})").any() for index in fields)
    spoilt = pl.repeat(False, rows.height, eager=True)
    for index in (index for index in fields if suspects[f"c{index}"].item()):
        texts, label = table.cells(index), table.label(index)
        faulty = texts.str.contains(cells.FAULT).fill_null(False)
        rows = rows.with_columns(texts.set(faulty, None).alias(f"c{index}"))
        faulty &= ~_is_total_row(table.rows)
        if fields[index] not in FREE_TEXT:
            table.reject(faulty, texts, "error_cell", partial(_cause, label), alike=True)
            spoilt |= faulty
        elif faulty.any():
            text = texts.filter(faulty)[0].removeprefix(cells.UNCALCULATED)
            table.note(
                "error_in_text", table.rows["row"].filter(faulty)[0], column=label, text=text, cells=faulty.sum()
            )
    if spoilt.any() and isinstance(table.findings, Log):
        table.findings.taken_out.setdefault(table.file, []).append(rows.filter(spoilt))
    return rows.filter(~spoilt)
