"""The tables `uncertainty` and `trend`, by both approaches: for territories, departments and the whole."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import NamedTuple

import numpy as np
import polars as pl

from ingei.transforms.analysis.levels import DEPARTMENT, INVENTORY, TERRITORY
from ingei.transforms.analysis.matrices import position
from ingei.transforms.analysis.measures import MEASURE, TOTAL, measures
from ingei.transforms.analysis.uncertainty import monte_carlo, propagation, trend_sums
from ingei.transforms.analysis.uncertainty.monte_carlo import Drawing, Sampler
from ingei.transforms.analysis.uncertainty.rows import Drawn, Group, tabulate
from ingei.transforms.analysis.uncertainty.space import Space
from ingei.transforms.analysis.uncertainty.trend_sums import TrendSums
from ingei.transforms.engine.decay import Floats, Histories


class Setup(NamedTuple):
    spaces: Mapping[str, Space]
    years: Sequence[int]
    base: int  # index of the year that trends start from
    sampler: Sampler | None


@dataclass
class Sums:
    """What adds up over territories, by measure."""

    nodes: dict[str, TrendSums[Floats]] = field(default_factory=dict)  # node, year, Approach 1 vector
    leaves: dict[str, TrendSums[Floats]] = field(default_factory=dict)  # category, year, draw
    activities: dict[tuple[str, str], Floats] = field(default_factory=dict)  # by measure and activity

    def add(self, other: "Sums") -> None:
        for own, others in ((self.nodes, other.nodes), (self.leaves, other.leaves)):
            for measure, sums in others.items():
                own[measure] = trend_sums.added(own[measure], sums) if measure in own else sums
        for key, variances in other.activities.items():
            self.activities[key] = self.activities.get(key, 0) + variances


def _views(rows: pl.DataFrame, left_out: pl.DataFrame, setup: Setup) -> list[pl.DataFrame]:
    """The rows alone if nothing is left out, and else one frame for each of the three `TrendSums`.

    On the base side, a row of the base year stands once for each later year, with that year's `year_index`.
    """
    if left_out.is_empty():
        return [rows]
    keys, index = ["row", "year_index"], {year: number for number, year in enumerate(setup.years)}
    excluded = left_out.select("row", year_index=pl.col("year").replace_strict(index, return_dtype=pl.Int32))
    numbered, is_later = rows.with_row_index("row"), pl.col("year_index") > setup.base
    later_years = pl.DataFrame({"year_index": list(index.values())}, {"year_index": pl.Int32}).filter(is_later)
    of_base_year = numbered.filter(year_index=setup.base).drop("year_index")
    both = (numbered.filter(is_later), later_years.join(of_base_year, how="cross", maintain_order="left_right"))
    return [rows, *(side.join(excluded, keys, "anti", maintain_order="left") for side in both)]


def _as_trend_sums(of_views: Sequence[Floats], setup: Setup) -> TrendSums[Floats]:
    return trend_sums.all_compared(of_views[0], setup.base) if len(of_views) == 1 else TrendSums(*of_views)


def _drawn(draws: TrendSums[Floats]) -> Drawn:
    return Drawn(monte_carlo.interval(draws.whole), monte_carlo.interval(monte_carlo.ratio(draws.base, draws.later)))


def _draw_territories(drawings: Sequence[Drawing], places: int, setup: Setup) -> dict[str, Drawn]:
    by_measure: dict[str, list[Drawn]] = {}
    for place in range(places):
        totals = [drawing.of_territory(place) for drawing in drawings]
        for measure in totals[0]:
            draws = _as_trend_sums([of_view[measure] for of_view in totals], setup)
            by_measure.setdefault(measure, []).append(_drawn(draws))
    return {measure: Drawn.stacked(drawn) for measure, drawn in by_measure.items()}


def _by_measure(rows: pl.DataFrame) -> dict[str, pl.DataFrame]:
    names = measures()
    return {names[frame["measure_index"][0]]: frame for frame in rows.partition_by("measure_index")}


def of_territories(
    counted: pl.DataFrame, left_out: pl.DataFrame, histories: Histories, setup: Setup
) -> tuple[dict[str, pl.DataFrame], Sums]:
    """`left_out` has each `row` of `counted`, by position, that the trend to a `year` must not use."""
    rows, years, sums = propagation.with_errors(counted, histories, setup.years), len(setup.years), Sums()
    codes = counted["territory_code"].filter(counted["place_index"].is_first_distinct()).to_list()
    if setup.sampler:
        rows = rows.hstack(counted.select("territory_code", "category", MEASURE))
    views = _views(rows, left_out, setup)
    split = [_by_measure(view) for view in views]
    spaces = {measure: space for measure, space in setup.spaces.items() if measure in split[0]}
    drawn: dict[str, Drawn] = {}
    if setup.sampler:
        drawings = [Drawing(view, spaces, setup.sampler, histories, years) for view in views]
        drawn = _draw_territories(drawings, len(codes), setup)
        sums.leaves = {name: _as_trend_sums([each.leaves[name] for each in drawings], setup) for name in spaces}

    def groups() -> Iterator[Group]:
        for measure, space in spaces.items():
            found = [propagation.vectors(view.get(measure, rows.clear()), space, len(codes), years) for view in split]
            sums.nodes[measure] = _as_trend_sums([each.nodes for each in found], setup)
            sums.activities |= {(measure, name): variance for name, variance in found[0].activities.items()}
            vectors = _as_trend_sums([each.territories for each in found], setup)
            yield Group(TERRITORY, measure, codes, [TOTAL] * len(codes), vectors, drawn.get(measure))

    return tabulate(groups(), setup.spaces, setup.years, setup.base), sums


def _sum_of(inside: np.ndarray, leaves: Floats) -> Floats:
    return leaves[inside].sum(axis=0)


def _drawn_nodes(leaves: TrendSums[Floats], membership: Floats) -> Drawn:
    """A node at a time, to hold few draws at once."""
    masks = membership.T.astype(bool)
    return Drawn.stacked([_drawn(leaves.map(partial(_sum_of, inside))) for inside in masks])


def of_department(sums: Sums, setup: Setup, code: str) -> dict[str, pl.DataFrame]:
    def groups() -> Iterator[Group]:
        for measure, space in setup.spaces.items():
            if measure in sums.nodes:
                drawn = _drawn_nodes(sums.leaves[measure], space.membership[:, :1]) if setup.sampler else None
                total = sums.nodes[measure].map(lambda nodes: nodes[:1])
                yield Group(DEPARTMENT, measure, [code], [TOTAL], total, drawn)

    return tabulate(groups(), setup.spaces, setup.years, setup.base)


def by_measure(found: Sequence[Mapping[str, pl.DataFrame]], setup: Setup) -> dict[str, pl.DataFrame]:
    """The tables of a department's territories, and its own, as one: each measure's territories, and then their sum."""
    order = (position("substance", setup.spaces), pl.col("level") != TERRITORY, "approach")
    return {name: pl.concat(each[name] for each in found).sort(order, maintain_order=True) for name in found[0]}


def of_inventory(sums: Sums, setup: Setup) -> dict[str, pl.DataFrame]:
    def groups() -> Iterator[Group]:
        for measure, space in setup.spaces.items():
            if measure in sums.nodes:
                drawn = _drawn_nodes(sums.leaves[measure], space.membership) if setup.sampler else None
                yield Group(INVENTORY, measure, [None] * len(space.nodes), space.nodes, sums.nodes[measure], drawn)

    return tabulate(groups(), setup.spaces, setup.years, setup.base)
