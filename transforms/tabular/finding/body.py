"""What each row under a header is: data, a note, a fault, or the start of another table."""

import re
from collections.abc import Iterator
from typing import NamedTuple

import polars as pl

from ingei.schemas.findings import Findings
from ingei.schemas.messages import message
from ingei.transforms.tabular import cells
from ingei.transforms.tabular.cells import ALL, NUMBER
from ingei.transforms.tabular.finding import header
from ingei.transforms.tabular.finding.header import Header, Layout
from ingei.transforms.tabular.values import measures

_NOTE_WORD = r"(fuentes?|notas?|source|notes?|actualizad[oa]|elabor\w+|generado)"
_SURE_NOTE = rf"(?i)^({_NOTE_WORD}( \d+)?\s*(:|$)|#\s)"
_LIKELY_NOTE = rf"(?i)^({_NOTE_WORD}\b|[*#]|\(\w{{1,2}}\))"  # but Fuente de Oro is a municipality
_EXPORT_PARAMETER = r"(?i)^(a.{1,2}o|per.{1,2}odo|ubicaci.{1,2}n|reporte .*|unidad(es)?( de medida)?):?$"
_STARTS_AS_NUMBER = rf"^[{NUMBER}0-9]"
FIGURE = rf"^({NUMBER}|[-+−]?[0-9][0-9.,'’ ]*%?$)|{cells.FAULT}"
_YEAR = rf"^{NUMBER}?(19|20)[0-9][0-9]$"

FILLED = pl.sum_horizontal(ALL.is_not_null())
FIGURES = pl.sum_horizontal(ALL.str.contains(FIGURE) & ~ALL.str.contains(_YEAR))  # a header may hold years
_FIRST = pl.coalesce(ALL)


class Block(NamedTuple):
    """A header with its titles, and every row from there to the next table."""

    header: Header
    titles: list[str]
    rows: pl.DataFrame


class Body(NamedTuple):
    rows: pl.DataFrame
    notes: list[str]


def _rejoined(values: list[str | None]) -> list[str | None]:
    pieces: list[str | None] = []
    for value in values:
        if pieces and pieces[-1] and value and re.match(r" [^\W\d]", value):
            pieces[-1] = f"{pieces[-1]},{value}"
        else:
            pieces.append(value)
    return pieces


def with_names_rejoined(rows: pl.DataFrame, width: int) -> pl.DataFrame:
    """Mend names that hold an unquoted comma, such as `BOGOTA, D.C.`: the piece after it starts with a space."""
    beyond = rows.select(ALL).columns[width:]
    if not beyond:
        return rows
    too_long = pl.any_horizontal(pl.col(beyond).str.strip_chars(cells.SPACE) != "").fill_null(False)
    mended = []
    for row, *values in rows.filter(too_long).select("row", ALL).iter_rows():
        pieces = _rejoined(values)
        length = max(index for index, piece in enumerate(pieces) if (piece or "").strip(cells.SPACE)) + 1
        mended.append([row, *(pieces + [None] * (len(values) - len(pieces)) if length == width else values)])
    if not mended:
        return rows
    again = pl.DataFrame(mended, rows.select("row", ALL).schema, orient="row")
    return rows.update(again, on="row", include_nulls=True)


def _titles_before(rows: pl.DataFrame, position: int) -> int:
    """How many of the rows just above a later header belong to it: its titles and its merged header."""
    is_footer = _FIRST.str.contains(_LIKELY_NOTE) | _FIRST.str.contains(_EXPORT_PARAMETER)
    is_title = (FIGURES == 0) & ((FILLED == 1) | pl.col("c0").is_null()) & ~is_footer
    above = rows[max(position - 10, 0) : position].select(is_title).to_series().reverse()
    return int(above.cum_min().sum())


def blocks(first: Block, layout: Layout) -> Iterator[Block]:
    """The tables that stand one below another. Each has its own header, whose columns may be in another order."""
    rows, current, start = first.rows, first, 0
    wordy = rows.with_row_index("position")
    cell = pl.col(f"c{max(first.header.fields)}")  # most rows show a figure here, and need no further look
    wordy = wordy.filter(~(cell.str.contains(FIGURE) & ~cell.str.contains(_YEAR)).fill_null(False))
    if wordy.height:
        wordy = wordy.filter(FIGURES == 0, len(layout.required) <= FILLED)
    for position, *values in wordy.select("position", ALL).iter_rows():
        if position < start or not any(layout.knows(value.removeprefix(NUMBER)) for value in values if value):
            continue
        top = max(position - _titles_before(rows, position), start)
        found = header.find(rows[max(position - 1, top) : position + 2], layout)
        if found is None or found.missing or found.row > rows["row"][min(position + 1, rows.height - 1)]:
            continue
        if found.row > rows["row"][position] and header.find(rows[position + 1 : position + 2], layout) == found:
            continue  # the header is the next row alone, and this one is not part of it
        yield current._replace(rows=rows[start:top])
        titles = cells.row_texts(rows[top : position + 1].filter(pl.col("row") < found.row))
        current = Block(found, titles, rows)
        start = position + 1 + (found.row > rows["row"][position])
    yield current._replace(rows=rows[start:])


