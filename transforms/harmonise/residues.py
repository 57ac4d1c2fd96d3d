"""Residue that is burnt does not return to the soil, so a crop's production must know of its burning."""

import polars as pl

from ingei.transforms.frames import look_up
from ingei.transforms.harmonise.amounts import in_base_units, with_parameter
from ingei.transforms.harmonise.conditions import COUNTS

_CROP = ["territory_code", "year", "item"]
KG_PER_T = 1000


def _by_crop(rows: pl.DataFrame, prefix: str) -> pl.DataFrame:
    """The hectares and the tonnes of each crop, which are null where no row is in that measure."""
    quantity, unit = pl.col("quantity"), pl.col("unit")
    sums = {"ha": quantity.filter(unit == "ha").sum(), "t": quantity.filter(unit == "kg").sum() / KG_PER_T}
    named = {f"{prefix}_{name}": pl.when(value > 0).then(value) for name, value in sums.items()}
    return in_base_units(rows).group_by(_CROP).agg(**named)


def relate_burning(rows: pl.DataFrame) -> pl.DataFrame:
    """Give `crop_production` rows what is burnt of their crop for each tonne, or hectare, of its harvest."""
    gives_gases = COUNTS & pl.col("covers").ne_missing("pollutants")
    burning = rows.filter(pl.col("activity") == "crop_burning", gives_gases)
    is_harvest = (pl.col("activity") == "crop_production") & gives_gases
    harvests = rows.filter(is_harvest).join(burning, _CROP, "semi") if burning.height else burning
    if harvests.is_empty():
        return rows
    crops = _by_crop(harvests, "grown").join(_by_crop(burning, "burnt"), _CROP)
    measures = in_base_units(harvests.unique("unit")).select(unit="given_unit", in_area=pl.col("unit") == "ha")
    related = look_up(look_up(rows, crops, _CROP), measures, ["unit"])
    # Tonnes and hectares cannot be weighed against each other here: where a crop has both, the tonnes take it all.
    takes = {"t": ~pl.col("in_area"), "ha": pl.col("in_area") & pl.col("grown_t").is_null()}
    for grown, applies in takes.items():
        for burnt in ("ha", "t"):
            ratio = pl.col(f"burnt_{burnt}") / pl.col(f"grown_{grown}")
            related = with_parameter(related, f"burnt_{burnt}_per_{grown}", pl.when(is_harvest, applies).then(ratio))
    return related.select(rows.columns)
