"""Which sheets of a file are read. Each of the others is knowingly left out, or reported."""

import re
from collections.abc import Iterator
from itertools import chain
from typing import NamedTuple

import polars as pl

from ingei.schemas.findings import Findings, InputError
from ingei.schemas.messages import Message, joined, message, suggestion
from ingei.schemas.source import Source
from ingei.schemas.text import fold, some
from ingei.transforms.tabular import cells
from ingei.transforms.tabular.finding import body, header
from ingei.transforms.tabular.finding.header import Header, Layout
from ingei.transforms.tabular.opening import files
from ingei.transforms.tabular.opening.archives import Text
from ingei.transforms.tabular.opening.skimming import Skim

NO_SOURCE = Source(kind="activity", path="-")  # the settings of a file that is no source, such as a factor file
_TOP_ROWS = 1000
_ABOUT_THE_FILE = re.compile(
    r"\b(indice|contenido|portada|notas?|metadatos?|metodologia|glosario|diccionario|instrucciones|leame|listas?"
    r"|read ?me|index|contents|cover|notes|lists?|instructions)\b"
)


class LayoutError(InputError):
    """No sheet has the columns of this kind of file."""


class Opened(NamedTuple):
    sheet: cells.Sheet
    header: Header  # the row that comes nearest, where it lacks columns
    top: pl.DataFrame  # the first rows, trimmed
    batches: Iterator[pl.DataFrame]


def _opened(sheet: cells.Sheet, layout: Layout) -> Opened | None:
    first = next(sheet.batches, None)
    if first is None:
        return None
    top = cells.trimmed(first.head(_TOP_ROWS))
    nearest = header.find(top, layout)
    return nearest and Opened(sheet, nearest, top, chain([first], sheet.batches))


def _lacking(nearest: Header) -> Message:
    return joined((joined(some(group, 4).split(", "), message("list_or")) for group in nearest.missing), "; ")


def _no_header(nearest: Header | None, label: str, source: Source) -> LayoutError:
    if nearest is None:
        return LayoutError(message("file_is_empty"), label)
    seen = some((repr(text[:40]) for text in nearest.labels if text), 12)
    advice = "" if source is NO_SOURCE else message("name_the_columns", kind=source.kind, field=nearest.missing[0][0])
    return LayoutError(message("no_column_for", wanted=_lacking(nearest), seen=seen, advice=advice), label, nearest.row)


def _only_sums(missed: Opened, read: list[Header]) -> bool:
    """Publishers add a sheet of the same columns by department, which lacks only the municipality."""
    found = missed.header.columns.keys()
    lacks_place = all("territory_code" in group for group in missed.header.missing)
    return lacks_place and "department" in found and any(found - {"department"} <= each.columns.keys() for each in read)


def _report_unread(missed: Opened, read: list[Header], label: str, findings: Findings) -> None:
    """A sheet that holds figures and was not read gets a warning, unless it is plainly no more data."""
    name = missed.sheet.name or ""
    rows_of_figures = missed.top.filter(body.FIGURES > 0, body.FILLED > 1).height
    is_near = missed.header.matches >= 2
    is_aside = missed.sheet.is_hidden or (_ABOUT_THE_FILE.search(fold(name)) and not is_near)
    if not rows_of_figures or is_aside or _only_sums(missed, read):
        findings.add("sheet_left_out", label, sheet=name)
    else:
        findings.add("sheet_not_read", label, missed.header.row, sheet=name, wanted=_lacking(missed.header))


def _named(found: list[cells.Sheet], source: Source, label: str) -> list[cells.Sheet]:
    names = [sheet.name for sheet in found if sheet.name]
    if not source.sheet or not names:
        return found
    chosen = [sheet for sheet in found if fold(sheet.name or "") == fold(source.sheet)]
    if not chosen:
        raise InputError(message("no_such_sheet", sheet=source.sheet, near=suggestion(source.sheet, names)), label)
    return chosen


def _subjects(opened: Opened) -> set[tuple[str, ...]]:
    """What the first rows are about: their words, codes and years, without their figures."""
    fields = sorted(opened.header.fields.items(), key=lambda column: column[1])
    texts = []
    for index, name in fields:
        cell = pl.col(f"c{index}")
        is_label = pl.lit(name in ("territory_code", "year")) | ~cell.str.contains(body.FIGURE)
        texts.append(
            pl.when(is_label)
            .then(name + " " + cell.str.strip_prefix(cells.NUMBER))
            .otherwise(pl.lit(name))
            .alias(f"c{index}")
        )
    return set(opened.top.filter(pl.col("row") > opened.header.row).select(texts).iter_rows())


def _is_draft(hidden: Opened, read: list[Opened]) -> bool:
    own = _subjects(hidden)
    return len(own & set().union(*map(_subjects, read))) >= len(own) / 2


def _report_hidden(
    hidden: list[cells.Sheet], read: list[Opened], layout: Layout, label: str, findings: Findings
) -> None:
    """A hidden sheet is a draft or a helper. It matters only if it has data that no visible sheet has."""
    for sheet in hidden:
        opened = _opened(sheet, layout)
        if opened and not opened.header.missing and not _is_draft(opened, read):
            findings.add("hidden_sheet", label, sheet=sheet.name)
        elif opened:
            findings.add("sheet_left_out", label, sheet=sheet.name)


def chosen(
    path: Text, label: str, layout: Layout, source: Source, findings: Findings, skim: Skim | None = None
) -> Iterator[Opened]:
    """The visible sheets that have the layout's columns, or the one that the source names."""
    found = _named(list(files.sheets(path, label, source.encoding, layout.streamed, skim=skim)), source, label)
    ignored = [sheet for sheet in found if not source.sheet and layout.ignores_sheet(sheet.name or "")]
    hidden = [sheet for sheet in found if sheet.is_hidden and not source.sheet and sheet not in ignored]
    read: list[Opened] = []
    misses: list[Opened] = []
    for sheet in found:
        opened = None if sheet in ignored or sheet in hidden else _opened(sheet, layout)
        if opened and opened.header.missing:
            misses.append(opened)
        elif opened:
            read.append(opened)
            yield opened
    if not read:
        for opened in filter(None, (_opened(sheet, layout) for sheet in hidden)):
            if not opened.header.missing:
                raise InputError(message("only_hidden_sheet", sheet=opened.sheet.name), label)
        nearest = max((miss.header for miss in misses), key=lambda miss: miss.matches, default=None)
        raise _no_header(nearest, label, source)
    for miss in misses:
        _report_unread(miss, [each.header for each in read], label, findings)
    _report_hidden(hidden, read, layout, label, findings)
    for sheet in ignored:
        findings.add("sheet_left_out", label, sheet=sheet.name)
