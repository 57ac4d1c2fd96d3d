"""What adds most to the variance of each of the inventory's totals, by Approach 1."""

from collections.abc import Iterator
from typing import NamedTuple

from ingei.schemas.tables.table import DataFrame
from ingei.schemas.tables.trends import Contributors
from ingei.transforms.analysis.uncertainty import propagation
from ingei.transforms.analysis.uncertainty.intervals import Setup, Sums
from ingei.transforms.analysis.uncertainty.space import Space

MOST_LISTED = 10


class _Contributor(NamedTuple):
    kind: str
    name: str
    factor_id: str | None
    variance: float


def _contributors(sums: Sums, measure: str, space: Space, year_index: int) -> Iterator[_Contributor]:
    of_total = sums.nodes[measure].whole[0, year_index]
    raising, lowering = propagation.effects(of_total, space)
    variances = (raising**2 + lowering**2) / 2
    for factor, variance in zip(space.factors, variances.tolist(), strict=True):
        if variance:
            yield _Contributor("factor", factor.title, factor.factor_id, variance)
    for (own_measure, activity), by_year in sorted(sums.activities.items()):
        if own_measure == measure and by_year[year_index]:
            yield _Contributor("activity", activity, None, float(by_year[year_index]))


def table(sums: Sums, setup: Setup) -> DataFrame[Contributors]:
    rows = []
    for measure, space in setup.spaces.items():
        if measure not in sums.nodes:
            continue
        for index, year in enumerate(setup.years):
            ranked = sorted(_contributors(sums, measure, space, index), key=lambda each: -each.variance)
            whole = sum(each.variance for each in ranked)
            for each in ranked[:MOST_LISTED]:
                rows.append((year, measure, each.kind, each.name, each.factor_id, each.variance / whole * 100))
    return Contributors.from_rows(rows)
