"""Looking rows up in the table `unit_emissions`."""

from collections.abc import Sequence

import polars as pl

from ingei.schemas.tables.activity import UnitEmissions
from ingei.schemas.tables.table import DataFrame
from ingei.schemas.text import fold
from ingei.transforms.frames import mapped
from ingei.transforms.harmonise.conditions import DEPARTMENT
from ingei.transforms.harmonise.variants import ACTIVITY_TYPE
from ingei.transforms.selection import NOTHING

_KEYS = [*ACTIVITY_TYPE, "parameters", "year", "territory_code", "site"]
_BURNT_RESIDUE = r";?burnt_\w+=[^;]*"


def _as_listed(rows: pl.DataFrame, unit_emissions: DataFrame[UnitEmissions]) -> pl.DataFrame:
    """The table names a territory or a site only for the activities whose factors single it out."""

    def if_named(column: str, value: pl.Expr) -> pl.Expr:
        named = unit_emissions.select(pl.concat_str("activity", column, separator=" ").unique()).to_series()
        return pl.when(pl.concat_str("activity", value, separator=" ").is_in(named.implode())).then(value)

    folded = mapped("site", {site: fold(site) for site in rows["site"].drop_nulls()})
    places = (if_named("territory_code", code) for code in (pl.col("territory_code"), DEPARTMENT))
    rows = rows.with_columns(territory_code=pl.coalesce(places), site=if_named("site", folded))
    # A year between two editions burns a share of its residue that neither of them has, and is taken to burn none.
    listed, others = (rows.join(unit_emissions, _KEYS, how, nulls_equal=True) for how in ("semi", "anti"))
    unburnt = pl.col("parameters").str.replace_all(_BURNT_RESIDUE, "").replace("", None)
    return pl.concat([listed, others.with_columns(unburnt)])


def emitted(
    rows: pl.DataFrame, unit_emissions: DataFrame[UnitEmissions], keys: Sequence[str] = ACTIVITY_TYPE
) -> pl.DataFrame:
    """What one unit emits, for each value of `keys`. Its latest row, in its first territory, stands for the others."""
    emitting = rows.select(*dict.fromkeys([*keys, *_KEYS])).filter(pl.col("covers").ne_missing(NOTHING))
    latest = emitting.sort("year", "territory_code", descending=[True, False], maintain_order=True)
    samples = _as_listed(latest.unique(keys, keep="first"), unit_emissions)
    unlisted = samples.join(unit_emissions, _KEYS, "anti", nulls_equal=True)
    if unlisted.height:
        raise LookupError(f"unit_emissions lacks these rows; see harmonise/variants.py: {unlisted.rows()}")
    found = samples.join(unit_emissions, _KEYS, nulls_equal=True).drop_nulls("substance")
    return found.select(*keys, "emitted_category", "substance", "mass_t", "co2e_t", "counts")
