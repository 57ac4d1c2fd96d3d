"""The stage `merge`: from all the observations to the best figure for each of the inventory's places and years.

Own figures come first. Each is counted once, and its missing years are filled from its other editions. The inventory
takes those of its territories, and gives its landfills their history. What own figures leave open is then allocated
from the totals of the department and the country. The coverage says what, in the end, some source covers.
"""

from typing import NamedTuple

import polars as pl

from ingei.schemas.findings import Findings
from ingei.schemas.inventory import Inventory
from ingei.schemas.tables.activity import Allocation, Coverage, MergedActivity, Population, UnitEmissions
from ingei.schemas.tables.places import Territories
from ingei.schemas.tables.table import DataFrame
from ingei.transforms.harmonise import notes, residues, sanitation
from ingei.transforms.harmonise.conditions import COUNTS
from ingei.transforms.harmonise.observations import Harmonised
from ingei.transforms.merge import boundary, coverage, own, places
from ingei.transforms.merge.allocation import allocate
from ingei.transforms.merge.checks import in_order as checks
from ingei.transforms.merge.filling import history
from ingei.transforms.merge.overlaps import better
from ingei.transforms.selection import is_selected
from ingei.transforms.sources import arrival


class Merged(NamedTuple):
    activity: DataFrame[MergedActivity]
    territories: DataFrame[Territories]
    coverage: DataFrame[Coverage]
    allocation: DataFrame[Allocation]
    population: DataFrame[Population]


def _stop_without_activity(observations: pl.DataFrame, inventory: Inventory, findings: Findings) -> None:
    totals = observations.filter(pl.col("year").is_in(inventory.years), role="total")
    if totals.height:
        findings.add("only_totals", totals["source_file"][0])
    arrival.stop_without_activity(inventory, observations["year"].unique().sort().to_list(), findings)


def _population(inhabitants: pl.DataFrame, inventory: Inventory) -> DataFrame[Population]:
    ours = inhabitants.filter(COUNTS, is_selected(pl.col("territory_code"), inventory))
    return Population.shaped(ours.group_by("territory_code", "year", "item").agg(pl.sum("quantity")))


def merge(
    harmonised: Harmonised, unit_emissions: DataFrame[UnitEmissions], inventory: Inventory, findings: Findings
) -> Merged:
    """Raises InputError if no activity is left. Other errors stay in `findings`, so that more can join them."""
    municipalities = dict(harmonised.territories.select("territory_code", "listed_name").drop_nulls().iter_rows())
    observations = own.counted_once(harmonised.observations, inventory, findings)
    everywhere = own.figures(observations, municipalities, inventory, findings)
    inhabitants = everywhere.rows.filter(activity="population")

    rows = boundary.in_territories(everywhere.rows, inventory, findings)
    checks.of_given(rows, municipalities, unit_emissions, inventory, findings)
    rows = history.fill(rows, inhabitants, inventory, findings)
    rows = sanitation.apply_census(rows, harmonised.territories, inventory)
    rows = residues.relate_burning(rows)

    allocated = allocate.fill(rows, everywhere, observations, municipalities, unit_emissions, inventory, findings)
    rows = boundary.in_years(allocated.rows, inventory, findings, allocated.loads_used)
    rows = better.share_with_plants(rows, inventory, findings)
    if rows.is_empty():
        _stop_without_activity(observations, inventory, findings)
    checks.of_whole(rows, everywhere.rows["year"].unique(), inventory, findings)

    territories = places.of_inventory(rows, harmonised, inventory, findings)
    notes.address(findings, territories, inventory)
    return Merged(
        MergedActivity.shaped(rows),
        territories,
        coverage.of_inventory(rows, [*everywhere.coverage, *allocated.coverage], territories, inventory),
        allocated.accounts,
        _population(inhabitants, inventory),
    )
