"""What an xlsx knows of its cells and calamine does not tell: errors, percentages, formulas, raised marks.

Sheets are large and such cells few, so a sheet's XML is searched for them and not parsed again.
"""

import html
import io
import re
import zipfile
from collections.abc import Callable, Iterator
from functools import cached_property
from itertools import islice
from typing import NamedTuple
from xml.etree import ElementTree

from ingei.schemas.findings import InputError
from ingei.schemas.messages import message
from ingei.transforms.tabular import cells
from ingei.transforms.tabular.opening import formats, unsaved_results
from ingei.transforms.tabular.values import measures

_PREFIX = rb"(?:\w+:)?"
_CELL_START = re.compile(rb"<" + _PREFIX + rb"c[ >]")
_CELL = re.compile(
    rb"<" + _PREFIX + rb"c(?P<attributes> [^>]*?)(?:/>|>(?P<content>.*?)</" + _PREFIX + rb"c>)", re.DOTALL
)
_FILLED_CELL = re.compile(rb"<" + _PREFIX + rb'c [^>]*?r="(?P<letters>[A-Z]{1,3})(?P<row>\d+)"[^>]*(?<!/)>')
_FAR_CELL = re.compile(rb' r="(?:[A-Z]{3}\d|[A-Z]{2}\d{5})')
_ADDRESS = re.compile(rb' r="(?P<letters>[A-Z]{1,3})(?P<row>\d+)"')
_VALUE = re.compile(rb"<" + _PREFIX + rb"v>([^<]*)<")
_FORMULA = re.compile(rb"<" + _PREFIX + rb"f(?: [^>]*)?>([^<]*)")
_HIDDEN_ROW = re.compile(rb"<" + _PREFIX + rb'row ([^>]*hidden="(?:1|true)"[^>]*)>')
_HIDDEN_COLUMNS = re.compile(rb"<" + _PREFIX + rb'col ([^>]*hidden="(?:1|true)"[^>]*)>')
_RUN = re.compile(rb"<" + _PREFIX + rb"r>(.*?)</" + _PREFIX + rb"r>", re.DOTALL)
_TEXT = re.compile(rb"<" + _PREFIX + rb"t(?: [^>]*)?>([^<]*)<")
_MOST_TAGS_IN_CELL = 40  # those of its runs and fonts may stand between its start and the mark
_RAISED = b'"superscript"'
_BOOK = "xl/workbook.xml"


class _Cell(NamedTuple):
    row: int  # from 0
    column: int
    attributes: bytes
    content: bytes

    @property
    def value(self) -> str:
        found = _VALUE.search(self.content)
        return found[1].decode() if found else ""


def _cells_with(xml: bytes, mark: bytes) -> Iterator[_Cell]:
    """The cells in whose XML the pattern `mark` is found."""
    for hit in re.finditer(mark, xml):
        start = xml.rfind(b"<", 0, hit.start() + 1)
        for _ in range(_MOST_TAGS_IN_CELL):
            if start < 0 or _CELL_START.match(xml, start):
                break
            start = xml.rfind(b"<", 0, start)
        cell = _CELL.match(xml, max(start, 0))
        address = _ADDRESS.search(cell["attributes"]) if cell and cell.end() > hit.start() else None
        if cell and address:
            column = cells.column_index(address["letters"].decode())
            yield _Cell(int(address["row"]) - 1, column, cell["attributes"], cell["content"] or b"")


def _unmarked(rich_text: bytes) -> str:
    runs = (
        formats.Run(html.unescape(b"".join(_TEXT.findall(run)).decode()), _RAISED in run)
        for run in _RUN.findall(rich_text)
    )
    return formats.without_footnote_marks(runs)


def _put(rows: cells.Values, cell: _Cell, text: str) -> None:
    """calamine leaves out the last rows and columns where it sees nothing in them."""
    width = max(len(rows[0]) if rows else 0, cell.column + 1)
    if rows and width > len(rows[0]):
        for row in rows:
            row.extend([""] * (width - len(row)))
    rows.extend([""] * width for _ in range(cell.row + 1 - len(rows)))
    rows[cell.row][cell.column] = text


