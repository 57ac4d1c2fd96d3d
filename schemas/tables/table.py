"""What all tables have in common: how one is declared, shaped and checked.

A column is declared by its annotation alone: a type of `domains.py`, or `str`, `float` or `bool`; with `| None` if it
may be null; and inside `Working[...]` if it is not stored. A number must be finite. `Config.unique` is the key.
"""

import inspect
import math
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from functools import cache
from types import NoneType
from typing import Any, Self, cast, get_args

import pandera.polars as pa
import polars as pl
from pandera.config import ValidationDepth, config_context
from pandera.errors import SchemaError
from pandera.typing.polars import DataFrame

from ingei.schemas.tables.domains import DANE_CODE, NOT_STORED, Domain
from ingei.schemas.tables.meanings import MEANINGS

__all__ = ["BrokenTable", "DataFrame", "Table", "shape", "unpacked"]

_FINITE = {"in_range": {"min_value": -math.inf, "max_value": math.inf, "include_min": False, "include_max": False}}
_AS_EXPRESSION: dict[str, Callable[[pl.Expr, dict[str, Any]], pl.Expr]] = {
    "isin": lambda column, given: column.is_in(list(given["allowed_values"])),
    "str_matches": lambda column, given: column.str.contains(given["pattern"]),
    "in_range": lambda column, given: column.is_between(
        given["min_value"], given["max_value"], "both" if given["include_min"] else "none"
    ),
}


class BrokenTable(Exception):
    """A table breaks a rule of its model. That is a fault of ours: readers refuse bad input earlier."""

    def __init__(self, table: str, rule: str, rows: pl.DataFrame) -> None:
        super().__init__(table, rule, rows)
        self.table, self.rule = table, rule
        self.rows = rows  # those at fault, each with its `position` from 1; none if a whole column is


def _parts(annotation: Any) -> Iterator[Any]:
    """`Working[Year | None]` gives its type, and then its domain, `NoneType` and `NOT_STORED`."""
    if not get_args(annotation):
        yield annotation
    for argument in get_args(annotation):
        yield from _parts(argument)


def shape(frame: pl.DataFrame, types: Mapping[str, pl.DataType]) -> pl.DataFrame:
    """These columns, in order and with their types; one that is absent is null."""
    # An absent or constant column stays a single value, where a series would take memory for every row.
    given = frame.schema
    absent = [pl.lit(None, dtype).alias(name) for name, dtype in types.items() if name not in given]
    other = [pl.col(name).cast(dtype) for name, dtype in types.items() if name in given and given[name] != dtype]
    if absent or other:
        frame = frame.with_columns(*absent, *other).head(frame.height)
    return frame if frame.columns == list(types) else frame.select(list(types))


def unpacked(frame: pl.DataFrame) -> pl.DataFrame:
    """Rows of a packed table, with plain texts."""
    return frame.with_columns(pl.col(pl.Categorical).cast(pl.String))


