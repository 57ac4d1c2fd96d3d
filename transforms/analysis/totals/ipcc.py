"""Roll-ups along the IPCC tree."""

from functools import cache
from typing import NamedTuple

import numpy as np
import polars as pl

from ingei.schemas import vocabulary
from ingei.transforms.analysis import codes
from ingei.transforms.analysis.levels import PLACE, known_sum
from ingei.transforms.analysis.matrices import cross_sum, dense, product
from ingei.transforms.analysis.measures import CO2E, IS_REMOVAL, TOTAL, measures
from ingei.transforms.engine.decay import Floats

_TONNES = ("mass_t", "co2e_t", "removals_co2e_t")


def leaves(rows: pl.DataFrame) -> pl.DataFrame:
    """Sums by year, category and substance: of emission rows, or of other such sums."""
    groups = _with_leaf(with_removals(rows)).group_by(codes.with_year("leaf_index"), maintain_order=True)
    return groups.agg(pl.first("year", "category", "substance"), *map(known_sum, _TONNES)).drop("group")


def _with_leaf(rows: pl.DataFrame) -> pl.DataFrame:
    return rows if "leaf_index" in rows else rows.with_columns(leaf_index=codes.leaf())


def with_removals(rows: pl.DataFrame) -> pl.DataFrame:
    """Emission rows gain `removals_co2e_t`. Sums have it already, and it could no longer be told from their sign."""
    if "removals_co2e_t" in rows.columns:
        return rows
    return rows.with_columns(removals_co2e_t=pl.when(IS_REMOVAL).then("co2e_t").otherwise(0))


class _Tree(NamedTuple):
    lines: pl.DataFrame  # every category and substance that `totals` can have, in reporting order
    category_adds_to: np.ndarray  # categories by nodes, which are the total and then the categories
    substance_adds_to: np.ndarray  # substances by measures, which are CO2e and then the substances


@cache
def _tree() -> _Tree:
    categories, substances = list(vocabulary.categories()), vocabulary.substances()
    nodes, in_order = [TOTAL, *categories], measures()
    lines = [(node, measure) for node in nodes for measure in in_order]
    above = [[TOTAL, *vocabulary.ancestors(code)] for code in categories]
    within = [[name, CO2E] if vocabulary.is_ghg(name) else [name] for name in substances]
    return _Tree(
        pl.DataFrame(lines, ["category", "substance"], orient="row"),
        np.array([[node in own for node in nodes] for own in above]),
        np.array([[measure in own for measure in in_order] for own in within]),
    )


def roll_up(sums: pl.DataFrame) -> pl.DataFrame:
    """From emissions with the columns of `PLACE`, in order of place: each ancestor, and all gases as CO2e.

    The sums are a matrix of places and years by leaves, and the tree a matrix of leaves by lines.
    """
    sums, tree, substances = _with_leaf(with_removals(sums)), _tree(), vocabulary.substances()
    place = "place_index" if "place_index" in sums else codes.place()
    groups, group = dense(sums.select(codes.with_year(place)).to_series().to_numpy())
    row_of_group = np.zeros(len(groups), np.uint32)
    row_of_group[group] = np.arange(sums.height)
    used_leaves, leaf = dense(sums["leaf_index"].to_numpy())
    category, substance = np.divmod(used_leaves, len(substances))
    to_nodes, to_measures = tree.category_adds_to[category], tree.substance_adds_to[substance]
    is_used = to_nodes.T.astype(float) @ to_measures > 0
    used_lines, (node, measure) = np.flatnonzero(is_used), np.nonzero(is_used)
    leaves_by_lines = to_nodes[:, node] & to_measures[:, measure]

    def added(values: pl.Series) -> Floats:
        """Groups by lines. Most columns have values in few leaves, so only those are multiplied."""
        weights = values.cast(pl.Float64).fill_null(0).to_numpy()
        by_leaf = cross_sum(group, leaf, weights, (len(groups), len(used_leaves)))
        filled = by_leaf.any(axis=0)
        reached = leaves_by_lines[filled].any(axis=0)
        found = np.zeros((len(by_leaf), len(used_lines)))
        found[:, reached] = product(by_leaf[:, filled], leaves_by_lines[np.ix_(filled, reached)].astype(float))
        return found

    present = added(sums["mass_t"].is_not_null()) > 0
    cells = np.flatnonzero(present)
    row, line = (index.astype(np.uint32) for index in np.divmod(cells, max(len(used_lines), 1)))
    places = sums.select(*PLACE, "year")[row_of_group[row]]
    is_gas = pl.col("substance").is_in([CO2E, *vocabulary.substances("ghg")])
    lines = tree.lines[used_lines].with_columns(is_gas=is_gas, has_mass=pl.col("substance") != CO2E)
    tonnes = {name: pl.Series(added(sums[name]).take(cells)) for name in _TONNES}
    found = places.hstack(lines[line]).with_columns(
        mass_t=pl.when("has_mass").then(tonnes["mass_t"]),
        co2e_t=pl.when("is_gas").then(tonnes["co2e_t"]),
        removals_co2e_t=pl.when("is_gas").then(tonnes["removals_co2e_t"]),
    )
    return found.drop("is_gas", "has_mass")