def _elements(xml: bytes, path: str) -> list[ElementTree.Element]:
    return ElementTree.fromstring(xml).findall(path) if xml else []


def sheet_parts(read_part: Callable[[str], bytes]) -> dict[str, str]:
    """Which part of a workbook holds each sheet."""
    links = _elements(read_part("xl/_rels/workbook.xml.rels"), "{*}Relationship")
    targets = {link.get("Id"): link.get("Target", "") for link in links}
    parts = {}
    for sheet in _elements(read_part(_BOOK), "{*}sheets/{*}sheet"):
        link = next((value for name, value in sheet.items() if name.endswith("}id")), None)
        parts[sheet.get("name", "")] = "xl/" + targets.get(link, "").lstrip("/").removeprefix("xl/")
    return parts


class Archive:
    def __init__(self, archive: zipfile.ZipFile, label: str) -> None:
        self.archive, self.label = archive, label
        self.names = {name.lower(): name for name in archive.namelist()}
        size = sum(member.file_size for member in archive.infolist())
        if size > cells.MAX_UNZIPPED_BYTES:  # a small xlsx can unzip to gigabytes
            limit = cells.MAX_UNZIPPED_BYTES // cells.MB
            raise InputError(message("unzips_too_large", size=size // cells.MB, limit=limit), label)

    def _part(self, name: str) -> bytes:
        return self.archive.read(self.names[name.lower()]) if name.lower() in self.names else b""

    def _elements(self, part: str, path: str) -> list[ElementTree.Element]:
        return _elements(self._part(part), path)

    @cached_property
    def _sheet_parts(self) -> dict[str, str]:
        return sheet_parts(self._part)

    @cached_property
    def _percent_styles(self) -> list[str]:
        own = self._elements("xl/styles.xml", "{*}numFmts/{*}numFmt")
        percent = {each.get("numFmtId") for each in own if formats.is_percent(each.get("formatCode", ""))}
        percent |= set(map(str, formats.BUILT_IN_PERCENT_FORMATS))
        styles = self._elements("xl/styles.xml", "{*}cellXfs/{*}xf")
        return [str(index) for index, style in enumerate(styles) if style.get("numFmtId") in percent]

    @cached_property
    def _styles_with_units(self) -> dict[str, str]:
        own = self._elements("xl/styles.xml", "{*}numFmts/{*}numFmt")
        printed = {each.get("numFmtId"): formats.printed_text(each.get("formatCode", "")) for each in own}
        styles = self._elements("xl/styles.xml", "{*}cellXfs/{*}xf")
        texts = {str(index): printed.get(style.get("numFmtId"), "") for index, style in enumerate(styles)}
        return {style: text for style, text in texts.items() if measures.stated(text)}

    def cell_formats(self, xml: bytes) -> dict[int, str]:
        """The unit that the format of some number prints, for each column that has one."""
        found: dict[int, str] = {}
        for style, text in self._styles_with_units.items():
            numbers = (cell for cell in _cells_with(xml, f' s="{style}"'.encode()) if b' t="s"' not in cell.attributes)
            found |= {cell.column: text for cell in numbers if cell.value}
        return found

    @cached_property
    def _marked_texts(self) -> dict[str, str]:
        """The shared texts that have a raised part, by their number, without it."""
        xml = self._part("xl/sharedStrings.xml")
        texts = re.split(rb"<" + _PREFIX + rb"si/?>", xml)[1:] if _RAISED in xml else []
        return {str(index): _unmarked(text) for index, text in enumerate(texts) if _RAISED in text}

    @cached_property
    def _was_never_calculated(self) -> bool:
        """Programs that cannot calculate store 0 for every formula, and ask Excel to do it on opening."""
        return re.search(rb'fullCalcOnLoad="(1|true)"', self._part(_BOOK)) is not None

    def sheet_xml(self, name: str) -> bytes:
        """Refuses a sheet with one far cell, which would make a reader fill all those before it."""
        xml = self._part(self._sheet_parts.get(name, ""))
        if _FAR_CELL.search(xml):
            rows = columns = 0
            for cell in _FILLED_CELL.finditer(xml):
                rows = max(rows, int(cell["row"]))
                columns = max(columns, cells.column_index(cell["letters"].decode()) + 1)
            if rows * columns > cells.MAX_CELLS:
                cause = message("sheet_too_large", rows=rows, columns=columns, limit=cells.MAX_CELLS)
                raise InputError(cause, self.label)
        return xml

    def cut_short(self, name: str, xml: bytes, rows: int) -> io.BytesIO:
        """A copy of the workbook with only the first rows of this sheet."""
        ends = [end.end() for end in islice(re.finditer(rb"</" + _PREFIX + rb"row>", xml), rows)]
        data_end = xml.rfind(b"<", 0, xml.rfind(b"sheetData>"))
        with zipfile.ZipFile(copy := io.BytesIO(), "w") as archive:
            archive.writestr(self._sheet_parts[name], xml[: ends[-1]] + xml[data_end:] if ends else xml)
            for part in self.names.values():
                if "worksheets/" not in part and part.endswith((".xml", ".rels")):
                    archive.writestr(part, self.archive.read(part))
        copy.seek(0)
        return copy

    def restore(self, xml: bytes, rows: cells.Values) -> None:
        """Write into `rows` what calamine left out of them."""
        for cell in _cells_with(xml, rb' t="e"'):
            _put(rows, cell, cell.value if re.match(cells.ERROR, cell.value) else "#ERROR!")
        if self._marked_texts:
            for cell in _cells_with(xml, f"v>(?:{'|'.join(self._marked_texts)})</".encode()):
                if b' t="s"' in cell.attributes:
                    _put(rows, cell, self._marked_texts[cell.value])
        for cell in _cells_with(xml, _RAISED):
            _put(rows, cell, _unmarked(cell.content))
        self._calculate(xml, rows)
        if self._percent_styles:
            for cell in _cells_with(xml, f' s="(?:{"|".join(self._percent_styles)})"'.encode()):
                is_inside = cell.row < len(rows) and cell.column < len(rows[0])
                text = cells.as_text(rows[cell.row][cell.column]) if is_inside else ""
                if text.startswith(cells.NUMBER):
                    _put(rows, cell, cells.stored_percentage(float(text.removeprefix(cells.NUMBER))))

    def _lacks_result(self, cell: _Cell) -> bool:
        if self._was_never_calculated:
            return cell.value in ("", "0")
        return not cell.value and b' t="str"' not in cell.attributes  # a formula may give the empty text

    def _calculate(self, xml: bytes, rows: cells.Values) -> None:
        """Work out the plain formulas that have no result, and mark the others."""
        waiting = {}
        mark = rb":f[ >]" if b":sheetData" in xml else rb"<f[ >]"
        for cell in filter(self._lacks_result, _cells_with(xml, mark)):
            formula = _FORMULA.search(cell.content)
            waiting[cell] = html.unescape(formula[1].decode()) if formula else ""
            _put(rows, cell, f"{cells.UNCALCULATED}={waiting[cell]}")
        while waiting:
            before = len(waiting)
            for cell, text in list(waiting.items()):
                number = unsaved_results.result(text, rows)
                if number is not None:
                    _put(rows, cell, cells.stored_number(number))
                    del waiting[cell]
            if len(waiting) == before:
                break


def hidden_rows(xml: bytes) -> list[int]:
    """Those hidden by hand. A filter left on is a way of looking at the rows, and says nothing against them."""
    if b' hidden="' not in xml or any(mark in xml for mark in (b"autoFilter ", b'filterMode="1"', b"tablePart ")):
        return []
    numbers = (re.search(rb'\br="(\d+)"', attributes) for attributes in _HIDDEN_ROW.findall(xml))
    return [int(number[1]) for number in numbers if number]


def hidden_columns(xml: bytes) -> list[int]:
    found: list[int] = []
    for attributes in _HIDDEN_COLUMNS.findall(xml[: xml.find(b"sheetData")]):
        span = {name: int(number) for name, number in re.findall(rb'\b(min|max)="(\d+)"', attributes)}
        found += range(span.get(b"min", 1) - 1, min(span.get(b"max", 0), cells.MAX_COLUMNS))
    return found
