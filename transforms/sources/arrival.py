"""A file can be in its place and still lack the year that is wanted of it."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import polars as pl

from ingei.schemas.findings import Findings
from ingei.schemas.inventory import FILE_NAME, Inventory
from ingei.schemas.messages import message
from ingei.schemas.source import YEAR_IN_PATH, Source
from ingei.schemas.text import some
from ingei.transforms import trees
from ingei.transforms.sources.read import READERS, Reading, SourceFile
from ingei.transforms.tabular.opening import archives
from ingei.transforms.tabular.table import tables


class Arrived(NamedTuple):
    source: int  # position in the inventory
    file: SourceFile
    reading: Reading


class _Delivery(NamedTuple):
    """The files of a source that are expected together: all of them, or one year's under `{year}`."""

    source: int
    path: str
    year: int | None


def _is_due(source: Source, found: set[int], inventory: Inventory, year: int) -> bool:
    """A source that fed the series before goes on, unless it says that it has ended."""
    has_ended = source.last_year is not None and year > source.last_year
    return bool(found & set(inventory.years)) and not has_ended and not READERS[source.kind].may_lag


def _check_contents(arrived: Sequence[Arrived], inventory: Inventory, year: int | None, findings: Findings) -> None:
    """A publisher's `{year}` file with nothing of what the year before had is another file under that name."""
    topics: dict[int, dict[int, set[str]]] = {}
    for number, file, reading in arrived:
        reader = READERS[reading.kind]
        if inventory.sources[number].is_yearly and reader.gives_activity and not reader.is_own:
            found = {trees.topic(*pair) for pair in reading.rows.select("activity", "item").unique().iter_rows()}
            topics.setdefault(number, {}).setdefault(file.source.year or 0, set()).update(found)
    for number, by_year in topics.items():
        for before, after in pairwise(sorted(by_year)):
            if by_year[before].isdisjoint(by_year[after]):
                findings.add(
                    "source_holds_other_things" if after == year else "source_changes_subject",
                    inventory.sources[number].path.replace(YEAR_IN_PATH, str(after)),
                    year=after,
                    before=before,
                    subject=some(sorted(by_year[before])),
                    what=some(sorted(by_year[after])),
                )


def _is_form(file: SourceFile) -> bool:
    """Only the form has a column that says where each figure is found."""
    layout = READERS[file.source.kind].layout
    with archives.readable(file.path, file.member, file.name, layout.streamed) as path:
        return any(table.has("help") for table in tables(path, file.name, layout, file.source, Findings()))


def _check_form_years(arrived: Sequence[Arrived], inventory: Inventory, findings: Findings) -> None:
    """A form comes with its year filled in, so figures of another year are easily typed under it."""
    for _, file, reading in arrived:
        if reading.kind != "activity" or reading.rows.is_empty() or file.source.is_limited_to_years:
            continue
        years = set(reading.rows["year"].unique())
        not_deposits = reading.rows.filter(pl.col("activity") != "waste_disposal")
        is_landfill_history = not_deposits.is_empty() and len(years) > 1
        if years.isdisjoint(inventory.years) and not is_landfill_history and _is_form(file):
            findings.add(
                "form_of_other_years",
                file.name,
                found=some(sorted(set(not_deposits["year"]) or years)),
                years=some(inventory.years),
                effect=message("form_years_carried" if inventory.fill.years else "form_years_unused"),
            )


def check(arrived: Sequence[Arrived], inventory: Inventory, year: int | None, findings: Findings) -> None:
    """A `{year}` file must have its year. In a run for `year`, so must each source that fed the series before.

    A source that is set to other years cannot have it, so there another source of its kind will do.
    """
    _check_contents(arrived, inventory, year, findings)
    _check_form_years(arrived, inventory, findings)
    of_delivery: dict[_Delivery, set[int]] = {}
    of_kind: dict[str, set[int]] = {}
    for number, file, reading in arrived:
        if READERS[reading.kind].gives_activity:
            found = set(reading.rows["year"].unique())
            of_delivery.setdefault(_Delivery(number, file.source.path, file.source.year), set()).update(found)
            of_kind.setdefault(reading.kind, set()).update(found)
    for delivery, found in of_delivery.items():
        source = inventory.sources[delivery.source]
        if source.is_yearly:
            due, known = delivery.year, found
        elif year and _is_due(source, found, inventory, year):
            due, known = year, (of_kind[source.kind] if source.year or source.years else found)
        else:
            continue
        if due not in known:
            findings.add(
                "source_not_arrived", delivery.path, kind=source.kind, year=due, years=some(sorted(found)[-3:])
            )


def stop_without_activity(inventory: Inventory, found: Sequence[int], findings: Findings) -> None:
    """`found` are the years that the sources do have."""
    if not findings.failed:
        wanted = some(inventory.territories) or message("every_territory")
        findings.add("no_activity", FILE_NAME, years=some(inventory.years), territories=wanted, found=some(found, 20))
    findings.stop_on_errors()
