"""`init`: starting an inventory."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from ingei.flows.cli import progress, terminal
from ingei.schemas.findings import InputError
from ingei.schemas.messages import Message, message

if TYPE_CHECKING:
    from ingei.flows.intake.discover import Found

Territories = Annotated[
    list[str] | None, typer.Option("--territory", metavar="value_name_or_code", help="help_init_territory")
]
Years = Annotated[list[str] | None, typer.Option("--years", metavar="value_years", help="help_init_years")]


def _row(file: "Found") -> list[Message | str]:
    if file.is_proposed:
        return [file.name, "table", message("init_to_confirm")]
    if file.problem:
        return [file.name, file.kind or "-", message("init_left_out", cause=file.problem)]
    return [file.name, file.kind or message("init_kind_map"), file.span]


def _downloaded(folder: Path, years: list[str]) -> list["Found"]:
    """If a file is still missing this raises, and no inventory is written: its year would rest on what had come."""
    from ingei.flows.intake import choices, starting_files

    choices.years(years)  # a slip in them is told before the wait
    return starting_files.fetch(folder, progress.of_download, terminal.say)


def init(
    folder: Annotated[Path, typer.Argument(metavar="value_folder", help="help_init_folder")],
    territories: Territories = None,
    years: Years = None,
    example: Annotated[str | None, typer.Option("--from", metavar="value_example", help="help_from")] = None,
    organisation: Annotated[bool, typer.Option("--organisation", "--organization", help="help_organisation")] = False,
    download: Annotated[bool, typer.Option("--download", help="help_init_download")] = False,
) -> None:
    from ingei.flows.intake import scaffold

    if example and (territories or years):
        raise InputError(message("init_example_with_choices"))
    if download and (example or organisation):
        raise InputError(message("init_download_with_example" if example else "init_download_for_organisation"))
    if example:
        started = scaffold.Started(scaffold.from_example(folder, example), [])
    else:
        examined = _downloaded(folder, years or []) if download else []
        started = scaffold.start(folder, scaffold.Wanted(territories or (), years or (), organisation), examined)
    if started.files:
        headers = [message("th_file"), message("th_kind"), message("th_years")]
        terminal.table(None, headers, [_row(file) for file in started.files])
    for note in started.notes:
        terminal.say(note)
    if started.written:
        terminal.say(message("init_wrote", files=", ".join(started.written), folder=str(folder)))
    else:
        terminal.say(message("init_nothing_new", folder=str(folder)))
