"""The account of a table: every column is used, knowingly left out, or reported."""

import re

import polars as pl

from ingei.schemas.messages import Message, joined, message
from ingei.schemas.names import unit_name
from ingei.schemas.text import fold, some
from ingei.transforms.tabular import cells
from ingei.transforms.tabular.finding import body, header
from ingei.transforms.tabular.table import Table
from ingei.transforms.tabular.values import measures

# Columns that hold numbers in any file, and never an amount of activity.
_NO_AMOUNT = re.compile(
    header.unaccented(
        r"(n|no|nro|num|número|item|fila|orden|consecutivo|index|índice|unnamed \d+|x|y|fid|objectid)"
        r"|(id|cód|código|nit|fecha|date|año|anio|mes|día|período|vigencia|versión|teléfono|ranking|puesto)\b.*"
        r"|.*\b(id|cód|código|latitud|longitud|lat|lon|latitude|longitude|coordenadas?|altitud|participación|variación)\b.*"
    )
)
_MAY_BE_NUMBERED = ("site", "facility", "note", "stratum", "use", "month", "moment", "period", "contract", "unit")
# An export that stops at one of these has very likely been cut there.
_PORTAL_PAGE, _EXCEL_LAST_ROWS = 1000, (65_536, 1_048_576)


def _holds_amounts(texts: pl.Series) -> bool:
    figures = texts.filter(texts.str.contains(body.FIGURE).fill_null(False))
    return figures.len() > texts.count() / 2 and figures.str.contains("[1-9]").any()


def _is_knowingly_left_out(table: Table, index: int) -> bool:
    label = table.header.labels[index]
    heading = f"{table.header.groups[index]} {label}"
    if measures.is_no_amount(label) and table.layout.knows(label):  # `Industrial ($)` is a twin, or a slip
        return measures.without(label) in {measures.without(table.label(known)) for known in table.header.fields}
    is_no_amount = any(map(_NO_AMOUNT.fullmatch, header.spellings(label))) or measures.is_no_amount(heading)
    return is_no_amount or table.layout.ignores(label) or table.layout.ignores(heading)


def _numbers_the_rows(texts: pl.Series) -> bool:
    numbers = texts.drop_nulls().cast(pl.Int64, strict=False)
    return numbers.null_count() == 0 and numbers[0] in (0, 1) and bool((numbers.diff().drop_nulls() == 1).all())


def _is_set_apart(table: Table, index: int) -> bool:
    """Someone's sums in the margin: beyond an empty column, and beside few of the rows."""
    has_gap = any(not table.rows[f"c{between}"].count() for between in range(table.header.width, index))
    return has_gap and table.rows[f"c{index}"].count() < table.rows.height / 2


def report_unused(table: Table) -> None:
    """Warn of each column of figures that nothing reads."""
    labels, known = table.header.labels, table.header.fields
    unknown = [index for index in range(table.rows.select(cells.ALL).width) if index not in known]
    for index in unknown:
        label = labels[index] if index < len(labels) else ""
        texts = table.rows[f"c{index}"]
        if not texts.count() or (label and _is_knowingly_left_out(table, index)) or not _holds_amounts(texts):
            continue
        if label:
            table.note("unknown_column", table.header.row, column=label)
        elif _is_set_apart(table, index):
            table.note("scratch_column", table.header.row, column=cells.column_letters(index))
        elif not (_numbers_the_rows(table.text(index)) or table.layout.ignores("")):
            table.note("column_without_header", table.header.row, column=cells.column_letters(index))


def report_shifted(table: Table) -> None:
    """A number among words, in a row whose last cell is empty: a cell was deleted, and the others moved left."""
    fields = table.header.fields
    last = table.cells(max(fields))
    if not 0 < last.null_count() <= table.rows.height / 4:
        return
    ends_early = table.keep(last.is_null())
    for index, name in fields.items():
        is_number = ends_early.cells(index).str.contains(body.FIGURE).fill_null(False)
        if name in _MAY_BE_NUMBERED or not is_number.any():
            continue
        texts = table.cells(index)
        if texts.str.contains(body.FIGURE).sum() <= texts.count() / 4 and name not in table.layout.units:
            found = ends_early.keep(is_number)
            figures = {"column": table.label(index), "text": found.text(index)[0], "rows": found.rows.height}
            table.note("shifted_row", found.rows["row"][0], **figures)
            return


def report_hidden(table: Table, taken: pl.DataFrame) -> None:
    """What is counted and cannot be seen. `taken` is what the reader made of the table."""
    rows = table.rows["row"].filter(table.rows["row"].is_in(table.looks.hidden_rows))
    if len(rows):
        table.note("hidden_rows", rows[0], rows=len(rows))
    fields = table.header.fields
    hidden = [index for index in table.looks.hidden_columns if index in fields]
    if hidden and "source_column" in taken:
        used = [index for index in fields if table.label(index) in taken["source_column"]]
        checks = [index for index in fields if index not in (*used, *hidden) and fields[index] in table.layout.units]
        has_visible_total = any(fold(table.label(index)).startswith("total") for index in checks)  # it vouches for them
        counted = [] if has_visible_total else [index for index in hidden if index in used]
    else:
        counted = [index for index in hidden if fields[index] in table.layout.units]
    if counted:
        table.note("hidden_columns", table.header.row, columns=some(repr(table.label(index)) for index in counted))


def report_if_cut(table: Table, rows: int) -> None:
    """`rows` is the number of data rows in the whole sheet, whose last table this is."""
    if rows == _PORTAL_PAGE and table.header.row == 1:
        table.note("first_page_only", rows=rows)
    elif table.rows["row"][-1] in _EXCEL_LAST_ROWS:
        table.note("ends_at_excel_limit", rows=table.rows["row"][-1])


def _unit(symbol: str) -> Message:
    return Message("", symbol, unit_name(symbol, "es"))


def taken(rows: pl.DataFrame) -> Message:
    """The sum of some rows of activity, in each of their units."""
    sums = rows.group_by("unit", maintain_order=True).agg(pl.sum("quantity")).drop_nulls()
    return joined(
        (message("amount_taken", quantity=round(total, 2), unit=_unit(unit)) for unit, total in sums.iter_rows()), " + "
    )


def _by_column(rows: pl.DataFrame) -> dict[str, pl.DataFrame]:
    columns = ["source_column", "quantity", "unit"]
    if not set(columns) <= set(rows.columns):
        return {}
    return {own["source_column"][0]: own for own in rows.select(columns).partition_by("source_column")}


def _use_of(table: Table, index: int, by_column: dict[str, pl.DataFrame]) -> Message:
    label, name = table.label(index), table.header.fields[index]
    if label in by_column:
        return message("column_taken", column=label, field=name, total=taken(by_column[label]))
    return message("column_read", column=label, field=name)


def describe(table: Table, rows: pl.DataFrame) -> None:
    """Say how each column was understood, and what was taken. `rows` are those that were kept of the table."""
    labels = {fold(table.label(index)): index for index in sorted(table.header.fields, reverse=True)}
    by_column = _by_column(rows)
    uses = [_use_of(table, index, by_column) for index in sorted(labels.values())]
    unused = [repr(" ".join(label.split())) for label in dict.fromkeys(table.unknown_columns)]
    has_amounts = rows.height and {"quantity", "unit"} <= set(rows.columns)
    table.findings.add(
        "columns_read",
        table.file,
        table.header.row,
        kind=table.source.kind,
        uses=joined(uses, "; "),
        unused=message("columns_not_used", columns=", ".join(unused)) if unused else "",
        total=message("total_taken", total=taken(rows)) if has_amounts else "",
    )
