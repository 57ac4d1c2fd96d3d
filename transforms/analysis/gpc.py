"""The table of the Global Protocol for Community-Scale inventories."""

from functools import cache

import polars as pl

from ingei.schemas import vocabulary
from ingei.schemas.inventory import Inventory, Notation
from ingei.transforms.analysis import completeness
from ingei.transforms.analysis.levels import PLACE, known_sum
from ingei.transforms.engine.accounting import BUNKER, GRID, OTHER_ATTRIBUTION

FRAMEWORKS = ("basic", "basic_plus", "territorial")


@cache
def references() -> pl.DataFrame:
    rows = pl.DataFrame(list(vocabulary.table("gpc", "gpc_ref").values()))
    return rows.select(
        "gpc_ref", pl.col("scope").cast(pl.Int32), *((pl.col(name) == "yes").alias(f"in_{name}") for name in FRAMEWORKS)
    )


def sums(rows: pl.DataFrame) -> pl.DataFrame:
    """The protocol also reports electricity, bunkers and both ends of moved waste, which an IPCC total leaves out."""
    reported = pl.col("reason").is_null() | pl.col("reason").is_in([GRID, BUNKER, OTHER_ATTRIBUTION])
    keys = ["territory_code", "year", "gpc_ref", "counterpart_code"]
    return (
        rows.filter(reported, pl.col("gpc_ref").is_not_null()).group_by(keys, maintain_order=True).agg(pl.sum("co2e_t"))
    )


def as_region(parts: pl.DataFrame, members: pl.Series) -> pl.DataFrame:
    """Waste that moves between two members stays inside the region: it is counted once, as treated within."""
    internal = pl.col("counterpart_code").is_in(members.implode()).fill_null(False)
    reference = pl.col("gpc_ref")
    kept = parts.filter(pl.col("territory_code").is_in(members.implode()), ~(internal & reference.str.ends_with(".3")))
    return kept.with_columns(gpc_ref=pl.when(internal).then(reference.str.replace(r"\.2$", ".1")).otherwise(reference))


def _concerns(notation: Notation) -> pl.Expr:
    """A key for a category also serves its subsector's first reference, if the category covers all that subsector."""
    subsectors: dict[str, list[str]] = {}
    for code, entry in vocabulary.categories().items():
        if entry.expected and entry.gpc:
            subsectors.setdefault(entry.gpc, []).append(code)
    covered = [
        name for name, codes in subsectors.items() if all(vocabulary.within(c, notation.category or "") for c in codes)
    ]
    return pl.col("gpc_ref").is_in([*covered, *(f"{name}.1" for name in covered), notation.gpc_ref or ""])


def table(parts: pl.DataFrame, places: pl.DataFrame, inventory: Inventory) -> dict[str, pl.DataFrame]:
    """For places of one level. `parts` has their codes."""
    keys = ["territory_code", "year", "gpc_ref"]
    values = parts.group_by(keys, maintain_order=True).agg(pl.sum("co2e_t"))
    rows = completeness.grid(places, inventory, references()).join(
        values, keys, "left", nulls_equal=True, maintain_order="left"
    )
    included = {f"{name}_co2e_t": pl.when(f"in_{name}").then("co2e_t") for name in FRAMEWORKS}
    totals = rows.with_columns(**included).group_by(*PLACE, "year", maintain_order=True).agg(map(known_sum, included))
    return {"gpc": completeness.with_keys(rows, inventory, _concerns), "gpc_totals": totals}
