"""A table that is a member of a zip. A huge text is read straight from it; any other from a temporary copy."""

import re
import shutil
import tempfile
import zipfile
import zlib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path, PurePosixPath
from typing import IO

from ingei.schemas.findings import InputError
from ingei.schemas.messages import message
from ingei.transforms.tabular import cells
from ingei.transforms.tabular.opening import workbook

TABLE_SUFFIXES = (".csv", ".txt", ".tsv", ".xls", ".xlsx", ".xlsm", ".parquet", ".dbf", ".geojson", ".json")
MAX_MEMBER_BYTES = cells.MAX_TEXT_BYTES
_TEXT_SUFFIXES = (".csv", ".txt", ".tsv")
_PARTS_OF_A_WORKBOOK = {"[content_types].xml", "mimetype", "xl/workbook.xml"}
_BLOCK_BYTES = cells.MB
_HIDDEN = re.compile(r"(^|/)(\.[^./]|~\$|__MACOSX)")
_ENCRYPTED = 0x1
_LONGEST_NAME = 100

Text = Path | zipfile.Path  # a member of a zip is always a text; a file on disk may be any table


@contextmanager
def _opened(path: Path, label: str) -> Iterator[zipfile.ZipFile]:
    try:
        with zipfile.ZipFile(path) as archive:
            yield archive
    except (zipfile.BadZipFile, zlib.error, EOFError) as error:
        raise InputError(message("zip_damaged", cause=error), label) from None
    except NotImplementedError:
        raise InputError(message("zip_other_compression"), label) from None


def is_archive(path: Path) -> bool:
    """An xlsx is a zip too, and is none. A zip that cannot be opened is taken for what its name says."""
    try:
        with path.open("rb") as file:
            if file.read(2) != workbook.ZIP_MARK[:2]:
                return False
        with zipfile.ZipFile(path) as archive:
            return _PARTS_OF_A_WORKBOOK.isdisjoint(name.lower() for name in archive.namelist())
    except (OSError, zipfile.BadZipFile, NotImplementedError):
        return path.suffix.lower() == ".zip"


def members(path: Path, label: str) -> dict[str, int]:
    """The names of its files, in order and without those that are hidden, each with its unpacked size."""
    with _opened(path, label) as archive:
        entries = [entry for entry in archive.infolist() if not entry.is_dir() and not _HIDDEN.search(entry.filename)]
    sizes: dict[str, int] = {}
    for entry in sorted(entries, key=lambda entry: entry.filename):
        if entry.filename in sizes:
            raise InputError(message("zip_member_twice", member=entry.filename), label)
        sizes[entry.filename] = entry.file_size
    return sizes


def tables(names: Iterable[str]) -> list[str]:
    return [name for name in names if name.lower().endswith(TABLE_SUFFIXES)]


def _entry(archive: zipfile.ZipFile, member: str, label: str) -> zipfile.ZipInfo:
    """The zip's own list gives the size, and no more than that is ever unpacked."""
    entry = archive.getinfo(member)
    if entry.flag_bits & _ENCRYPTED:
        raise InputError(message("zip_encrypted"), label)
    if entry.file_size > MAX_MEMBER_BYTES:
        sizes = {"size": entry.file_size // cells.MB, "limit": MAX_MEMBER_BYTES // cells.MB}
        raise InputError(message("zip_member_too_large", **sizes), label)
    return entry


def _first_lines(file: IO[bytes]) -> bytes:
    lines = file.read(_BLOCK_BYTES) + file.readline(_BLOCK_BYTES)
    is_half_a_character = b"\0" in lines and len(lines) % 2  # a line's end takes two bytes in UTF-16
    return lines + file.read(1) if is_half_a_character else lines


def _is_text(member: str) -> bool:
    return member.lower().endswith(_TEXT_SUFFIXES)


@contextmanager
def unpacked(path: Path, member: str, label: str, only_top: bool = False) -> Iterator[Path]:
    """A copy, under as much of its own name as is safe on any system. `only_top` takes just the start of a text."""
    name = "_" + re.sub(r"[^\w .-]", "_", PurePosixPath(member).name)[-_LONGEST_NAME:].rstrip(". ")
    with tempfile.TemporaryDirectory(prefix="ingei-", ignore_cleanup_errors=True) as folder:
        copy = Path(folder) / name
        with _opened(path, label) as archive, archive.open(_entry(archive, member, label)) as packed:
            size = archive.getinfo(member).file_size
            if only_top and _is_text(member):
                copy.write_bytes(_first_lines(packed))
            elif size > shutil.disk_usage(folder).free:
                raise InputError(message("zip_no_room", size=size // cells.MB, folder=tempfile.gettempdir()), label)
            else:
                with copy.open("wb") as file:
                    shutil.copyfileobj(packed, file, _BLOCK_BYTES)
        yield copy


@contextmanager
def readable(path: Path, member: str | None, label: str, streamed: bool) -> Iterator[Text]:
    """What to read a table from: `path` itself, if there is no `member`."""
    if member is None:
        yield path
        return
    if streamed and _is_text(member):
        with _opened(path, label) as archive:
            with archive.open(_entry(archive, member, label)) as packed:
                is_misnamed = packed.read(8).startswith((workbook.ZIP_MARK, workbook.COMPOUND_MARK, b"PAR1"))
            if not is_misnamed:
                yield zipfile.Path(archive, member)
                return
    with unpacked(path, member, label) as copy:
        yield copy
