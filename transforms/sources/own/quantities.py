"""From the units that a file gives to those that are stored."""

import polars as pl

from ingei.schemas import units, vocabulary


def converted(rows: pl.DataFrame, unit: pl.Expr) -> pl.DataFrame:
    """The rows that have a `scale`, times it and in `unit`. What the file said stays beside them."""
    changes = pl.col("scale").is_not_null()
    for name, dtype in (("source_quantity", pl.Float64), ("source_unit", pl.String)):
        if name not in rows:
            rows = rows.with_columns(pl.lit(None, dtype).alias(name))
    return rows.with_columns(
        source_quantity=pl.coalesce("source_quantity", pl.when(changes).then("quantity")),
        source_unit=pl.coalesce("source_unit", pl.when(changes).then("unit")),
        quantity=pl.col("quantity") * pl.col("scale").fill_null(1),
        unit=pl.when(changes).then(unit).otherwise("unit"),
    ).drop("scale")


def in_stored_units(rows: pl.DataFrame) -> pl.DataFrame:
    """Electricity in kWh, and so on."""
    changes = []
    for activity, unit in rows.select("activity", "unit").drop_nulls().unique().iter_rows():
        stored = vocabulary.activities()[activity].unit
        if stored and stored != unit:
            changes.append((activity, unit, stored, units.parse(unit).scale / units.parse(stored).scale))
    if not changes:
        return rows
    scales = pl.DataFrame(changes, ["activity", "unit", "stored", "scale"], orient="row")
    scaled = rows.join(scales, ["activity", "unit"], "left", maintain_order="left")
    return converted(scaled, pl.col("stored")).drop("stored")
