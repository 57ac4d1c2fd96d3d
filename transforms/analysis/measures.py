"""What the analyses measure: all greenhouse gases together as CO2e, and each air pollutant by its mass."""

import polars as pl

from ingei.schemas import vocabulary

CO2E = "CO2e"  # all gases together; in an emission row, a mix that was reported as CO2e
TOTAL = "total"  # stands for a category
# Of a row of `totals`: whether it is CO2e or a pollutant, and not one gas, which CO2e already holds.
IS_MEASURE = (pl.col("substance") == CO2E) | ~pl.col("substance").is_in(vocabulary.substances("ghg"))

# Of an emission row, or of a line of the model: both have `gwp`, which only a greenhouse gas fills.
MEASURE = pl.when(pl.col("gwp").is_not_null()).then(pl.lit(CO2E)).otherwise("substance").alias("measure")
# The same, of a stored row or a sum, which have no `gwp`.
STORED_MEASURE = pl.when(pl.col("co2e_t").is_not_null()).then(pl.lit(CO2E)).otherwise("substance").alias("measure")
# Of any row with `co2e_t` and `mass_t`: its tonnes in its own measure.
TONNES = pl.coalesce("co2e_t", "mass_t")

REMOVING_CATEGORIES = ("3.B", "3.D")  # land, and harvested wood
REMOVES = pl.col("category").str.head(3).is_in(REMOVING_CATEGORIES)
# Whether an emission row is carbon that land takes up. Recovered methane is negative too, but only emits less.
IS_REMOVAL = (pl.col("mass_t") < 0) & REMOVES


def measures() -> list[str]:
    """In reporting order. The single gases among them are measures only in `totals`."""
    return list(dict.fromkeys([CO2E, *vocabulary.substances()]))
