"""A table that is a member of a zip. It is unpacked to a temporary file with a name of ours, and read as any other."""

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


def _check(entry: zipfile.ZipInfo, size: int, folder: Path, label: str) -> None:
    """The zip's own list gives the size, and no more than that is ever unpacked."""
    if entry.flag_bits & _ENCRYPTED:
        raise InputError(message("zip_encrypted"), label)
    if entry.file_size > MAX_MEMBER_BYTES:
        sizes = {"size": entry.file_size // cells.MB, "limit": MAX_MEMBER_BYTES // cells.MB}
        raise InputError(message("zip_member_too_large", **sizes), label)
    if size > shutil.disk_usage(folder).free:
        raise InputError(message("zip_no_room", size=size // cells.MB, folder=str(folder.parent)), label)


def _first_lines(file: IO[bytes]) -> bytes:
    lines = file.read(_BLOCK_BYTES) + file.readline(_BLOCK_BYTES)
    is_half_a_character = b"\0" in lines and len(lines) % 2  # a line's end takes two bytes in UTF-16
    return lines + file.read(1) if is_half_a_character else lines


@contextmanager
def unpacked(path: Path, member: str | None, label: str, only_top: bool = False) -> Iterator[Path]:
    """The file to read: `path` itself if there is no `member`. `only_top` takes just the first lines of a text."""
    if member is None:
        yield path
        return
    suffix = PurePosixPath(member).suffix.lower()
    only_top = only_top and suffix in _TEXT_SUFFIXES
    with tempfile.TemporaryDirectory(prefix="ingei-", ignore_cleanup_errors=True) as folder:
        copy = Path(folder) / f"member{suffix if suffix in TABLE_SUFFIXES else ''}"
        with _opened(path, label) as archive:
            entry = archive.getinfo(member)
            _check(entry, 0 if only_top else entry.file_size, copy.parent, label)
            with archive.open(entry) as packed, copy.open("wb") as file:
                if only_top:
                    file.write(_first_lines(packed))
                else:
                    shutil.copyfileobj(packed, file, _BLOCK_BYTES)
        yield copy
