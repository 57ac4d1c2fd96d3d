"""`init --download`: bringing into a folder those files of the catalogue that it lacks.

A file is fetched and read elsewhere, and enters the folder only once it is whole and of its kind.
"""

import filecmp
import hashlib
import shutil
import tempfile
import zipfile
from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from ingei.flows.editing import saving
from ingei.flows.intake import catalogue, discover, download, download_names
from ingei.flows.intake.discover import Found
from ingei.flows.intake.transfer import MB, OnProgress, TooLargeError, TransferError
from ingei.schemas import inventory as inventories
from ingei.schemas.findings import InputError, finding
from ingei.schemas.inventory import FILE_NAME
from ingei.schemas.messages import Message, message
from ingei.schemas.source import Source
from ingei.schemas.text import some
from ingei.transforms.sources.read import READERS

Watch = Callable[[str], AbstractContextManager[OnProgress]]  # shows one download, under its kind
Tell = Callable[[Message], None]


class _Row(NamedTuple):
    source: Source
    stem: str


class _Failure(NamedTuple):
    source: Source
    cause: Message


def _refuse_other_checksum(source: Source, path: Path) -> None:
    if source.sha256:
        with path.open("rb") as file:
            checksum = hashlib.file_digest(file, "sha256").hexdigest()
        if checksum != source.sha256:
            raise TransferError(message("starting_other_checksum", checksum=checksum))


def _of_kind(files: Sequence[Found], kind: str) -> list[Found]:
    return [file for file in files if file.is_source and file.kind == kind]


def _read(scratch: Path, kind: str) -> Found:
    """The download in `scratch`, as `init` will find it."""
    files = discover.examine(scratch, discover.downloads(scratch))
    if usable := _of_kind(files, kind):
        return usable[0]
    if files and files[0].kind not in ("", kind):
        raise TransferError(message("starting_other_kind", kind=files[0].kind))
    cause = files[0].problem if files else None
    raise TransferError(message("starting_unreadable", cause=cause or message("unknown_kind_of_file")))


def _cause(error: Exception, source: Source) -> Message:
    """To end a sentence. The advice for a source's URL does not fit here."""
    if isinstance(error, TooLargeError):
        return message("starting_too_large", limit=source.max_mb)
    if not isinstance(error, TransferError):
        return message("download_cut_short")
    shorter = {"download_web_page": "starting_web_page", "download_ends_within_a_row": "download_cut_short"}
    cause = message(shorter[error.cause.key]) if error.cause.key in shorter else error.cause
    return Message(cause.key, cause.en.rstrip("."), cause.es.rstrip("."))


@dataclass
class _Fetcher:
    folder: Path
    watch: Watch
    tell: Tell
    files: list[Found] = field(default_factory=list)  # all that has been read of the folder

    def _keep(self, path: Path, found: Found, is_whole: bool) -> None:
        target = download_names.free_path(self.folder, path.name)
        with saving.draft_of(target) as draft:
            shutil.copyfile(path, draft)
        if target.name == path.name:
            self.files.append(found)
        self.tell(message("starting_saved", name=target.name, size=path.stat().st_size / MB))
        if not is_whole:
            self.tell(message("starting_unconfirmed", name=target.name))

    def _fetch(self, row: _Row, by_hand: list[Found]) -> None:
        """If it turns out to be one of the files `by_hand`, that one is taken off the list and nothing is kept."""
        self.tell(message("starting_fetching", kind=row.source.kind, url=row.source.path))
        with tempfile.TemporaryDirectory(prefix="ingei-", ignore_cleanup_errors=True) as scratch:
            path = Path(scratch) / "download"
            with self.watch(row.source.kind) as progress:
                is_whole = download.save(row.source, path, progress)
            _refuse_other_checksum(row.source, path)
            path = path.rename(path.with_name(row.stem + download_names.extension(path)))
            found = _read(Path(scratch), row.source.kind)
            if twin := next((file for file in by_hand if self._is_same(file, found, path)), None):
                by_hand.remove(twin)
                self._tell_present(twin)
            else:
                self._keep(path, found, is_whole)

    def _is_same(self, file: Found, downloaded: Found, path: Path) -> bool:
        """A series is the same by its years, in any format. Other kinds have several files for a year."""
        own = self.folder / file.label
        is_copy = own.is_file() and filecmp.cmp(own, path, shallow=False)
        return is_copy or (READERS[file.kind].is_series and file.years == downloaded.years)

    def _tell_present(self, file: Found) -> None:
        name = f"{file.label} ({file.span})" if file.years else file.label
        self.tell(message("starting_present", kind=file.kind, name=name))

    def complete(self, rows: Sequence[_Row], present: Sequence[Found]) -> list[_Failure]:
        """The rows and files of one kind. Gives the failures.

        A file of ours stands for its own row, and any other for one of the rest. If the others are too few, only
        fetching shows which rows they stand for.
        """
        copies = [file for file in self.files if file.problem and file.problem.key == "init_copy_of"]
        labels = [file.label for file in (*present, *copies)]  # two addresses may give the same file
        missing = [row for row in rows if not any(download_names.is_of(label, row.stem) for label in labels)]
        by_hand = [file for file in present if not any(download_names.is_of(file.label, row.stem) for row in rows)]
        is_complete = len(by_hand) >= len(missing)
        for file in present:
            if is_complete or file not in by_hand:
                self._tell_present(file)
        failures: list[_Failure] = []
        for row in [] if is_complete else missing:
            try:
                self._fetch(row, by_hand)
            except (TransferError, TooLargeError, zipfile.BadZipFile) as error:
                failures.append(_Failure(row.source, _cause(error, row.source)))
        if len(failures) > len(by_hand):
            return failures
        for source, cause in failures:
            names = some(file.label for file in by_hand)
            self.tell(message("starting_stood_in_for", url=source.path, cause=cause, names=names))
        return []


def _listed_elsewhere(folder: Path) -> list[Found]:
    """The sources that an inventory already takes from a URL or from another folder."""
    if not (folder / FILE_NAME).exists():
        return []
    inventory = inventories.load(folder / FILE_NAME)
    if inventory.is_organisation:
        raise InputError(message("init_download_for_organisation"))

    def is_elsewhere(source: Source) -> bool:
        path = (folder / source.path.replace("\\", "/")).resolve()
        return path.is_file() and not path.is_relative_to(folder.resolve())

    return [Found(each.path, each.kind) for each in inventory.sources if each.is_url or is_elsewhere(each)]


def _advice(failure: _Failure, folder: Path) -> Message:
    source, cause = failure
    return message("starting_failed", kind=source.kind, cause=cause, url=source.path, folder=str(folder.resolve()))


def fetch(folder: Path, watch: Watch, tell: Tell) -> list[Found]:
    """Gives the files that were read on the way. Raises InputError, after trying every row, if any is still missing."""
    sources = catalogue.load()
    rows = list(map(_Row, sources, download_names.stems(sources)))
    elsewhere = _listed_elsewhere(folder)
    folder.mkdir(parents=True, exist_ok=True)
    fetcher = _Fetcher(folder, watch, tell, discover.examine(folder, discover.downloads(folder)))
    failures = []
    for kind in dict.fromkeys(source.kind for source in sources):
        its_rows = [row for row in rows if row.source.kind == kind]
        failures += fetcher.complete(its_rows, _of_kind([*fetcher.files, *elsewhere], kind))
    if failures:
        raise InputError(finding(_advice(failure, folder)) for failure in failures)
    return fetcher.files
