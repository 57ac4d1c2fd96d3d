"""Pandera schemas of the stored tables, built from `columns.py`."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cache
from typing import Any

import pandera.polars as pa
import polars as pl

from ingei.schemas import vocabulary
from ingei.schemas.columns import BASES, COLUMNS, TABLES
from ingei.schemas.settings import FIRST_YEAR, LAST_YEAR

DTYPES: dict[str, pl.DataType] = {
    "text": pl.String(),
    "integer": pl.Int32(),
    "number": pl.Float64(),
    "boolean": pl.Boolean(),
}
_WITHOUT_SUBTOTALS = ("emissions", "memo", "activity")


def dtypes(columns: Iterable[str]) -> dict[str, pl.DataType]:
    return {name: DTYPES[COLUMNS[name].kind] for name in columns}


def _allowed(column: str, summary: bool) -> pl.Expr | None:
    """What a value of the column must be, beyond its type."""
    known: dict[str, Iterable[object]] = {
        "activity": vocabulary.activities(),
        "category": [*vocabulary.categories(), *(["total"] if summary else [])],
        "substance": [*vocabulary.substances(), *(["CO2e"] if summary else [])],
        "gwp_set": vocabulary.GWP_SETS,
        "basis": BASES,
        "scope": (1, 2, 3),
        "severity": ("warning", "info"),
    }
    if column in known:
        return pl.col(column).is_in(list(known[column]))
    if column == "year":
        return pl.col(column).is_between(FIRST_YEAR, LAST_YEAR)
    return pl.col(column).is_finite() if COLUMNS[column].kind == "number" else None


def _rules(name: str, columns: Iterable[str], may_be_null: Iterable[str]) -> Iterator[pl.Expr]:
    """Each is true for a valid frame, and named for what it says."""
    table = TABLES[name]
    for column in columns:
        allowed = _allowed(column, summary=name not in _WITHOUT_SUBTOTALS)
        if allowed is not None:
            yield allowed.all().alias(f"{column} has only allowed values")
        if not table.nullable(column) and column not in may_be_null:
            yield (pl.col(column).null_count() == 0).alias(f"{column} has no nulls")
    if name in ("emissions", "memo"):
        is_ghg = pl.col("substance").is_in(vocabulary.substances("ghg"))
        yield (is_ghg == pl.col("co2e_t").is_not_null()).all().alias("greenhouse gases, and only they, have co2e_t")


def schema_like(name: str, types: Mapping[str, pl.DataType], may_be_null: Iterable[str] = ()) -> pa.DataFrameSchema:
    """For a frame with the columns `types`. Those that the table `name` has must keep its rules.

    All rules are one check and one query. As a check each, they took a fifth of a city's run.
    """
    table = TABLES[name]
    rules = list(_rules(name, (column for column in table.columns if column in types), may_be_null))

    def keeps_rules(data: pa.PolarsData) -> bool:
        holds = data.lazyframe.select(rules).collect().row(0, named=True)
        broken = [rule for rule, is_kept in holds.items() if not is_kept]
        if broken:
            raise ValueError(f"not true of {name}: {'; '.join(broken)}")
        return True

    columns = {column: pa.Column(dtype, nullable=True) for column, dtype in types.items()}
    unique = list(table.key) or None
    return pa.DataFrameSchema(columns, checks=[pa.Check(keeps_rules)], unique=unique, strict=True, name=name)


@cache
def schema(name: str) -> pa.DataFrameSchema:
    return schema_like(name, dtypes(TABLES[name].columns))


def shape(frame: pl.DataFrame, types: Mapping[str, pl.DataType]) -> pl.DataFrame:
    """These columns, in order and with their types; one that is absent is null."""
    # An absent or constant column stays a single value, where a series would take memory for every row.
    given = frame.schema
    absent = [pl.lit(None, dtype).alias(name) for name, dtype in types.items() if name not in given]
    other = [pl.col(name).cast(dtype) for name, dtype in types.items() if name in given and given[name] != dtype]
    if absent or other:
        frame = frame.with_columns(*absent, *other).head(frame.height)
    return frame if frame.columns == list(types) else frame.select(list(types))


def shaped(name: str, frame: pl.DataFrame) -> pl.DataFrame:
    """The columns of the stored table `name`."""
    return shape(frame, dtypes(TABLES[name].columns))


def conform(name: str, frame: pl.DataFrame) -> pl.DataFrame:
    """Shaped and validated. A failure here is a fault of ours: readers reject bad input earlier."""
    frame = shaped(name, frame)
    return schema(name).validate(frame) if frame.height else frame


def from_rows(name: str, rows: Iterable[Mapping[str, Any] | Sequence[Any]]) -> pl.DataFrame:
    """The table `name` from tuples in its order, or from dictionaries, whose other keys are left out."""
    return pl.DataFrame(list(rows), schema=dtypes(TABLES[name].columns), orient="row")
