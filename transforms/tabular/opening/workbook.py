"""Excel workbooks, xls and xlsx."""

import io
import struct
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING
from xml.etree.ElementTree import ParseError

import polars as pl
from python_calamine import CalamineError, CalamineSheet, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from ingei.schemas.findings import InputError
from ingei.schemas.messages import message
from ingei.transforms.tabular import cells
from ingei.transforms.tabular.opening import xlsx

if TYPE_CHECKING:
    from ingei.transforms.tabular.opening import xls

_LARGE_SHEET_BYTES = cells.MB
ZIP_MARK, COMPOUND_MARK = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
DEFAULT_KEY = "VelvetSweatshop"  # Excel encrypts a write-protected workbook with it, and opens that without asking
_DAMAGE = (CalamineError, zipfile.BadZipFile, zlib.error, ParseError, struct.error, NotImplementedError, EOFError)


@contextmanager
def _refusing_damage(label: str) -> Iterator[None]:
    try:
        yield
    except (*_DAMAGE, UnicodeError) as error:
        raise InputError(message("damaged_workbook", cause=error), label) from None


def _decrypted(content: bytes, label: str) -> bytes:
    """An encrypted xlsx is wrapped in the container of an xls, so both come here."""
    import msoffcrypto  # slow to import, and seldom needed

    # The library meets a damaged container with errors of every sort.
    try:
        office = msoffcrypto.OfficeFile(io.BytesIO(content))
        if not office.is_encrypted():
            return content
    except Exception as error:
        raise InputError(message("damaged_workbook", cause=error), label) from None
    try:
        office.load_key(password=DEFAULT_KEY)
        plain = io.BytesIO()
        office.decrypt(plain)
    except Exception:
        raise InputError(message("encrypted_workbook"), label) from None
    return plain.getvalue()


def _fill_merged(sheet: CalamineSheet, rows: cells.Values) -> None:
    """A name merged down several rows belongs to each. A merged number does not: it would be counted again."""
    for (top, left), (bottom, _) in sheet.merged_cell_ranges or []:
        if top < len(rows) and left < len(rows[top]) and not cells.as_text(rows[top][left]).startswith(cells.NUMBER):
            for row in rows[top + 1 : bottom + 1]:
                row[left] = cells.as_text(row[left]) or rows[top][left]


class _Workbook:
    def __init__(self, content: bytes, label: str) -> None:
        self.content, self.label = content, label
        self.archive = None
        if content.startswith(ZIP_MARK):
            self.archive = xlsx.Archive(zipfile.ZipFile(io.BytesIO(content)), label)
        self.values = CalamineWorkbook.from_filelike(io.BytesIO(content))

    @cached_property
    def _old_book(self) -> "xls.Book":
        from ingei.transforms.tabular.opening import xls

        return xls.Book(self.content)

    def _restore(self, name: str, xml: bytes, rows: cells.Values, looks: cells.Looks) -> None:
        if self.archive:
            self.archive.restore(xml, rows)
            looks.hidden_rows, looks.cell_formats = xlsx.hidden_rows(xml), self.archive.cell_formats(xml)
            looks.hidden_columns = xlsx.hidden_columns(xml)
            return
        try:
            self._old_book.restore(name, rows, looks)
        except Exception as error:  # as in `_decrypted`
            raise InputError(message("damaged_workbook", cause=error), self.label) from None

    def _first_rows(self, name: str, xml: bytes, count: int) -> cells.Values:
        """calamine parses a whole sheet, so it is given a copy of the workbook in which this one is cut short."""
        values = self.values
        if self.archive and len(xml) > _LARGE_SHEET_BYTES:
            values = CalamineWorkbook.from_filelike(self.archive.cut_short(name, xml, count))
        return values.get_sheet_by_name(name).to_python(skip_empty_area=False, nrows=count)

    def grid(self, name: str, looks: cells.Looks, glance: int | None) -> Iterator[pl.DataFrame]:
        with _refusing_damage(self.label):
            xml = self.archive.sheet_xml(name) if self.archive else b""
            if glance:
                rows = self._first_rows(name, xml, glance)
            else:
                sheet = self.values.get_sheet_by_name(name)
                rows = sheet.to_python(skip_empty_area=False)
                self._restore(name, xml, rows, looks)
                _fill_merged(sheet, rows)
        if rows and rows[0]:
            yield cells.from_values(rows)


def sheets(path: Path, label: str, glance: int | None = None) -> Iterator[cells.Sheet]:
    """A sheet's cells are read only when its batches are asked for. With `glance`, only so many rows, as they come."""
    content = path.read_bytes()
    if content.startswith(COMPOUND_MARK):
        content = _decrypted(content, label)
    with _refusing_damage(label):
        book = _Workbook(content, label)
    for about in book.values.sheets_metadata:
        if about.typ == SheetTypeEnum.WorkSheet:
            looks = cells.Looks()
            is_hidden = about.visible != SheetVisibleEnum.Visible
            yield cells.Sheet(about.name, book.grid(about.name, looks, glance), is_hidden, looks)
