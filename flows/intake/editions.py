"""Of IDEAM's national inventory, only one edition is listed: each revises the years of those before it."""

from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from ingei.flows.intake.discover import Found
from ingei.schemas.findings import InputError
from ingei.schemas.inventory import Inventory
from ingei.schemas.messages import message
from ingei.schemas.source import Source
from ingei.transforms.sources.files import files_of, members_of
from ingei.transforms.sources.read import read_file

KIND = "ideam-inventory"


class Superseded(NamedTuple):
    number: int  # of its source in the inventory, from 0
    label: str
    by: Found


def _new(files: Sequence[Found]) -> list[Found]:
    return [file for file in files if file.is_source and file.kind == KIND]


def _leave_out(file: Found, kept: str, its_last_year: int) -> None:
    key = "init_older_edition" if max(file.years) < its_last_year else "init_same_edition"
    file.problem = message(key, name=kept, year=its_last_year)


def leave_out_older(files: Sequence[Found]) -> Found | None:
    """Gives the one that stays: it ends latest and, of two that end together, is the longer."""
    editions = _new(files)
    latest = max(editions, key=lambda file: (max(file.years), len(file.years)), default=None)
    for file in editions:
        if latest and file is not latest:
            _leave_out(file, latest.name, max(latest.years))
    return latest


def _last_year(source: Source, folder: Path) -> int:
    """That of the file, whichever years the source takes of it. 0 if it is gone or cannot be read."""
    whole = source.model_copy(update={"years": [], "first_year": None, "last_year": None})
    years = {0}
    with suppress(InputError):
        for file in (member for listed in files_of(whole, folder) for member in members_of(listed)):
            rows = read_file(file).rows
            years.update(rows["year"] if rows.height else ())
    return max(years)


def settle(files: Sequence[Found], inventory: Inventory, folder: Path) -> list[Superseded]:
    """A new file takes the place of the listed editions if it ends later than they do. Else it is left out."""
    latest = leave_out_older(files)
    listed = {n: each for n, each in enumerate(inventory.sources) if each.kind == KIND and not each.second_estimate}
    if latest is None:
        return []
    for source in listed.values():
        if source.is_url:  # `init` does not fetch it, so its years are not known
            latest.problem = message("init_edition_at_url", url=source.path)
            return []
        if (last_year := _last_year(source, folder)) >= max(latest.years):
            _leave_out(latest, source.path, last_year)
            return []
    return [Superseded(number, source.path, latest) for number, source in listed.items()]
