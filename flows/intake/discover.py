"""What a folder of downloads holds: each file's kind and years, or why it cannot be used."""

import filecmp
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path, PurePosixPath

from ingei.flows.intake import extracts
from ingei.flows.intake.cache import DIGEST_PATTERN
from ingei.flows.intake.choices import Places
from ingei.flows.intake.reading import DOWNLOADS
from ingei.schemas.findings import Finding, InputError
from ingei.schemas.messages import Message, message
from ingei.schemas.source import Source
from ingei.transforms.sources import recognise
from ingei.transforms.sources.files import UNKNOWN, kind_of_member
from ingei.transforms.sources.own.proposal import Proposal, proposals, says_more
from ingei.transforms.sources.parts import common
from ingei.transforms.sources.publishers import boundaries
from ingei.transforms.sources.read import READERS, Reading, SourceFile, read_file
from ingei.transforms.sources.reader import ONLY_A_GLANCE
from ingei.transforms.tabular.opening import archives

TABLES = (".csv", ".txt", ".tsv", ".xls", ".xlsx", ".xlsm", ".parquet", ".dbf")
MAPS = (".topojson", ".geojson", ".json")
ZIP = ".zip"
POPULATION = "dane-population"


@dataclass
class Found:
    label: str
    kind: str = ""
    years: set[int] = field(default_factory=set)
    year: int | None = None  # to be written on the source
    problem: Message | None = None  # why it is left as a comment
    proposals: list[Proposal] = field(default_factory=list)  # for a table of the user's own
    extract: extracts.Extract | None = None  # for a well-known table
    names: list[tuple[str, str]] = field(default_factory=list)  # codes and names of municipalities
    has_totals: bool = False
    is_map: bool = False
    member: str | None = None  # where `label` is a zip

    @property
    def name(self) -> str:
        return f"{self.label}/{self.member}" if self.member else self.label

    @property
    def is_source(self) -> bool:
        return bool(self.kind) and not self.problem

    @property
    def is_proposed(self) -> bool:
        return bool(self.proposals or self.extract)

    @property
    def span(self) -> str:
        """Its first and last year."""
        return "-".join(map(str, sorted({min(self.years), max(self.years)}))) if self.years else ""


def downloads(folder: Path) -> list[Path]:
    """Tables, zips and maps below the folder, without hidden files, Excel's lock files or the results of runs."""
    results = {manifest.parent for manifest in folder.rglob("manifest.json")}
    results |= set(folder.rglob(f"{DOWNLOADS}/{DIGEST_PATTERN}"))
    # An output folder also holds reports, and another inventory's folder its own files.
    results |= {run.parent.parent for run in results if run.parent.name == "runs"} - {folder}
    found = []
    for path in sorted(folder.rglob("*")):
        is_hidden = any(part.startswith((".", "~$")) for part in path.relative_to(folder).parts)
        is_result = not results.isdisjoint(path.parents)
        if path.suffix.lower() in (*TABLES, *MAPS, ZIP) and path.is_file() and not is_result and not is_hidden:
            found.append(path)
    return found


def _first_error(reading: Reading) -> Finding | None:
    errors = (finding for finding in reading.findings if finding.severity == "error")
    return next(errors, None) if reading.findings.failed else None


def _is_own_table(path: Path, reading: Reading, found: Found) -> bool:
    """A compiler's table may have some of a publisher's headers. It is one if a proposal explains it better."""
    only_names = READERS[found.kind].gives == "names"  # any table with codes and names passes for a list of them
    unread = sum(finding.code == "unknown_column" for finding in reading.findings)
    if (unread or reading.findings.failed) and says_more(path, READERS[found.kind].layout):
        found.kind, found.year, found.proposals = "", None, proposals(path)
        return True
    if not (only_names or unread):
        return False
    proposed = proposals(path)
    meanings = [value.meaning for proposal in proposed for value in proposal.values]
    explains_all = all(meaning and meaning.unit for meaning in meanings)
    is_mostly_unread = unread > len(meanings) / 2 and len({meaning.activity for meaning in meanings if meaning}) > 1
    if not (meanings and (only_names or explains_all or is_mostly_unread)):
        return False
    found.kind, found.year, found.proposals = "", None, proposed
    return True


def _try_reading(path: Path, found: Found, of_facilities: bool, archive: Path | None) -> None:
    """For a member of an `archive`, `path` is a copy of its first rows."""

    def read() -> Reading:
        source = Source(kind=found.kind, path=found.label, year=found.year)
        return read_file(SourceFile(archive or path, found.label, source, of_facilities, found.member, ONLY_A_GLANCE))

    reading = read()
    error = _first_error(reading)
    named = common.years_in([PurePosixPath(found.name).name])
    if error and "`year`" in error.message and len(named) == 1:  # a title's year is often stale; the file's name is not
        found.year = min(named)
        reading = read()
        error = _first_error(reading)
    if not of_facilities and not READERS[found.kind].is_own and _is_own_table(path, reading, found):
        return
    if error:
        found.problem = error._replace(source_file=None).located
        return

    rows = reading.rows
    found.years = set(rows["year"].unique()) if "year" in rows else set()
    found.has_totals = "role" in rows and "total" in rows["role"]
    if len(found.years) == 1 and any(finding.code == "year_from_name" for finding in reading.findings):
        found.year = min(found.years)
    if READERS[found.kind].names_rank is not None:
        pairs = rows.select("territory_code", "territory_name").drop_nulls().unique(maintain_order=True)
        found.names = [(code, name) for code, name in pairs.iter_rows() if len(code) == 5]


