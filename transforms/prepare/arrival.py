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
    """A `{year}` file must have its year. In a run for `year`, so must each source that fed the series before."""
    years: dict[tuple[int, str], set[int]] = {}
    wanted: dict[tuple[int, str], int] = {}
    for number, file, reading in arrived:
        source, key = inventory.sources[number], (number, file.source.path)
        if not READERS[source.kind].gives_activity:
            continue
        years.setdefault(key, set()).update(reading.rows["year"].unique())
        if source.is_yearly and file.source.year:
            wanted[key] = file.source.year
        elif year and not source.year and source.takes(year) and source.kind not in _MAY_LAG:
            wanted[key] = year
    for (number, path), due in wanted.items():
        source, found = inventory.sources[number], years[number, path]
        if due not in found and (source.is_yearly or found & set(inventory.years)):
            message = (
                f"the {source.kind} source has not arrived for {due}: its last years are {some(sorted(found)[-3:])}. "
                "If it has ended, give it a `last_year`."
            )
            findings.error("source_not_arrived", message, path)
