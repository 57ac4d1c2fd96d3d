"""The steps between reading and calculating, in their order."""

from collections.abc import Sequence
from typing import NamedTuple

import polars as pl

from ingei.schemas.columns import TABLES
from ingei.schemas.findings import Findings
from ingei.schemas.inventory import FILE_NAME, Inventory
from ingei.schemas.messages import message
from ingei.schemas.text import some
from ingei.transforms.harmonise import defaults, notes, places, residues, sanitation
from ingei.transforms.harmonise.conditions import COUNTS
from ingei.transforms.merge import coverage, groundwork
from ingei.transforms.merge.allocation import allocate
from ingei.transforms.merge.checks import checks
from ingei.transforms.merge.filling import history
from ingei.transforms.merge.groundwork import Groundwork
from ingei.transforms.merge.overlaps import better
from ingei.transforms.merge.probing import PerUnit, Probe
from ingei.transforms.selection import is_selected
from ingei.transforms.sources.across import sites
from ingei.transforms.sources.read import READERS, Reading


class Prepared(NamedTuple):
    activity: pl.DataFrame
    places: pl.DataFrame
    covered: pl.DataFrame  # `coverage.COLUMNS`: each territory, year and subject that a source speaks for
    population: pl.DataFrame  # territory_code, year, item, quantity: of every year read, for projections
    references: pl.DataFrame  # `results.REFERENCES`: what became of each total among the sources


def _stop_without_activity(inventory: Inventory, found: Sequence[int], findings: Findings) -> None:
    if not findings.failed:
        wanted = some(inventory.territories) or message("every_territory")
        findings.add("no_activity", FILE_NAME, years=some(inventory.years), territories=wanted, found=some(found, 20))
    findings.stop_on_errors()


def _require_activity(rows: pl.DataFrame, ground: Groundwork, inventory: Inventory, findings: Findings) -> None:
    if rows.is_empty():
        totals = ground.described.filter(pl.col("year").is_in(inventory.years), role="total")
        if totals.height:
            findings.add("only_totals", totals["source_file"][0])
        _stop_without_activity(inventory, ground.described["year"].unique().sort().to_list(), findings)


def assemble(
    readings: Sequence[Reading], inventory: Inventory, findings: Findings, per_unit: PerUnit | None = None
) -> Prepared:
    """Raises InputError if no activity is left. Other errors stay in `findings`, so that more can join them."""
    readings = [reading for reading in sites.located(readings, findings) if reading.rows.height]
    if not any(READERS[reading.kind].gives_activity for reading in readings):
        _stop_without_activity(inventory, [], findings)
    normals = [reading.rows for reading in readings if READERS[reading.kind].gives == "climate"]
    ground, probe = groundwork.lay(readings, inventory, findings), Probe(per_unit, inventory)
    inhabitants = ground.own.filter(activity="population")

    rows = defaults.in_territories(ground.own, inventory, findings)
    checks.of_given(rows, ground.register, probe, inventory, findings)

    rows = history.fill(rows, inhabitants, inventory, findings)
    rows = sanitation.apply_census(rows, ground.described, inventory)
    rows = residues.relate_burning(rows)
    allocation = allocate.fill(rows, ground, probe, inventory, findings)
    rows = defaults.in_years(allocation.rows, inventory, findings, allocation.loads_used)
    rows = better.share_with_plants(rows, inventory, findings)

    _require_activity(rows, ground, inventory, findings)
    checks.of_whole(rows, ground.own["year"].unique(), inventory, findings)
    located = places.with_climates(rows, normals, ground.register, inventory, findings)
    notes.address(findings, located, inventory)

    stored = [name for name in TABLES["activity"].columns if name in rows]
    covered = coverage.of_inventory(rows, [*ground.absences, *allocation.covered], located, inventory)
    ours = inhabitants.filter(COUNTS, is_selected(pl.col("territory_code"), inventory))
    population = ours.select("territory_code", "year", "item", "quantity")
    return Prepared(rows.select(*stored, "row_parameters"), located, covered, population, allocation.references)
