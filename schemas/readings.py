"""What a reader hands on: activity rows whose territory may still be a name."""

from collections.abc import Mapping
from functools import cache

import pandera.polars as pa
import polars as pl

from ingei.schemas import tables
from ingei.schemas.columns import NOT_READ, TABLES

ROW_PARAMETERS = pl.List(pl.Struct({"column": pl.String(), "value": pl.Float64()}))
# Columns that live only until territories are resolved and overlaps checked.
_PASSING = {
    "territory_name": pl.String(),
    "department": pl.String(),  # two-digit code
    "months": pl.Int32(),  # bit m - 1 is set for month m; null is the whole year
    "area": pl.String(),  # the part of the territory that an export covers; null is all of it
    "row_parameters": ROW_PARAMETERS,  # the values that `parameters` spells out for people
    "role": pl.String(),  # total, proxy or split; null is the territory's own activity
    "gwp_set": pl.String(),  # of an emission given as the CO2e of several gases
    "edition": pl.String(),  # of IDEAM's inventory, such as 1990-2024
    "of_removals": pl.Boolean(),  # from a column of removals, which says so also of a zero
    "is_whole_inventory": pl.Boolean(),  # of a municipal estimate: its file is no extract of a few categories
    "lone_total": pl.Boolean(),  # a total with no code, kept because no part of it stands under the same name
}
TYPES: Mapping[str, pl.DataType] = {
    **tables.dtypes(name for name in TABLES["activity"].columns if name not in NOT_READ),
    **_PASSING,
}


@cache
def _schema() -> pa.DataFrameSchema:
    return tables.schema_like("activity", TYPES, may_be_null=["territory_code"])


def conform(frame: pl.DataFrame) -> pl.DataFrame:
    shaped = tables.shape(frame, TYPES).with_columns(pl.col("estimated", "second_estimate").fill_null(False))
    return _schema().validate(shaped)