def _is_map(path: Path) -> bool:
    try:
        return path.suffix.lower() in MAPS and bool(boundaries.read(path, path.name))
    except InputError:
        return False


def _examine(
    path: Path, label: str, of_facilities: bool, member: str | None = None, archive: Path | None = None
) -> Found:
    found = Found(label, member=member, is_map=not (of_facilities or member) and _is_map(path))
    try:
        found.kind = recognise.kind_of(path)
    except InputError as error:
        found.problem = None if found.is_map else error.findings[0].said
        if not of_facilities and path.suffix.lower() in TABLES:
            found.extract = extracts.recognised(path)
            found.proposals = [] if found.extract else proposals(path)
        return found
    if of_facilities and not READERS[found.kind].read_facilities:
        found.problem = message("init_not_for_organisation")
    else:
        _try_reading(path, found, of_facilities, archive)
    return found


def _examine_member(path: Path, label: str, member: str, of_facilities: bool) -> Found:
    try:
        with archives.unpacked(path, member, label, only_top=True) as top:
            return _examine(top, label, of_facilities, member, path)
    except InputError as error:
        return Found(label, member=member, problem=error.findings[0].said)


def _examine_zip(path: Path, label: str, of_facilities: bool, beside: Sequence[Path]) -> list[Found]:
    """Of several tables, only those of a kind that we know. One that was also extracted `beside` it counts there."""
    try:
        sizes = archives.members(path, label)
    except InputError as error:
        return [Found(label, problem=error.findings[0].said)]
    tables = archives.tables(sizes)
    extracted = {(other.name, other.stat().st_size) for other in beside}
    found = []
    for member in tables:
        name = PurePosixPath(member).name
        if (name, sizes[member]) in extracted:
            found.append(Found(label, member=member, problem=message("init_copy_of", name=name)))
        elif len(tables) == 1 or kind_of_member(path, member) != UNKNOWN:
            found.append(_examine_member(path, label, member, of_facilities))
    return found or [Found(label, problem=message("zip_holds_no_source"))]


def examine(
    folder: Path,
    paths: Sequence[Path],
    of_facilities: bool = False,
    known: Sequence[Path] = (),
    examined: Sequence[Found] = (),
) -> list[Found]:
    """A file that was downloaded twice counts once: under a name that is `known` already, or else the shorter.

    A source that was `examined` a moment ago is not read again.
    """
    at_hand = {file.label: file for file in examined if file.is_source}
    found: dict[Path, list[Found]] = {}
    for path in sorted(paths, key=lambda path: len(path.name)):
        label = path.relative_to(folder).as_posix()
        twin = next((other for other in (*known, *found) if filecmp.cmp(path, other, shallow=False)), None)
        if twin:
            found[path] = [Found(label, problem=message("init_copy_of", name=twin.name))]
        elif archives.is_archive(path):
            found[path] = _examine_zip(path, label, of_facilities, [*known, *paths])
        else:
            found[path] = [at_hand.get(label) or _examine(path, label, of_facilities)]
    return [file for path in paths for file in found[path]]


def leave_out_second_series(files: Sequence[Found], years: Sequence[int], listed: Sequence[Found] = ()) -> None:
    """Two population series for one year would count its people twice. One that is `listed` already stays."""
    covered = {year for file in listed if file.kind == POPULATION for year in file.years}
    series = [file for file in files if file.is_source and file.kind == POPULATION]
    for file in sorted(series, key=lambda file: max(file.years), reverse=True):
        shared = covered & file.years & set(years)
        if shared:
            file.problem = message("init_second_population", year=min(shared))
        else:
            covered |= file.years


def places(files: Sequence[Found]) -> Places:
    listing = sorted((file for file in files if file.names), key=lambda file: READERS[file.kind].names_rank or 0)
    return Places(pair for file in listing for pair in file.names)


def map_among(files: Sequence[Found]) -> str | None:
    """A file that is only a map comes before the census layer."""
    maps = sorted((file for file in files if file.is_map), key=lambda file: bool(file.kind))
    return maps[0].label if maps else None


def has_totals(files: Sequence[Found]) -> bool:
    """Proposed ones count, so that confirming them is the only edit."""
    proposed = any(proposal.is_by_department for file in files for proposal in file.proposals)
    well_known = any(file.extract.has_totals for file in files if file.extract)
    return proposed or well_known or any(file.is_source and file.has_totals for file in files)
