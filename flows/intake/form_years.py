"""Keeping the form in step with `init --years` and `--territory`, with nothing lost of what was typed in it.

A form that nobody has saved is written anew. In any other, only the year cells of the empty lines change, in the
workbook's own XML: reading it and writing it again would lose its user's formats, notes and formulas.
"""

import re
import tempfile
import zipfile
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple
from xml.etree import ElementTree

from python_calamine import CalamineError, CalamineWorkbook
from xlsxwriter.utility import xl_rowcol_to_cell

from ingei.flows.editing import saving
from ingei.flows.intake import form, form_lists
from ingei.schemas.inventory import Inventory
from ingei.schemas.messages import LANGUAGES, Message, message
from ingei.schemas.text import some
from ingei.transforms.tabular.opening import xlsx

_ROWS_SEARCHED = 20
_MADE_AT = "docProps/core.xml"  # the only part of a workbook that differs each time it is written
_CELL = rb'<(?:\w+:)?c\b[^>]*?\br="(?P<cell>[A-Z]+\d+)"[^>]*(?<!/)>\s*'
_PLAIN_VALUE = re.compile(rb"(?P<start>" + _CELL + rb"<(?:\w+:)?v>)(?P<year>\d{4})(\.0)?(?=<)")
_FORMULA = re.compile(_CELL + rb"<(?:\w+:)?f\b")

Sheets = dict[str, list[list[Any]]]  # the values of each sheet, by its name
Parts = dict[str, bytes]  # the files inside a workbook


class _Line(NamedTuple):
    part: str
    year_cell: str
    year: int
    is_typed: bool


def _parts(path: Path) -> Parts:
    with zipfile.ZipFile(path) as book:
        return {name: book.read(name) for name in book.namelist()}


def _sheets(path: Path) -> Sheets:
    with path.open("rb") as file, CalamineWorkbook.from_filelike(file) as book:
        return {name: book.get_sheet_by_name(name).to_python(skip_empty_area=False) for name in book.sheet_names}


def _columns(row: list[Any], header: str) -> list[int]:
    names = [message(header).in_language(language) for language in LANGUAGES]
    return [index for index, cell in enumerate(row) if cell in names]


def _lines(rows: list[list[Any]], part: str, xml: bytes) -> Iterator[_Line]:
    """None of a sheet that lacks the form's headers. A row with no word of where to find it is the user's own."""
    needed = ("form_year", "form_quantity", "form_help")
    top = next((n for n, row in enumerate(rows[:_ROWS_SEARCHED]) if all(_columns(row, key) for key in needed)), None)
    if top is None:
        return
    year, quantity, where = (_columns(rows[top], key)[0] for key in needed)
    left_blank = [quantity, *(n for key in ("form_month", "form_site", "form_note") for n in _columns(rows[top], key))]
    formulas = {found["cell"].decode() for found in _FORMULA.finditer(xml)}
    for number, row in enumerate(rows[top + 1 :], start=top + 1):
        is_filled = any(row[n] != "" or xl_rowcol_to_cell(number, n) in formulas for n in left_blank)
        if re.fullmatch(r"\d{4}(\.0)?", str(row[year])) and (is_filled or row[where]):
            yield _Line(part, xl_rowcol_to_cell(number, year), int(float(row[year])), is_filled)


def _listed_places(sheets: Sheets, language: str) -> list[str]:
    rows = sheets.get(message("form_lists").in_language(language), [])
    return [row[form.PLACES_COLUMN] for row in rows if len(row) > form.PLACES_COLUMN and row[form.PLACES_COLUMN]]


def _language_if_unsaved(parts: Parts, sheets: Sheets, kind: str, years: Sequence[int]) -> str | None:
    """If the workbook is just what `init` would write with its places and years."""
    for language in LANGUAGES:
        if message("form_lists").in_language(language) in sheets:
            with tempfile.TemporaryDirectory(prefix="ingei-") as scratch:
                fresh = Path(scratch) / "form.xlsx"
                form.write(fresh, kind, _listed_places(sheets, language), years, language)
                if _parts(fresh) | {_MADE_AT: b""} == parts | {_MADE_AT: b""}:
                    return language
    return None


