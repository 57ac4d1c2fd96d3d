"""A file can be in its place and still lack the year that is wanted of it."""

from collections.abc import Sequence
from typing import NamedTuple

from ingei.schemas.findings import Findings
from ingei.schemas.inventory import Inventory
from ingei.schemas.text import some
from ingei.transforms.sources.read import READERS, Reading, SourceFile

_MAY_LAG = ("dane-value-added",)  # published two years late, and feeds indicators only


class Arrived(NamedTuple):
    source: int  # position in the inventory
    file: SourceFile
    reading: Reading


def check(arrived: Sequence[Arrived], inventory: Inventory, year: int | None, findings: Findings) -> None:
    """A `{year}` file must have its year. In a run for `year`, so must each source that fed the series before.

    A source that is set to other years cannot have it, so there another source of its kind will do.
    """
    years: dict[tuple[int, str, int | None], set[int]] = {}
    of_kind: dict[str, set[int]] = {}
    for number, file, reading in arrived:
        if READERS[reading.kind].gives_activity:
            found = set(reading.rows["year"].unique())
            years.setdefault((number, file.source.path, file.source.year), set()).update(found)
            of_kind.setdefault(reading.kind, set()).update(found)
    for (number, path, own_year), found in years.items():
        source = inventory.sources[number]
        if source.is_yearly:
            due, late = own_year, own_year not in found
        else:
            continues = year and year <= (source.last_year or year) and source.kind not in _MAY_LAG
            due, known = year, of_kind[source.kind] if source.year or source.years else found
            late = bool(continues and found & set(inventory.years) and year not in known)
        if late:
            message = (
                f"the {source.kind} source has not arrived for {due}: its last years are {some(sorted(found)[-3:])}. "
                "Add that year's file or rows or, if the source has ended, give it a `last_year`."
            )
            findings.error("source_not_arrived", message, path)
