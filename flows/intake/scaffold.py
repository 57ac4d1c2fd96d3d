"""Starting an inventory: its settings, its form and, in a bare folder, sample rows."""

import shutil
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from ingei import data
from ingei.flows import language
from ingei.flows.intake import additions, choices, dating, discover, editions, form, samples, settings_text
from ingei.flows.intake.choices import Wanted
from ingei.flows.intake.discover import Found
from ingei.schemas.findings import InputError
from ingei.schemas.inventory import FILE_NAME
from ingei.schemas.messages import Message, message, suggestion


class Started(NamedTuple):
    written: list[str]  # none if there was nothing to add
    files: list[Found]  # those that were new
    notes: Sequence[Message] = ()  # what was chosen or changed, and what is left to do


def from_example(folder: Path, name: str) -> list[str]:
    examples = data.folders("examples")
    if name not in examples:
        raise InputError(message("init_no_example", name=name, near=suggestion(name, examples)))
    names = sorted(path.name for path in examples[name].iterdir() if path.is_file())
    for file in names:
        if (folder / file).exists():
            raise InputError(message("init_file_exists"), str(folder / file))
    folder.mkdir(parents=True, exist_ok=True)
    for file in names:
        shutil.copyfile(examples[name] / file, folder / file)
    return names


def _new(folder: Path, wanted: Wanted, examined: Sequence[Found]) -> Started:
    kind = "organisation" if wanted.is_organisation else "territory"
    asked_years = choices.years(wanted.years)
    files = discover.examine(folder, discover.downloads(folder), wanted.is_organisation, examined=examined)
    editions.leave_out_older(files)
    places = discover.places(files)
    codes = places.codes(wanted.territories)
    is_bare = not (files or codes or asked_years)
    choice = dating.Choice(samples.YEAR, message("init_year_of_samples")) if is_bare else dating.choose(files)
    years = asked_years or [choice.year]
    notes = [] if asked_years else [message("init_year_chosen", year=choice.year, why=choice.why)]
    discover.leave_out_second_series(files, years)

    lines = settings_text.heading(folder.resolve().name or "inventory", years, dating.available(files))
    if wanted.is_organisation:
        lines += settings_text.of_organisation()
    else:
        lines += settings_text.of_territory(codes, places.title(codes), discover.map_among(files))
    lines += settings_text.fill() if discover.has_totals(files) else []
    if not (files or is_bare or wanted.is_organisation):
        lines += settings_text.waste_without_history()
    lines += settings_text.climate(is_set=is_bare)

    folder.mkdir(parents=True, exist_ok=True)
    written = [FILE_NAME]
    form_name = language.text("form_file_name")
    if not (folder / form_name).exists():
        offered = [language.text("form_first_facility")] if wanted.is_organisation else places.within(codes)
        form.write(folder / form_name, kind, offered, years, language.current())
        lines += [
            *settings_text.explanation(message("init_about_form")),
            *settings_text.source("activity", form_name),
            "",
        ]
        written.append(form_name)
    if is_bare:
        (folder / samples.FILE_NAME).write_bytes(samples.content(kind))
        about = settings_text.explanation(message("init_about_samples"))
        lines += [*about, *settings_text.source("activity", samples.FILE_NAME), ""]
        written.append(samples.FILE_NAME)
    (folder / FILE_NAME).write_text("\n".join([*lines, *settings_text.entries(files, years[-1])]), encoding="utf-8")
    return Started(written, files, notes)


def start(folder: Path, wanted: Wanted, examined: Sequence[Found] = ()) -> Started:
    """Write the inventory and its form or, where there is one, add the files that it does not name yet."""
    if wanted.is_organisation and wanted.territories:
        raise InputError(message("init_organisation_with_territory"))
    if not (folder / FILE_NAME).exists():
        return _new(folder, wanted, examined)
    is_changed, files, notes = additions.add_to(folder, wanted, examined)
    return Started([FILE_NAME] if is_changed else [], files, notes)
