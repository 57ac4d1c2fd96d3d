"""Getting an inventory's sources read: from disk, from a URL, or from the cache."""

import hashlib
import tempfile
from collections.abc import Callable, Iterable, Iterator, Mapping
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from functools import cached_property, partial
from io import BufferedReader
from pathlib import Path
from typing import Any, NamedTuple

from ingei.flows.intake import cache, kinds, samples
from ingei.schemas.findings import Findings, InputError, UnavailableError
from ingei.schemas.inventory import Inventory
from ingei.schemas.messages import message
from ingei.schemas.source import Source
from ingei.transforms.sources import arrival
from ingei.transforms.sources.files import SourceFile, files_of, members_of
from ingei.transforms.sources.read import READERS, Reading, read_file
from ingei.transforms.sources.reader import Scope

DOWNLOADS = "downloads"  # the folder, under the output folder, that keeps what came from URLs
RunJobs = Callable[[str, Mapping[str, Callable[[], Any]]], Iterable[Any]]  # named jobs of one kind, to their results
CopyIn = Callable[[Path, Path, str], None]  # the output folder, a file, and the name to keep it under


class _Listed(NamedTuple):
    source_number: int  # position in the inventory
    file: SourceFile


class _Read(NamedTuple):
    reading: Reading
    checksum: str
    cache_key: str
    packed: bytes | None  # None if it came from the cache, or failed


class _Stamp(NamedTuple):
    size: int
    changed_at: int


@contextmanager
def _opening(file: SourceFile) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise UnavailableError(message("source_locked", cause=error.strerror), file.label) from None


def _stamp(path: Path) -> _Stamp:
    status = path.stat()
    return _Stamp(status.st_size, status.st_mtime_ns)


def _checksum(content: BufferedReader, file: SourceFile) -> str:
    with _opening(file), content:
        return hashlib.file_digest(content, "sha256").hexdigest()


def _read(file: SourceFile, out: Path | None) -> _Read:
    with _opening(file):
        stamp, content = _stamp(file.path), file.path.open("rb")
    with ThreadPoolExecutor(1) as pool:
        checksum = pool.submit(_checksum, content, file).result  # worked out beside the parsing, until it is called
        if file.source.sha256 and file.source.sha256 != checksum():
            raise InputError(message("source_other_checksum", checksum=checksum()), file.label)
        cached = cache.get(out, file, stamp.size, checksum) if out else None
        reading = cached or read_file(file)
    key = cache.key(file, stamp.size, checksum())
    if cached:
        return _Read(cached, checksum(), key, None)
    if _stamp(file.path) != stamp:
        raise UnavailableError(message("source_changed_while_read"), file.label)
    worth_keeping = out is not None and not reading.findings.failed
    return _Read(reading, checksum(), key, cache.pack(reading) if worth_keeping else None)


def _scope(source: Source, inventory: Inventory) -> Scope | None:
    """Only for the kinds that use it, so that the others stay in the cache when the years or territories change."""
    if READERS[source.kind].scan is None:
        return None
    return Scope(tuple(inventory.years), tuple(inventory.territories), inventory.fill.years_carried)


def _with_figures(
    arrived: list[arrival.Arrived], untouched_samples: list[arrival.Arrived], findings: Findings
) -> list[arrival.Arrived]:
    """Without a form that is still empty. The sample rows count only while there is nothing else."""
    empty = [each for each in arrived if READERS[each.reading.kind].is_own and each.reading.rows.is_empty()]
    empty = [each for each in empty if not each.file.source.is_limited_to_years]
    filled = [each for each in arrived if not any(each is other for other in empty)]
    if any(READERS[each.reading.kind].gives_activity for each in filled):
        for each in untouched_samples:
            findings.add("samples_left_out", each.file.label)
        return filled
    for each in untouched_samples:
        findings.add("samples_only", each.file.label)
    if empty and not untouched_samples:
        raise InputError(message("form_empty"), empty[0].file.label)
    return [*filled, *untouched_samples]


class Intake:
    """Nothing is written under `out` until `keep`, so that a run which fails on its input leaves it as it was."""

    def __init__(self, out: Path | None) -> None:
        self.out = out
        self.inputs: list[dict[str, Any]] = []  # for the manifest
        self.entries: dict[str, bytes | None] = {}  # for the cache
        self.downloads: dict[str, Path] = {}  # by the name that each is to be kept under
        self.cached = 0

    @cached_property
    def _scratch(self) -> tempfile.TemporaryDirectory:
        return tempfile.TemporaryDirectory(prefix="ingei-", ignore_cleanup_errors=True)

    def _files(self, source: Source, folder: Path, findings: Findings) -> list[SourceFile]:
        if not source.is_url:
            return files_of(source, folder)
        from ingei.flows.intake import download  # most runs have no URL, and need not load an HTTP client

        own_folder = Path(tempfile.mkdtemp(dir=self._scratch.name))
        return [SourceFile(download.fetch(source, own_folder, findings), source.path, source)]

    def _listed(self, inventory: Inventory, folder: Path, findings: Findings) -> Iterator[_Listed]:
        for number, source in enumerate(inventory.sources):
            for yearly in source.for_years(inventory.years):
                with findings.catching():
                    for file in self._files(yearly, folder, findings):
                        wanted = file._replace(of_facilities=inventory.is_organisation, scope=_scope(yearly, inventory))
                        yield from (_Listed(number, member) for member in members_of(wanted))

    def _record(self, file: SourceFile, read: _Read) -> None:
        rows = read.reading.rows.height
        entry = {"kind": file.source.kind, "path": file.label, "sha256": read.checksum, "rows": rows}
        if file.member:
            entry["member"] = file.member
        if file.source.is_url:
            kept_as = f"{DOWNLOADS}/{read.checksum}/{file.path.name}"
            entry["kept"] = kept_as
            self.downloads[kept_as] = file.path
        self.inputs.append(entry)
        self.entries[read.cache_key] = read.packed
        if read.packed is None:
            self.cached += 1

    def read(
        self, inventory: Inventory, folder: Path, year: int | None, findings: Findings, runner: RunJobs
    ) -> list[Reading]:
        """`year` is the one that every continuing source must have reached, if any."""
        kinds.check(inventory.sources)
        listed = list(self._listed(inventory, folder, findings))
        jobs = {
            f"{position}. {each.file.name}": partial(_read, each.file, self.out)
            for position, each in enumerate(listed, start=1)
        }
        arrived: list[arrival.Arrived] = []
        untouched: list[arrival.Arrived] = []
        for each, read in zip(listed, runner("source", jobs), strict=True):
            self._record(each.file, read)
            findings.extend(read.reading.findings)
            is_sample = read.checksum in samples.checksums()
            (untouched if is_sample else arrived).append(arrival.Arrived(each.source_number, each.file, read.reading))
        if not findings.failed:
            arrived = _with_figures(arrived, untouched, findings)
            arrival.check(arrived, inventory, year, findings)
        return [each.reading for each in arrived]

    def keep(self, out: Path, copy_in: CopyIn) -> None:
        """Store the downloads and the newly parsed sources. Call while `out` is locked."""
        for name, path in self.downloads.items():
            copy_in(out, path, name)
        if self.downloads:
            self._scratch.cleanup()
        cache.update(out, self.entries)
        self.entries.clear()
