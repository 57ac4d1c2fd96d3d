"""Comparing and extending activity rows whose units and parameters differ."""

import polars as pl

from ingei.schemas import units
from ingei.schemas.tables.domains import ROW_PARAMETERS
from ingei.transforms.frames import mapped
from ingei.transforms.harmonise.notes import FIRST_ROW


def in_base_units(rows: pl.DataFrame) -> pl.DataFrame:
    """`quantity` and `unit` in kg, m3, MJ and the like. The row's own unit moves to `given_unit`."""
    parsed = {text: units.parse(text) for text in rows["unit"].unique()}
    return rows.with_columns(
        quantity=pl.col("quantity") * mapped("unit", {text: unit.scale for text, unit in parsed.items()}, pl.Float64),
        given_unit="unit",
        unit=mapped("unit", {text: units.base_unit(unit.dimension) for text, unit in parsed.items()}),
    )


def people(rows: pl.DataFrame) -> pl.DataFrame:
    """Population by territory and year, with the first row that gives it."""
    counted = rows.filter(activity="population", second_estimate=False)
    return counted.group_by("territory_code", "year", maintain_order=True).agg(*FIRST_ROW, people=pl.sum("quantity"))


def parameter(column: str) -> pl.Expr:
    """The value that a row gives in this optional column, such as `coverage_pct`; else null."""
    entry = pl.element().struct
    return pl.col("row_parameters").list.eval(entry["value"].filter(entry["column"] == column)).list.first()


def with_parameter(rows: pl.DataFrame, column: str, value: pl.Expr) -> pl.DataFrame:
    """Give a parameter to the rows where `value` is not null, as if they had it in that optional column."""
    value = value.cast(pl.Float64)
    earlier = pl.col("row_parameters").fill_null(pl.lit([], ROW_PARAMETERS))
    spelt = pl.concat_str("parameters", pl.format(f"{column}={{}}", value), separator=";", ignore_nulls=True)
    listed = pl.concat_list(earlier, pl.struct(column=pl.lit(column), value=value))
    given = pl.when(value.is_not_null())
    return rows.with_columns(
        parameters=given.then(spelt).otherwise("parameters"),
        row_parameters=given.then(listed).otherwise("row_parameters"),
    )
