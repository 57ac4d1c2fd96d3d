"""A class under zero in a row of ICA's that adds up: animals were moved between classes, and the herd is right."""

from collections.abc import Mapping

import polars as pl

from ingei.transforms.sources.parts import common
from ingei.transforms.tabular.checks import slips
from ingei.transforms.tabular.table import Table


def without_negatives(table: Table, values: pl.DataFrame, classes: Mapping[str, int], total: str) -> pl.DataFrame:
    """Such a class becomes 0, and the others shrink in proportion, so that they still add up to `total`."""
    has_negative = values.select(classes.keys()).min_horizontal().fill_null(0) < 0
    if not has_negative.any():
        return values
    checked = slips.compared(table, values, list(classes), total, total)
    is_mended = has_negative & ~checked["differs"] & (checked["total"] >= 0).fill_null(False)
    codes = common.place(table)["territory_code"]
    for index in is_mended.arg_true():
        value, name = min((values[name][index] or 0, name) for name in classes)
        figures = {"column": table.label(classes[name]), "value": value, "total": values[total][index]}
        table.findings.add("negative_class", table.file, table.rows["row"][index], codes[index], **figures)
    kept = (pl.col(total) / pl.sum_horizontal(pl.col(classes.keys()).clip(0))).fill_nan(0)
    return values.with_columns(
        pl.when(is_mended).then(pl.col(name).clip(0) * kept).otherwise(name).alias(name) for name in classes
    )
