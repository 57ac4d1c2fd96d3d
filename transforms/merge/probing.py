"""What a kind of row emits. Only the engine knows, so the pipeline lends this step a way to ask."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import polars as pl

from ingei.schemas.inventory import Inventory
from ingei.transforms.harmonise import climate

# Given activity rows with a `sample` number, and their places: `sample`, `category`, `substance`, `mass_t`, `co2e_t`
# for one unit of each, and whether that `counts` or is a memo item.
PerUnit = Callable[[pl.DataFrame, pl.DataFrame], pl.DataFrame]
THING = ["activity", "item", "category", "technology", "unit", "covers"]
_EMITTED = {
    "emitted_category": pl.String(),
    "substance": pl.String(),
    "mass_t": pl.Float64(),
    "co2e_t": pl.Float64(),
    "counts": pl.Boolean(),
}


@dataclass
class Probe:
    per_unit: PerUnit | None
    inventory: Inventory

    def __call__(self, rows: pl.DataFrame, keys: Sequence[str] = THING) -> pl.DataFrame:
        """What one unit of each distinct value of `keys` emits, judged by the latest row of it."""
        if self.per_unit is None or rows.is_empty():
            return rows.select(keys).clear().with_columns(pl.lit(None, x).alias(name) for name, x in _EMITTED.items())
        latest = rows.sort("year", "territory_code", descending=[True, False], maintain_order=True)
        samples = latest.unique(keys, keep="first", maintain_order=True).with_row_index("sample")
        samples = samples.with_columns(
            pl.col("sample").cast(pl.Int32), quantity=1.0, site_territory_code=pl.lit(None, pl.String)
        )
        code = pl.col("territory_code")
        places = samples.select(code.unique()).with_columns(territory_name=code, department_code=code.str.head(2))
        emitted = self.per_unit(samples, climate.assign(places, None, self.inventory))
        summed = emitted.group_by(
            pl.col("sample").cast(pl.Int32), "substance", "counts", emitted_category="category"
        ).agg(pl.sum("mass_t", "co2e_t"))
        return samples.select("sample", *keys).join(summed, "sample").select(*keys, *_EMITTED)
