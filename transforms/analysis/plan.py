"""What the analyses of every department, and then those of the whole inventory, must agree on."""

from typing import NamedTuple

import polars as pl

from ingei.schemas.inventory import Inventory
from ingei.schemas.tables.activity import Allocation, Coverage
from ingei.schemas.tables.table import DataFrame
from ingei.transforms.analysis.comparing import official
from ingei.transforms.analysis.coverage import by_subject, peers, years
from ingei.transforms.analysis.uncertainty import intervals, space
from ingei.transforms.analysis.uncertainty.monte_carlo import Sampler
from ingei.transforms.engine import accounting
from ingei.transforms.engine.model import Model


class Plan(NamedTuple):
    inventory: Inventory
    members: pl.DataFrame  # the inventory's territories
    base_year: int
    uncertainty: intervals.Setup
    coverage: pl.DataFrame  # see `by_subject.of_sources`
    coverage_gaps: pl.DataFrame  # see `years.coverage_gaps`
    uncovered: peers.Uncovered
    has_totals: bool  # whether the sources give any total to compare with
    with_own_totals: list[str]  # the municipalities among the areas of those totals

    @property
    def has_departments(self) -> bool:
        """Whether departments are a level of their own."""
        return self.members.height > 1 and not self.inventory.is_organisation


def _members(model: Model) -> pl.DataFrame:
    """With no `territories` set, a territory that only receives waste that it does not count is outside."""
    routed = accounting.route(model.grouping.series, model.inventory)
    if not model.inventory.territories:
        only_receives = pl.col("twin") & (pl.col("flow") == accounting.IMPORTED)
        routed = routed.filter(~only_receives)
    return model.places.join(routed, "territory_code", "semi", maintain_order="left")


def _base_year(model: Model) -> int:
    """The year that the inventory declares, or else its first with data."""
    inventory = model.inventory
    if inventory.base_year:
        return inventory.base_year.year
    return min(model.grouping.amounts["year"].unique(), default=inventory.years[0])


def of_model(
    model: Model, coverage: DataFrame[Coverage], allocation: DataFrame[Allocation], draws: int, seed: int
) -> Plan:
    """`draws` above zero adds a Monte Carlo analysis."""
    inventory, members, base_year = model.inventory, _members(model), _base_year(model)
    sampler = Sampler(model.formulas, draws, seed) if draws else None
    setup = intervals.Setup(space.of_model(model), inventory.years, inventory.years.index(base_year), sampler)
    covered = by_subject.of_model(model, coverage)
    compared = members.clear() if inventory.is_organisation else members  # facilities are not expected to be alike
    coverage_gaps, uncovered = years.coverage_gaps(model, covered), peers.uncovered(covered, compared)
    towns = allocation.filter(official.IS_MUNICIPAL)["territory_code"].unique().to_list()
    return Plan(
        inventory, members, base_year, setup, covered.rows, coverage_gaps, uncovered, not allocation.is_empty(), towns
    )
