"""The year that `init` gives an inventory when it is not told one: the latest that has emissions data."""

import datetime
from collections.abc import Collection, Sequence
from typing import NamedTuple

from ingei.flows.intake.discover import POPULATION, Found
from ingei.schemas.messages import Message, message
from ingei.schemas.text import some
from ingei.transforms.sources.read import READERS

OFFICIAL_INVENTORIES = ("ideam-inventory", "ideam-subnational")
_DESCRIBE_PLACES = (POPULATION, "dane-value-added", "dane-census")  # they share emissions out, and hold none


class Choice(NamedTuple):
    year: int
    why: Message


def _dates_an_inventory(kind: str) -> bool:
    """A long series does not, nor does a list of sites, which is of the day that it was downloaded."""
    is_list_of_sites = any(reader.placed_by == kind for reader in READERS.values())
    return not (READERS[kind].is_series or is_list_of_sites)


def _of_kinds(files: Sequence[Found], kinds: Collection[str]) -> dict[str, set[int]]:
    """The years of each such source, by its name."""
    return {file.name: file.years for file in files if file.is_source and file.years and file.kind in kinds}


def _with_activity(files: Sequence[Found]) -> dict[str, set[int]]:
    """The files that best say which years an inventory may be for."""
    dated = _of_kinds(files, [kind for kind in READERS if _dates_an_inventory(kind)])
    proposed = {file.name: {each.year for each in file.proposals if each.year} for file in files}
    others = _of_kinds(files, READERS.keys() - _DESCRIBE_PLACES)
    return dated or {label: years for label, years in proposed.items() if years} or others


def _all(years_by_file: dict[str, set[int]]) -> set[int]:
    return set().union(*years_by_file.values())


def last_ended() -> int:
    return datetime.date.today().year - 1


def _latest(years: set[int]) -> int:
    """A year that has not ended is taken only where there is no other."""
    return max((year for year in years if year <= last_ended()), default=min(years))


def _names(years_by_file: dict[str, set[int]], year: int) -> str:
    return some((label for label, years in years_by_file.items() if year in years), most=3)


def available(files: Sequence[Found]) -> list[int]:
    return sorted(_all(_with_activity(files)))


def of_official_inventory(files: Sequence[Found]) -> Choice | None:
    """Only a year that has the official figures, and people to share them among, can be whole."""
    official = _of_kinds(files, OFFICIAL_INVENTORIES)
    if not official:
        return None
    latest = _latest(_all(official))
    year = _latest(_all(official) & _all(_of_kinds(files, [POPULATION])) or {latest})
    key = "init_year_official" if year == latest else "init_year_official_with_people"
    return Choice(year, message(key, files=_names(official, year)))


def choose(files: Sequence[Found]) -> Choice:
    if choice := of_official_inventory(files):
        return choice
    if activity := _with_activity(files):
        year = _latest(_all(activity))
        return Choice(year, message("init_year_activity", files=_names(activity, year)))
    if places := _of_kinds(files, [POPULATION]) or _of_kinds(files, _DESCRIBE_PLACES):
        year = _latest(_all(places))
        return Choice(year, message("init_year_no_emissions", files=_names(places, year)))
    return Choice(last_ended(), message("init_year_no_files"))
