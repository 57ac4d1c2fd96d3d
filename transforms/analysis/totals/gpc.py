"""The table of the Global Protocol for Community-Scale inventories."""

from functools import cache

import polars as pl

from ingei.schemas import vocabulary
from ingei.schemas.inventory import Inventory, Notation
from ingei.transforms.analysis.coverage import completeness
from ingei.transforms.analysis.levels import PLACE, known_sum
from ingei.transforms.engine.accounting import BESIDE_TOTAL

FRAMEWORKS = ("basic", "basic_plus", "territorial")
# The protocol also reports electricity, bunkers and both ends of moved waste, which an IPCC total leaves out.
_COUNTS = pl.col("reason").is_null() | pl.col("reason").is_in(BESIDE_TOTAL)
IS_REPORTED = _COUNTS & pl.col("gpc_ref").is_not_null()


@cache
def references() -> pl.DataFrame:
    """Every reference, with its scope and the totals that it is part of."""
    rows = pl.DataFrame(list(vocabulary.table("gpc", "gpc_ref").values()))
    part_of = {f"in_{name}": pl.col(name) == "yes" for name in FRAMEWORKS}
    return rows.select("gpc_ref", pl.col("scope").cast(pl.Int32), **part_of)


def sums(rows: pl.DataFrame) -> pl.DataFrame:
    """From counted and memo rows together."""
    keys = ["territory_code", "year", "gpc_ref", "counterpart_code"]
    reported = rows.select(*keys, "reason", "co2e_t").filter(IS_REPORTED)
    return reported.group_by(keys, maintain_order=True).agg(pl.sum("co2e_t"))


def _is_among(column: str, members: pl.Series) -> pl.Expr:
    return pl.col(column).is_in(members.to_list()).fill_null(False)


def of_region(parts: pl.DataFrame, members: pl.Series) -> pl.DataFrame:
    """Waste that moves between two members stays inside the region: it is counted once, as treated within."""
    reference = pl.col("gpc_ref")
    is_internal = _is_among("counterpart_code", members)
    is_received = reference.str.ends_with(".3")
    as_treated_within = reference.str.replace(r"\.2$", ".1")
    kept = parts.filter(_is_among("territory_code", members), ~(is_internal & is_received))
    return kept.with_columns(gpc_ref=pl.when(is_internal).then(as_treated_within).otherwise(reference))


def _concerns(notation: Notation) -> pl.Expr:
    """A key for a category also serves its subsector's first reference, if the category covers all that subsector."""
    subsectors: dict[str, list[str]] = {}
    for code, entry in vocabulary.categories().items():
        if entry.expected and entry.gpc:
            subsectors.setdefault(entry.gpc, []).append(code)
    concerned = [notation.gpc_ref or ""]
    for subsector, codes in subsectors.items():
        if all(vocabulary.within(code, notation.category or "") for code in codes):
            concerned += [subsector, f"{subsector}.1"]
    return pl.col("gpc_ref").is_in(concerned)


def table(parts: pl.DataFrame, places: pl.DataFrame, inventory: Inventory) -> dict[str, pl.DataFrame]:
    """`gpc` and `gpc_totals` for places of one level. `parts` has their codes."""
    keys = ["territory_code", "year", "gpc_ref"]
    values = parts.group_by(keys, maintain_order=True).agg(pl.sum("co2e_t"))
    rows = completeness.grid(places, inventory, references())
    rows = rows.join(values, keys, "left", nulls_equal=True, maintain_order="left")
    included = {f"{name}_co2e_t": pl.when(f"in_{name}").then("co2e_t") for name in FRAMEWORKS}
    totals = rows.with_columns(**included).group_by(*PLACE, "year", maintain_order=True).agg(map(known_sum, included))
    return {"gpc": completeness.with_keys(rows, inventory, _concerns), "gpc_totals": totals}
