"""What a reader is written with: places, periods and wide tables under one name, and the words in cells."""

import re
from collections.abc import Mapping

import polars as pl

from ingei.schemas.messages import Message, message
from ingei.schemas.text import fold
from ingei.transforms.sources.parts.periods import (
    YEAR,
    date_texts,
    file_year,
    month_of_table,
    months,
    years,
    years_of_periods,
)
from ingei.transforms.sources.parts.places import (
    MUNICIPALITY,
    NAMES_A_PLACE,
    NAMES_A_TERRITORY,
    PLACE,
    place,
    place_columns,
    place_of_site,
    same_place,
    territory_codes,
    whole_codes,
)
from ingei.transforms.sources.parts.wide import as_given, check_row_total, long, with_remainder
from ingei.transforms.tabular.table import Table
from ingei.transforms.tabular.values.dates import WHOLE_YEAR, months_of, years_in

__all__ = [
    "MUNICIPALITY",
    "NAMES_A_PLACE",
    "NAMES_A_TERRITORY",
    "PLACE",
    "UNIT",
    "WHOLE_YEAR",
    "YEAR",
    "as_given",
    "check_row_total",
    "classify",
    "constants",
    "date_texts",
    "file_year",
    "long",
    "month_of_table",
    "months",
    "months_of",
    "place",
    "place_columns",
    "place_of_site",
    "refuse_negatives",
    "row_parameter",
    "same_place",
    "says",
    "territory_codes",
    "unclassified",
    "whole_codes",
    "with_remainder",
    "years",
    "years_in",
    "years_of_periods",
]

UNIT = r"unidad(es)?( de)?( medida)?|units?|und"


def classify(texts: pl.Series, patterns: Mapping[str, str]) -> pl.Series:
    """The first key whose pattern is found, as whole words, in each folded text; null where none is."""
    whole_words = {key: re.compile(rf"\b(?:{pattern})\b") for key, pattern in patterns.items()}

    def key_of(text: str) -> str | None:
        return next((key for key, pattern in whole_words.items() if pattern.search(fold(text))), None)

    found = {text: key_of(text) for text in texts.drop_nulls().unique()}
    return texts.replace_strict(found, default=None, return_dtype=pl.String)


def says(texts: pl.Series, pattern: str) -> pl.Series:
    """Whether each text has these words."""
    return classify(texts, {"yes": pattern}).is_not_null()


def unclassified(texts: pl.Series, classes: pl.Series) -> list[str]:
    return texts.filter(classes.is_null()).drop_nulls().unique().sort().to_list()


def _below_zero(text: str) -> Message:
    return message("quantity_below_zero", text=text.removesuffix(".0"))


def refuse_negatives(table: Table, values: pl.DataFrame) -> None:
    lowest = values.min_horizontal()
    table.reject(lowest < 0, lowest, "negative", _below_zero, alike=True)


def row_parameter(name: str, value: pl.Expr) -> dict[str, pl.Expr]:
    """The columns that give each row this one parameter, where `value` is not null."""
    listed = pl.concat_list(pl.struct(column=pl.lit(name), value=value))
    return {
        "parameters": f"{name}=" + value.cast(pl.String),
        "row_parameters": pl.when(value.is_not_null()).then(listed),
    }


def constants(**values: str) -> dict[str, pl.Expr]:
    return {name: pl.lit(value) for name, value in values.items()}
