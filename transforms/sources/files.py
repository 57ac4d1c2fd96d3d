"""The files that a source names: on disk, or as members of a zip."""

import glob
from contextlib import suppress
from fnmatch import fnmatchcase
from pathlib import Path
from typing import NamedTuple

from ingei.schemas.findings import InputError
from ingei.schemas.messages import message, suggestion
from ingei.schemas.source import Source
from ingei.schemas.text import some
from ingei.transforms.sources import recognise
from ingei.transforms.sources.reader import Scope
from ingei.transforms.tabular.opening import archives

UNKNOWN = ""  # the kind of a file that is none of ours


class SourceFile(NamedTuple):
    path: Path
    label: str  # the path as the inventory would name it
    source: Source
    of_facilities: bool = False
    member: str | None = None  # where `path` is a zip
    scope: Scope | None = None  # for a kind that is read only in part; None is all of it

    @property
    def name(self) -> str:
        """As findings and rows name it."""
        return f"{self.label}/{self.member}" if self.member else self.label


def files_of(source: Source, folder: Path) -> list[SourceFile]:
    """The files that a source names. A path that exists is taken as it is, even if it looks like a pattern."""
    given = source.path.replace("\\", "/")
    labels = [given] if (folder / given).is_file() else glob.glob(given, root_dir=folder, recursive=True)  # noqa: PTH207
    found = [
        SourceFile(folder / label, Path(label).as_posix(), source)
        for label in sorted(labels)
        if (folder / label).is_file() and not Path(label).name.startswith("~$")  # Excel's lock files
    ]
    if not found:
        raise InputError(message("no_such_source_file", kind=source.kind, folder=folder), source.path)
    return found


def _named(names: list[str], wanted: str, label: str) -> list[str]:
    """By its whole name; else by a pattern, in any case, which may leave out the folders."""
    wanted = wanted.replace("\\", "/")
    if wanted in names:
        return [wanted]
    patterns = (wanted.lower(), f"*/{wanted.lower()}", f"*/{glob.escape(wanted.lower())}")
    found = [name for name in names if any(fnmatchcase(name.lower(), pattern) for pattern in patterns)]
    if not found:
        raise InputError(message("zip_no_such_member", member=wanted, near=suggestion(wanted, names)), label)
    if found[1:] and not glob.has_magic(wanted):
        raise InputError(message("zip_name_a_member", names=some(found)), label)
    return found


def kind_of_member(path: Path, member: str) -> str | None:
    """By its first rows. None if it cannot be unpacked, and so may be of any."""
    with suppress(InputError), archives.unpacked(path, member, member, only_top=True) as top:
        try:
            return recognise.kind_of(top)
        except InputError:
            return UNKNOWN
    return None


def _only_fitting(file: SourceFile, names: list[str]) -> str:
    """The zip's one table, or its one table of the source's kind."""
    tables, kind = archives.tables(names) or names, file.source.kind
    if not tables:
        raise InputError(message("file_is_empty"), file.label)
    fitting = [name for name in tables if kind_of_member(file.path, name) == kind] if tables[1:] else tables
    if len(fitting) != 1:
        raise InputError(message("zip_name_a_member", names=some(fitting or tables)), file.label)
    return fitting[0]


def members_of(file: SourceFile) -> list[SourceFile]:
    """Of a zip, the members that the source names or fits. Any other file stands for itself."""
    wanted = file.source.member
    if not archives.is_archive(file.path):
        if wanted:
            raise InputError(message("zip_is_none"), file.label)
        return [file]
    names = list(archives.members(file.path, file.label))
    chosen = _named(names, wanted, file.label) if wanted else [_only_fitting(file, names)]
    return [file._replace(member=name) for name in chosen]
