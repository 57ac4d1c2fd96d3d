"""Emissions that a file gives directly, as mass or as CO2e."""

from functools import cache

import polars as pl

from ingei import data
from ingei.schemas import units
from ingei.schemas.findings import Findings
from ingei.transforms.sources.own.quantities import converted
from ingei.transforms.sources.own.words import REPORTED
from ingei.transforms.tabular.values.words import own_word

MIXED = "co2e"  # the item for several gases that were published only as their sum


@cache
def _potentials() -> dict[tuple[str, str], float]:
    """By GWP set and item."""
    rows = [row for row in data.rows("gwp.csv") if not row["origin"]]
    return {(row["gwp_set"], own_word(row["substance"])): float(row["value"]) for row in rows}


def potential(gwp_set: str, item: str) -> float | None:
    return _potentials().get((gwp_set, item))


def _tonnes_per_unit(item: str, unit: str, gwp_set: str | None) -> float | None:
    """None where that takes a warming potential which is not known."""
    parsed = units.parse(unit)
    tonnes = parsed.scale / units.parse("t").scale
    if item == MIXED:
        return tonnes if gwp_set else None
    if parsed.label != "CO2e" or item == "co2":
        return tonnes
    weight = potential(gwp_set or "", item)
    return tonnes / weight if weight else None


def as_mass(rows: pl.DataFrame, file: str, findings: Findings) -> pl.DataFrame:
    """Reported emissions in tonnes of their gas, so that the inventory can weigh them with its own GWP set.

    `gwp_set` is the file's. It stays only on the CO2e of several gases, which cannot be turned back into mass.
    """
    is_reported = pl.col("activity") == REPORTED
    keys = ["activity", "item", "unit", "gwp_set"]
    kinds = rows.filter(is_reported).drop_nulls(["item", "unit"]).group_by(keys, maintain_order=True)
    scales = []
    for activity, item, unit, gwp_set, row in kinds.agg(pl.min("source_row")).iter_rows():
        scale = _tonnes_per_unit(item, unit, gwp_set)
        if scale is None and gwp_set is None:
            findings.add("own_co2e_without_gwp", file, row)
        elif scale is None:
            findings.add("own_co2e_of_other_substance", file, row, name=item, gwp_set=gwp_set)
        elif unit != "t":
            scales.append((activity, item, unit, gwp_set, scale))
    schema = {**dict.fromkeys(keys, pl.String), "scale": pl.Float64}
    scaled = rows.join(
        pl.DataFrame(scales, schema, orient="row"), keys, "left", nulls_equal=True, maintain_order="left"
    )
    return converted(scaled, pl.lit("t")).with_columns(
        gwp_set=pl.when(is_reported & (pl.col("item") == MIXED)).then("gwp_set")
    )
