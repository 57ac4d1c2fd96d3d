"""A table that is a member of a zip. It is unpacked to a temporary file with a name of ours, and read as any other."""

import shutil
import tempfile
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path, PurePosixPath

from ingei.schemas.findings import InputError
from ingei.schemas.messages import message
from ingei.transforms.tabular import cells
from ingei.transforms.tabular.opening import workbook

TABLE_SUFFIXES = (".csv", ".txt", ".tsv", ".xls", ".xlsx", ".xlsm", ".parquet", ".dbf", ".geojson", ".json")
MAX_MEMBER_BYTES = cells.MAX_TEXT_BYTES
_TEXT_SUFFIXES = (".csv", ".txt", ".tsv")
_PARTS_OF_A_WORKBOOK = {"[content_types].xml", "mimetype", "xl/workbook.xml"}
_BLOCK_BYTES = cells.MB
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


def members(path: Path, label: str) -> list[str]:
    """The names of its files, without those that are hidden."""
    with _opened(path, label) as archive:
        names = [entry.filename for entry in archive.infolist() if not entry.is_dir()]
    shown = [name for name in names if not any(part.startswith((".", "~$", "__MACOSX")) for part in name.split("/"))]
    twice = next((name for name in shown if shown.count(name) > 1), None) if len(set(shown)) < len(shown) else None
    if twice:
        raise InputError(message("zip_member_twice", member=twice), label)
    return sorted(shown)


def tables(names: list[str]) -> list[str]:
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
                    file.write(packed.read(_BLOCK_BYTES) + packed.readline(_BLOCK_BYTES))
                    file.write(packed.read(file.tell() % 2 if packed.peek(1)[:1] == b"\0" else 0))  # UTF-16's line end
                else:
                    shutil.copyfileobj(packed, file, _BLOCK_BYTES)
        yield copy