class Table(pa.DataFrameModel):
    # A national series has millions of rows in a few tables, which wait in memory until they are written. In those,
    # a text other than a territory's code is packed: it takes 4 bytes and not 16.
    _is_packed = False

    class Config:
        strict = True

    def __init_subclass__(cls) -> None:
        for name, annotation in inspect.get_annotations(cls).items():
            dtype, *marks = _parts(annotation)
            domain = next((mark.arguments for mark in marks if isinstance(mark, Domain)), {})
            is_territory = any(mark is DANE_CODE for mark in marks)
            if cls._is_packed and dtype is str and not is_territory:
                dtype = pl.Categorical
            field = pa.Field(
                **(_FINITE if dtype is float else domain),
                nullable=any(mark is NoneType for mark in marks),
                description=MEANINGS.get(name),
                metadata={"is_stored": not any(mark is NOT_STORED for mark in marks), "is_territory": is_territory},
            )
            field.__set_name__(cls, name)
            setattr(cls, name, field)
            cls.__annotations__[name] = next((mark for mark in marks if isinstance(mark, pl.DataType)), dtype)
        super().__init_subclass__()

    @classmethod
    def table_name(cls) -> str:
        return cls.Config.name  # type: ignore[attr-defined]

    @classmethod
    @cache
    def types(cls) -> dict[str, pl.DataType]:
        return {name: column.dtype.type for name, column in cls.to_schema().columns.items()}

    @classmethod
    @cache
    def stored_types(cls) -> dict[str, pl.DataType]:
        """The schema of its Parquet file."""
        columns = cls.to_schema().columns
        types = unpacked(cls.from_rows()).schema
        return {name: dtype for name, dtype in types.items() if columns[name].metadata["is_stored"]}

    @classmethod
    def shaped(cls, frame: pl.DataFrame) -> DataFrame[Self]:
        """With the model's columns and no others."""
        return cast(DataFrame[Self], shape(frame, cls.types()))

    @classmethod
    def from_rows(cls, rows: Iterable[Mapping[str, Any] | Sequence[Any]] = ()) -> DataFrame[Self]:
        """From tuples in the model's order, or from dictionaries, whose other keys are left out."""
        return cast(DataFrame[Self], pl.DataFrame(list(rows), schema=cls.types(), orient="row"))

    @classmethod
    def check(cls, frame: pl.DataFrame, of_facilities: bool = False) -> None:
        """Raises BrokenTable at the first rule that is broken. Pandera's own settings cannot switch this off."""
        by_column, at_once = _schemas(cls, of_facilities)
        with config_context(validation_enabled=True, validation_depth=ValidationDepth.SCHEMA_AND_DATA):
            if frame.schema == cls.types():
                with suppress(SchemaError):
                    if frame.height:
                        at_once.validate(frame)
                    return
            try:
                by_column.validate(frame)
            except SchemaError as error:
                raise _broken(by_column, frame, error) from error


def _rules(schema: pa.DataFrameSchema) -> Iterator[pl.Expr]:
    """The key, the nulls and the domains. Each is true of a sound table."""
    yield pl.struct(schema.unique).hash().n_unique() == pl.len()
    for name, column in schema.columns.items():
        if not column.nullable:
            yield pl.col(name).null_count() == 0
        for check in column.checks:
            yield _AS_EXPRESSION[check.name](pl.col(name), check.statistics).all()


@cache
def _schemas(model: type[Table], of_facilities: bool) -> tuple[pa.DataFrameSchema, pa.DataFrameSchema]:
    """The model's schema, which says what is broken and where; and one with the same rules in a single query.

    Pandera makes a query for each rule of each column, which would take as long as all the rest of a town's run.
    """
    schema = model.to_schema()
    if of_facilities:
        coded = [name for name, column in schema.columns.items() if column.metadata["is_territory"]]
        schema = schema.update_columns({name: {"checks": []} for name in coded})
    rules = [rule.alias(str(number)) for number, rule in enumerate(_rules(schema))]
    keeps_all = pa.Check(lambda data: all(data.lazyframe.select(rules).collect(engine="in-memory").row(0)))
    return schema, pa.DataFrameSchema(checks=[keeps_all, *schema.checks])


def _broken(schema: pa.DataFrameSchema, frame: pl.DataFrame, error: SchemaError) -> BrokenTable:
    column = [error.schema.name] if isinstance(error.schema, pa.Column) else []
    rule = " ".join([*column, getattr(error.check, "name", error.check)])
    if not isinstance(error.check_output, pl.DataFrame | pl.LazyFrame):
        return BrokenTable(schema.name, f"{rule}: {error}", pl.DataFrame())
    is_sound = error.check_output.lazy().collect()["check_output"]
    telling = [name for name in frame.columns if name in (*schema.unique, *column, "source_file", "source_row")]
    return BrokenTable(schema.name, rule, frame.select(telling).with_row_index("position", 1).filter(~is_sound))
