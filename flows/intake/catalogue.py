"""The addresses of the starting files: the rows of `data/downloads.csv`, or of the CSV that INGEI_CATALOGUE names."""

import csv
import io
import os
import re
from collections.abc import Iterator
from pathlib import Path
from urllib.parse import urlsplit

from pydantic import ValidationError

from ingei import data
from ingei.flows.intake import app_token
from ingei.schemas.findings import Findings, InputError
from ingei.schemas.inventory import text_of
from ingei.schemas.messages import Message, message, suggestion
from ingei.schemas.settings import as_finding
from ingei.schemas.source import Source, is_url
from ingei.transforms.sources.read import READERS

VARIABLE = "INGEI_CATALOGUE"
_NEEDED = ("kind", "url")
_OPTIONAL = ("sha256", "max_mb", "timeout_s")  # as on a source. Other columns are for people
_SEPARATORS = ",;\t"  # Excel's depends on the country


def _rows(path: Path) -> Iterator[tuple[int, dict[str, str]]]:
    """The rows that are not blank, each with its number."""
    try:
        text = re.sub(r"(?i)\Asep=.", "", text_of(path))
    except OSError as error:
        raise InputError(message("catalogue_unreadable", cause=error.strerror), str(path)) from None
    for separator in _SEPARATORS:
        try:
            table = list(csv.reader(io.StringIO(text, newline=""), delimiter=separator, skipinitialspace=True))
        except csv.Error:
            continue
        rows = [(n, [cell.strip() for cell in row]) for n, row in enumerate(table, start=1) if "".join(row).strip()]
        names = [name.lower() for name in rows[0][1]] if rows else []
        if all(names.count(name) == 1 for name in _NEEDED):
            for number, cells in rows[1:]:
                if any(cells[len(names) :]):
                    raise InputError(message("catalogue_extra_cells", separator=separator), str(path), number)
                yield number, dict(zip(names, cells, strict=False))
            return
    raise InputError(message("catalogue_no_columns"), str(path), 1)


def _is_address(url: str) -> bool:
    try:
        return is_url(url) and url.isprintable() and bool(urlsplit(url).hostname) and urlsplit(url).port != 0
    except ValueError:
        return False


def _problem(kind: str, url: str) -> Message | None:
    if kind not in READERS:
        return message("catalogue_unknown_kind", kind=kind, near=suggestion(kind, READERS))
    if not _is_address(url):
        return message("catalogue_bad_url")
    return message("source_url_with_token") if app_token.is_in(url) else None


def load() -> list[Source]:
    """Raises InputError with every bad row. A row that is there twice counts once."""
    named = os.environ.get(VARIABLE, "").strip().strip('"')  # Windows' `set` keeps the quotes
    path = Path(named).expanduser() if named else data.ROOT / "downloads.csv"
    findings = Findings()
    sources: dict[tuple[str, str], Source] = {}
    for number, row in _rows(path):
        kind, url = row.get("kind", "").lower(), row.get("url", "")
        if problem := _problem(kind, url):
            findings.error("bad_input", problem, str(path), number)
            continue
        limits = {name: row[name] for name in _OPTIONAL if row.get(name)}
        try:
            sources.setdefault((kind, url), Source.model_validate({"kind": kind, "path": url, **limits}))
        except ValidationError as error:
            findings += [as_finding(dict(each), str(path))._replace(source_row=number) for each in error.errors()]
    findings.stop_on_errors()
    if not sources:
        raise InputError(message("catalogue_empty"), str(path))
    return list(sources.values())
