"""Cells that hold an error of the spreadsheet, or a formula with no result."""

from functools import partial

import polars as pl

from ingei.schemas.messages import Message, message
from ingei.transforms.tabular import cells
from ingei.transforms.tabular.checks.faults import Log
from ingei.transforms.tabular.text_table import TextTable

# No figure depends on these, or another column says the same.
FREE_TEXT = ("note", "territory_name", "municipality", "department", "station", "company")
_A_SUM = rf"^{cells.UNCALCULATED}=(SUM|SUBTOTAL)\("


def _cause(column: str, text: str) -> Message:
    if text.startswith(cells.UNCALCULATED):
        return message("formula_has_no_result", column=column, formula=text[1:60])
    return message("cell_has_error", column=column, text=text)


def _is_total_row(rows: pl.DataFrame) -> pl.Series:
    """It says so, or it has sums and nothing in the first column."""
    says_so = pl.any_horizontal(cells.ALL.str.contains(r"(?i)^(gran |sub)?total(es)?( general| nacional)?:?$"))
    first = pl.coalesce(cells.ALL)
    return rows.select((says_so | first.str.contains(_A_SUM)).fill_null(False)).to_series()


def rows_without(table: TextTable) -> pl.DataFrame:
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
