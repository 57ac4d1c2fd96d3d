"""The tables of a file: what sources and factors are read with."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import replace

import polars as pl

from ingei.schemas.findings import Findings, InputError
from ingei.schemas.messages import message, suggestion
from ingei.schemas.source import Source
from ingei.transforms.tabular import cells
from ingei.transforms.tabular.checks import faulty_cells
from ingei.transforms.tabular.finding import body, condense, sheets, sift
from ingei.transforms.tabular.finding.header import Header, Layout
from ingei.transforms.tabular.finding.sheets import NO_SOURCE, LayoutError
from ingei.transforms.tabular.opening.archives import Text
from ingei.transforms.tabular.text_table import TextTable
from ingei.transforms.tabular.values import quantities
from ingei.transforms.tabular.values.dates import year_of

__all__ = ["NO_SOURCE", "LayoutError", "Table", "tables", "year_of"]
_LEAST_ROWS_TO_COMPARE = 5


class Table(TextTable):
    """With its cells as numbers too."""

    def numbers(
        self, columns: Mapping[str, str | int], whole: bool | pl.Series = False, percent: Collection[str] = ()
    ) -> pl.DataFrame:
        """These columns as numbers, in the layout's units; null where a cell is empty or says that data are missing.

        A column with no evidence of its own takes the decimal mark of the other quantities, if they agree.
        `whole` says that the values, or those of some rows, are counts: `1.234` is then a thousand and more.
        `80%` is 80 in the columns named in `percent` or ending in `_pct`, and no number elsewhere.
        """
        return quantities.read(self, columns, whole, percent)

    def conversion(self, column: str | int) -> pl.DataFrame:
        """For each row: the `scale` that `numbers` applies, the resulting `unit`, and the one `given` if another."""
        return quantities.conversion_by_row(self, self.index(column))


def _table(block: body.Block, start: Table, lines: pl.DataFrame | None) -> Table:
    """`start` has the settings of the sheet. `lines` are those that end early, in a file of text."""
    file, findings = start.file, start.findings
    if start.layout.units:
        block = body.with_line_of_units(block)
    data = body.data_rows(block, file, findings)
    table = replace(start, header=block.header, rows=data.rows, notes=block.titles + data.notes)
    table.titles = len(block.titles)
    beyond = data.rows.select(cells.ALL).columns[block.header.width :]
    if lines is not None:
        body.report_short_lines(lines, block._replace(rows=data.rows), start.layout, file, findings)
    if lines is not None and beyond:
        spill = data.rows.select(pl.coalesce(beyond)).to_series()
        table.reject(
            spill.is_not_null(), spill, "ragged_row", lambda text: message("more_cells_than_header", text=text)
        )
    return replace(table, rows=faulty_cells.rows_without(table))


def _report_above(top: pl.DataFrame, head: Header, file: str, findings: Findings) -> None:
    rows = top.filter(pl.col("row") < head.row, body.FIGURES > 0, max(head.matches, 2) <= body.FILLED)
    if rows.height:
        findings.add("rows_above_header", file, rows["row"][0], rows=rows.height, header=head.row)


def _report_short_last_number(table: Table) -> None:
    """A file that broke off inside its last cell shows only by the length of that number."""
    last = table.header.width - 1
    if table.header.fields.get(last) not in table.layout.units:
        return
    own = table.keep(table.rows["count"] == 1) if "count" in table.rows else table
    texts = own.text(last)
    lengths = texts.str.len_chars()
    earlier = lengths[:-1].drop_nulls()
    if earlier.len() >= _LEAST_ROWS_TO_COMPARE and lengths[-1] and (earlier >= lengths[-1] + 2).all():
        table.note("last_number_short", own.rows["row"][-1], column=table.label(last), text=texts[-1])


def _of_sheet(opened: sheets.Opened, start: Table, sieve: sift.Sieve | None) -> Iterator[Table]:
    head, layout = opened.header, start.layout
    first_titles = cells.row_texts(opened.top.filter(pl.col("row") < head.row))
    _report_above(opened.top, head, start.file, start.findings)
    titles, is_text = first_titles, opened.sheet.name is None
    batches = opened.batches if layout.streamed else iter([pl.concat(opened.batches, how="diagonal")])
    if sieve:
        batches = sift.sifted(batches, head, sieve)
    if layout.summed:
        batches = condense.condensed(batches, head, layout, start.source.decimal)
    for whole_batch in batches:
        batch = whole_batch.filter(pl.col("row") > head.row)
        lines = body.short_lines(batch) if is_text else None
        rows = cells.trimmed(body.with_names_rejoined(batch, head.width) if is_text else batch)
        blocks = body.without_page_breaks(list(body.blocks(body.Block(head, titles, rows), layout)))
        last_notes = body.data_rows(blocks[-1], start.file, Findings()).notes if blocks[1:] else []
        for block in blocks:
            if block.header is not head:
                start = replace(start, marks={}, conversions={})
            head, titles = block.header, block.titles
            table = _table(block, start, lines)
            table.looks = opened.sheet.looks
            table.shared_notes = first_titles + last_notes if blocks[1:] or titles is not first_titles else []
            yield table
    if opened.sheet.looks.lacks_last_line_end and table.rows["row"].max() == whole_batch["row"].max():
        _report_short_last_number(table)


def tables(
    path: Text, label: str, layout: Layout, source: Source | None, findings: Findings, sieve: sift.Sieve | None = None
) -> Iterator[Table]:
    """A table for each header that has the layout's columns; for each batch, if the layout is streamed."""
    source = source or NO_SOURCE
    for name in source.columns.keys() - layout.fields.keys():
        raise InputError(message("unknown_field", field=name, near=suggestion(name, layout.fields)), label)
    layout = replace(layout, named=source.columns)
    for number, opened in enumerate(
        sheets.chosen(path, label, layout, source, findings, sieve.skim if sieve else None)
    ):
        sheet = opened.sheet.name
        file = f"{label} [{sheet}]" if number else label
        start = Table(file, sheet, opened.header, opened.top, [], source, findings, layout)
        yield from _of_sheet(opened, start, sieve)
