"""Adding new downloads to an inventory that exists. Nothing that its user wrote is lost, comments included."""

import glob
import re
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import tomlkit

from ingei.flows.editing.settings_file import SettingsFile
from ingei.flows.intake import choices, dating, discover, editions, form_years, settings_text
from ingei.flows.intake.choices import Wanted
from ingei.flows.intake.discover import Found
from ingei.schemas import inventory as inventories
from ingei.schemas.findings import InputError
from ingei.schemas.inventory import FILE_NAME, Inventory
from ingei.schemas.messages import Message, message
from ingei.schemas.source import YEAR_IN_PATH
from ingei.schemas.text import some
from ingei.transforms.sources.read import READERS

LONGEST_PATH = 255
_QUOTED = re.compile(r"""(?<=[=\[,\s])("(?:[^"\\\n]|\\.)*"|'[^'\n]*')""")
_ENDS_LIKE_A_PATH = re.compile(r"\.[\w*]{1,8}$|/\*+$")


class Added(NamedTuple):
    is_changed: bool
    files: list[Found]  # those that were new
    notes: list[Message]  # what else was done, or is left to do


def _named_in(text: str, folder: Path) -> set[Path]:
    """The files that the settings name, by path or pattern. One in a comment was seen and left out on purpose."""
    named = set()
    for quoted in _QUOTED.findall(text):
        try:
            given = str(tomlkit.value(quoted)).replace("\\", "/")
        except ValueError:  # the apostrophes or quotation marks of a comment
            continue
        if not _ENDS_LIKE_A_PATH.search(given) or "\0" in given or len(given) > LONGEST_PATH:
            continue
        pattern = given.replace(YEAR_IN_PATH, "[0-9]" * 4)
        matches = glob.glob(pattern, root_dir=folder, recursive=True)  # noqa: PTH207
        named |= {(folder / label).resolve() for label in (given, *matches)}
    return named


def _listed(folder: Path, inventory: Inventory) -> list[Found]:
    """The inventory's own lists of municipalities and population series, read again."""
    listing = [s for s in inventory.sources if s.kind in READERS and READERS[s.kind].names_rank is not None]
    paths = [folder / source.path for source in listing if not source.is_url]
    return discover.examine(folder, [path for path in paths if path.is_file() and path.is_relative_to(folder)])


def _with_inline_sources(settings: SettingsFile, files: Sequence[Found]) -> list[Found]:
    """Where `sources` is written as one list, new ones must join it. Gives the files that are still to be written."""
    if not settings.is_inline("sources"):
        return list(files)
    for file in files:
        if file.is_source:
            entry = {"kind": file.kind, "path": file.label, "member": file.member, "year": file.year}
            settings.add_entry("sources", {key: value for key, value in entry.items() if value})
    return [file for file in files if not file.is_source]


def _set_territories(settings: SettingsFile, inventory: Inventory, places: choices.Places, codes: list[str]) -> None:
    is_our_title = inventory.title and inventory.title == places.title(inventory.territories)
    if is_our_title:
        settings.set("title", places.title(codes) or inventory.name)
    settings.set("territories", codes)


def _take_out(settings: SettingsFile, superseded: Sequence[editions.Superseded]) -> list[Message]:
    notes = []
    for number, label, newer in reversed(superseded):  # the last first, so that the others keep their numbers
        cause = message("init_older_edition", name=newer.label, year=max(newer.years))
        remarks = settings_text.explanation(message("init_comment_left_out", name=label, cause=cause))
        settings.take_out_entry("sources", number, remarks)
        notes.append(message("init_edition_replaced", new=newer.label, year=max(newer.years), old=label))
    return notes


def _other_year(files: Sequence[Found], years: Sequence[int], folder: Path) -> list[Message]:
    """An inventory's years are its user's, so a new edition only draws the command that would change them."""
    choice = dating.of_official_inventory(files)
    if choice is None or choice.year in years:
        return []
    return [message("init_other_year", years=some(years), year=choice.year, why=choice.why, folder=str(folder))]


def add_to(folder: Path, wanted: Wanted, examined: Sequence[Found] = ()) -> Added:
    path = folder / FILE_NAME
    inventory = inventories.load(path)
    if wanted.is_organisation and not inventory.is_organisation:
        raise InputError(message("init_file_exists"), str(path))
    if wanted.territories and inventory.is_organisation:
        raise InputError(message("init_organisation_with_territory"))
    years = choices.years(wanted.years) or inventory.years

    settings = SettingsFile(path)
    named = _named_in(settings.text, folder)
    new = [file for file in discover.downloads(folder) if file.resolve() not in named]
    known = [file for file in named if file.is_file()]
    files = discover.examine(folder, new, inventory.is_organisation, known, examined)
    needs_listed = wanted.territories or any(file.kind == discover.POPULATION for file in files)
    listed = _listed(folder, inventory) if needs_listed else []
    discover.leave_out_second_series(files, years, listed)
    notes = _take_out(settings, editions.settle(files, inventory, folder))

    offered = None
    if years != inventory.years:
        settings.set("years", years)
    if wanted.territories:
        places = discover.places([*listed, *files])
        codes = places.codes(wanted.territories)
        _set_territories(settings, inventory, places, codes)
        offered = places.within(codes)
    if discover.map_among(files) and not inventory.boundaries:
        settings.set("boundaries", discover.map_among(files))
    lines = settings_text.fill() if discover.has_totals(files) and not settings.has("fill") else []
    settings.append(lines + settings_text.entries(_with_inline_sources(settings, files), years[-1]))
    is_changed = settings.save()

    if wanted.years or wanted.territories:
        notes += form_years.update(folder, inventory, years, offered)
    if not wanted.years:
        notes += _other_year(files, years, folder)
    return Added(is_changed, files, notes)