def _moves(lines: Sequence[_Line], inventory: Inventory, years: Sequence[int]) -> dict[int, int]:
    """The new year for each that the form was laid out for. One that stands on only a few lines was typed."""
    laid_out = sum(len(sheet.lines) for sheet in form_lists.sheets(inventory.kind))
    counts = Counter(line.year for line in lines)
    ours = {year for year, count in counts.items() if year in inventory.years or count > laid_out / 2}
    stale, lacking = (sorted(each, reverse=True) for each in (ours - set(years), set(years) - ours))
    return dict.fromkeys(stale, years[-1]) | dict(zip(stale, lacking, strict=False))


def _with_years(xml: bytes, lines: Sequence[_Line], moves: Mapping[int, int]) -> bytes:
    cells = {(line.year_cell, line.year) for line in lines}

    def moved(found: re.Match[bytes]) -> bytes:
        year = int(found["year"])
        return found["start"] + b"%d" % moves[year] if (found["cell"].decode(), year) in cells else found[0]

    return _PLAIN_VALUE.sub(moved, xml)


def _move_empty_lines(path: Path, parts: Parts, lines: Sequence[_Line], moves: Mapping[int, int]) -> None:
    with saving.draft_of(path) as draft, zipfile.ZipFile(draft, "w", zipfile.ZIP_DEFLATED) as book:
        for name, content in parts.items():
            own = [line for line in lines if line.part == name]
            book.writestr(name, _with_years(content, own, moves) if own else content)


def _read(path: Path) -> tuple[Parts, Sheets, list[_Line]]:
    parts, sheets = _parts(path), _sheets(path)
    names = xlsx.sheet_parts(parts.__getitem__)
    return parts, sheets, [line for n, rows in sheets.items() for line in _lines(rows, names[n], parts[names[n]])]


def _refuse_if_open(path: Path) -> None:
    """Excel and LibreOffice would save their own copy over ours."""
    if any(path.with_name(lock).exists() for lock in (f"~${path.name}", f".~lock.{path.name}#")):
        raise PermissionError


def _update(
    path: Path, label: str, inventory: Inventory, years: Sequence[int], places: Sequence[str] | None
) -> Iterator[Message]:
    parts, sheets, lines = _read(path)
    if not lines:
        return
    its_years = sorted({line.year for line in lines})
    if language := _language_if_unsaved(parts, sheets, inventory.kind, its_years):
        its_places = _listed_places(sheets, language)
        places = its_places if places is None else list(places)
        if (its_years, its_places) != (list(years[-form.MOST_YEARS_LAID_OUT :]), places):
            _refuse_if_open(path)
            with saving.draft_of(path) as draft:
                form.write(draft, inventory.kind, places, years, language)
            yield message("form_written_anew", name=label, years=some(years[-form.MOST_YEARS_LAID_OUT :]))
        return

    its_places = [place for language in LANGUAGES for place in _listed_places(sheets, language)]
    if places is not None and len(its_places) == 1 and its_places != list(places):  # a single one is filled in
        yield message("form_place_kept", name=label, place=its_places[0])
    moves = _moves(lines, inventory, years)
    if to_move := [line for line in lines if line.year in moves and not line.is_typed]:
        _refuse_if_open(path)
        _move_empty_lines(path, parts, to_move, moves)
        lines = _read(path)[-1]
    left = [line for line in lines if line.year in moves]
    if moved := len(set(to_move) - set(left)):
        yield message("form_lines_moved", name=label, rows=moved, years=some(sorted(set(moves.values()))))
    if left:
        old = some(sorted({line.year for line in left}))
        yield message("form_lines_kept", name=label, rows=len(left), old=old, years=some(years))


def update(folder: Path, inventory: Inventory, years: Sequence[int], places: Sequence[str] | None) -> list[Message]:
    """Gives what there is to tell. `inventory` is as it was before, and `places` are None if they stay."""
    said: list[Message] = []
    for source in inventory.sources:
        path = folder / source.path.replace("\\", "/")
        if source.kind != "activity" or source.is_url or source.is_limited_to_years or path.suffix.lower() != ".xlsx":
            continue
        try:
            said += _update(path, source.path, inventory, years, places)
        except PermissionError:
            said.append(message("form_is_open", name=source.path))
        except (FileNotFoundError, zipfile.BadZipFile, KeyError, CalamineError, ElementTree.ParseError):
            continue  # no form of ours; `check` says what is wrong with the file
    return said
