"""The table that comes with a map: a shapefile's `.dbf`, or the properties of a GeoJSON or TopoJSON."""

import json
import struct
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import polars as pl

from ingei.schemas.findings import InputError
from ingei.schemas.messages import message
from ingei.transforms.tabular import cells

_DBF_VERSIONS = (0x03, 0x30, 0x83)
_DBF_FIELD_BYTES = 32


def is_dbf(head: bytes) -> bool:
    """It starts with its version, the date of its last change, and the sizes of its table and header."""
    if len(head) < _DBF_FIELD_BYTES:
        return False
    version, _year, month, day, _records, header_bytes = struct.unpack_from("<BBBBIH", head)
    return version in _DBF_VERSIONS and month <= 12 and day <= 31 and header_bytes > 2 * _DBF_FIELD_BYTES


def is_json(head: bytes) -> bool:
    return head.removeprefix(b"\xef\xbb\xbf").lstrip().startswith((b"{", b"[{", b"[\n", b"[\r", b"[ {"))


def _grid(records: Sequence[Mapping[str, object]]) -> Iterator[pl.DataFrame]:
    names = list(dict.fromkeys(name for record in records for name in record))
    rows = [[record.get(name) for name in names] for record in records]
    if names:
        yield cells.from_values([names, *rows])


def dbf(path: Path, label: str, encoding: str | None) -> Iterator[pl.DataFrame]:
    import dbfread  # needed for no other file

    def records(encoding: str) -> list[dict[str, object]]:
        table = dbfread.DBF(str(path), encoding, ignorecase=False, recfactory=dict, ignore_missing_memofile=True)
        if path.stat().st_size < table.header.headerlen + table.header.numrecords * table.header.recordlen:
            raise InputError(message("dbf_cut_short", records=table.header.numrecords), label)
        return list(table)

    try:
        try:
            found = records(encoding or "utf-8")
        except UnicodeDecodeError:
            found = records("cp1252")
    except (ValueError, LookupError, struct.error) as error:
        raise InputError(message("damaged_dbf", cause=error), label) from None
    yield from _grid(found)


def shapes_of(document: dict[str, Any]) -> list[dict[str, Any]]:
    """The features of a GeoJSON, or the geometries of a TopoJSON's largest layer."""
    if document["type"] != "Topology":
        return document["features"]
    layers = (layer.get("geometries", []) for layer in document["objects"].values())
    return max(layers, key=len)


def properties(path: Path, label: str) -> Iterator[pl.DataFrame]:
    """A row for each shape, or for each record of a plain list, as the open-data portal's API gives."""
    try:
        document = json.loads(path.read_text(encoding="utf-8-sig", errors="replace"))
        if isinstance(document, list):
            records = [dict(record) for record in document]
        else:
            records = [dict(shape.get("properties") or {}) for shape in shapes_of(document)]
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError):
        raise InputError(message("json_is_no_table"), label) from None
    yield from _grid(records)