def without_page_breaks(found: list[Block]) -> list[Block]:
    """A header that only repeats the one before it, with the same titles or none, starts no new table."""
    kept = found[:1]
    for block in found[1:]:
        last = kept[-1]
        has_footer = last.rows.tail(1).select(_FIRST.str.contains(_EXPORT_PARAMETER).any()).item()
        if block.header.labels == last.header.labels and set(block.titles) <= set(last.titles) and not has_footer:
            kept[-1] = last._replace(rows=pl.concat([last.rows, block.rows]))
        else:
            kept.append(block)
    return kept


def with_line_of_units(block: Block) -> Block:
    """A row of units right under the header becomes part of it."""
    if block.rows.is_empty() or block.rows.head(1).select(FIGURES).item():
        return block
    labels = block.header.labels
    line = block.rows.select(ALL).row(0)
    given = {index: text for index, text in enumerate(line[: len(labels)]) if text and text != labels[index]}
    if not given or not all(measures.stated(text) and not measures.without(text) for text in given.values()):
        return block
    labels = [f"{label} ({given[i].strip('()')})" if i in given else label for i, label in enumerate(labels)]
    return Block(block.header._replace(labels=labels), block.titles, block.rows[1:])


def _is_note(head: Header, after_data: pl.Expr, marked: pl.Expr) -> pl.Expr:
    leading = [f"c{index}" for index, label in enumerate(head.labels) if label][:2]
    only_leading = pl.sum_horizontal(pl.col(leading).is_not_null()) == FILLED
    no_numbers = pl.sum_horizontal(ALL.str.contains(_STARTS_AS_NUMBER)) == 0
    is_stray_text = (head.width > 4) & (only_leading | no_numbers) & (FIGURES == 0)
    is_pair = after_data & (_FIRST.str.contains(_EXPORT_PARAMETER) | is_stray_text)
    is_text = ~_FIRST.str.contains(_STARTS_AS_NUMBER) & ~_FIRST.str.contains(FIGURE)
    is_sentence = (FILLED == 1) & _FIRST.str.contains(r"\s.*\pL\pL.*\s|[=/)]\s*\pL\pL")  # 1/ Provisional
    return marked | is_sentence | (is_text & ((FILLED == 1) | is_pair))


def data_rows(block: Block, file: str, findings: Findings) -> Body:
    """The notes among and under the rows are set aside, and each is reported. A row with a figure is no note."""
    rows = block.rows
    if rows.is_empty():
        return Body(rows, [])
    is_short = sum(map(bool, block.header.labels)) > FILLED
    sure = _FIRST.str.contains(_SURE_NOTE) & (FIGURES < 2)
    likely = _FIRST.str.contains(_LIKELY_NOTE) & (FIGURES == 0) & is_short
    # Only a row that has few cells or starts as a note can be one, and most have neither mark.
    flags = rows.select("row", full=(FILLED > 2) & ~_FIRST.str.contains(_LIKELY_NOTE))
    if flags["full"].all():
        return Body(rows, [])
    last_data = flags.filter("full")["row"].max() or 0
    after_data = pl.col("row") > last_data
    doubtful = rows.filter(~flags["full"])
    notes = doubtful.filter(_is_note(block.header, after_data, sure | likely))
    texts = cells.row_texts(notes)
    for row, text, is_footer in zip(notes["row"], texts, notes.select(after_data).to_series(), strict=True):
        findings.add("footnote" if is_footer else "text_row", file, row, text=text[:100])
    return Body(rows.filter(~pl.col("row").is_in(notes["row"].implode())), texts)


def short_lines(batch: pl.DataFrame) -> pl.DataFrame:
    """For each line of text that ends early: its `row`, how many `cells` it has, and if the file `is_cut` there."""
    names = batch.select(ALL).columns
    ends = [pl.when(pl.col(name).is_in([cells.ABSENT, cells.CUT])).then(index) for index, name in enumerate(names)]
    is_cut = pl.any_horizontal(ALL == cells.CUT).fill_null(False)
    return batch.select("row", cells=pl.coalesce(ends), is_cut=is_cut).drop_nulls("cells")


def report_short_lines(lines: pl.DataFrame, block: Block, layout: Layout, file: str, findings: Findings) -> None:
    """A row that lacks a cell may have its figures under the wrong headers. Some files leave all empty ends off."""
    head, rows = block.header, block.rows
    short = lines.filter(pl.col("cells") < head.width, pl.col("row").is_in(rows["row"].implode()))
    if short.is_empty() or short.height > max(rows.height / 10, 1):
        return
    first = short.row(0, named=True)
    lost = [name for index, name in head.fields.items() if index >= first["cells"]]
    lacks_amounts = any(layout.units.get(name, header.ANY_UNIT) != header.ANY_UNIT for name in lost)
    is_odd_one = rows.height > short.height
    if first["is_cut"] and is_odd_one and lacks_amounts:
        findings.error("cut_short", message("file_cut_short"), file, first["row"])
    elif first["is_cut"] and is_odd_one:
        findings.add("last_line_short", file, first["row"])
    elif lacks_amounts or (lost and rows.height > 10):
        findings.add("short_rows", file, first["row"], cells=first["cells"], width=head.width, rows=short.height)
