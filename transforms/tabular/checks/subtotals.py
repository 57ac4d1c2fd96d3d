"""Rows that total one detail of other rows: `TOTAL` as the company of a town, or as the stratum of a use."""

import re
from collections.abc import Mapping, Sequence
from typing import cast

import polars as pl

from ingei.schemas.text import fold
from ingei.transforms.tabular.table import Table
from ingei.transforms.tabular.values.quantities import is_parameter

ROUNDING = 0.51  # for each row added, where a file prints whole numbers
_MOST_ROUNDING = 1e-4  # of the total: the roundings of many rows cancel, and must not hide a lost row
_SURE = re.compile(
    r"(gran |grand |sub ?)?total(es)?( (del? )?(general|municip\w+|empresas?|sedes|plantas|sitios|estratos?|anual))?"
    r"|tod[oa]s( l[oa]s \w+)?|consolidado|suma|ambos( sexos)?"
)
_HINT = r"(?i)total|tod[oa]s|consolidado|suma|ambos"
_WHOLE_YEAR = re.compile(r"\d{4}|anual")
_POSSIBLE = re.compile(r"(gran |grand |sub ?)?total(es)?\b.*|.* total")  # a company may be called Total Gas


def agrees(total: float, added: float, rows: int, step: float = 1) -> bool:
    """Within what the rounding of so many rows explains. `step` is one unit of the file's figures."""
    rounding = min(ROUNDING * rows * step, _MOST_ROUNDING * abs(total) + step)
    return abs(total - added) <= max(1e-9 * abs(total), rounding)


def step_of(table: Table, column: str | int) -> float:
    """How much 1 in the file is, once converted."""
    if isinstance(column, str) and not table.has(column):
        return 1
    return cast("float | None", table.conversion(column)["scale"].max()) or 1


def saying(table: Table, column: str | int, pattern: re.Pattern[str]) -> pl.Series:
    """The rows whose folded text in this column is the pattern."""
    texts = table.cells(column)
    distinct = texts.unique().drop_nulls() if texts.count() else texts.clear()
    if pattern is not _WHOLE_YEAR:
        distinct = distinct.filter(distinct.str.contains(r"\pL\pL"))
    found = [text for text in distinct if pattern.fullmatch(fold(text))]
    return texts.is_in(found).fill_null(False) if found else pl.repeat(False, texts.len(), eager=True)


def _marks(table: Table, details: Sequence[str]) -> tuple[dict[int, pl.Series], dict[int, pl.Series]]:
    """By column, the rows that surely are totals, and those that may be. In an unknown column none is sure."""
    known = [table.index(name) for name in details if table.has(name)]
    unknown = [index for index, label in enumerate(table.header.labels) if label and index not in table.header.fields]
    hints = table.rows.select(pl.col(f"c{index}").str.contains(_HINT).any() for index in unknown)
    sure = {column: saying(table, column, _SURE) for column in known}
    possible = {column: sure[column] | saying(table, column, _POSSIBLE) for column in known}
    possible |= {column: saying(table, column, _SURE) for column in unknown if hints[f"c{column}"].item()}
    for column in known:
        if table.header.fields[column] == "period":
            possible[column] |= saying(table, column, _WHOLE_YEAR)
        elif table.header.fields[column] == "company" and table.cells(column).count():
            possible[column] |= table.cells(column).is_null()
    return sure, possible


def _key_columns(table: Table, measures: Mapping[str, str | int]) -> list[int]:
    """Those that tell rows apart. A code decides alone: its rows may spell the name in several ways."""
    measured = {table.index(column) for column in measures.values() if isinstance(column, int) or table.has(column)}
    free = {"note", *table.layout.units}
    if table.has("territory_code"):
        free |= {"municipality", "territory_name"}
    if any(unit != "1" for unit in table.layout.units.values()):
        free.add("unit")
    fields = table.header.fields
    return [i for i, name in fields.items() if i not in measured and name not in free and not is_parameter(name)]


def _with_sums(totals: pl.DataFrame, parts: pl.DataFrame, keys: list[str], names: list[str]) -> pl.DataFrame:
    """The totals that have parts, each with their sums. An empty key, or a `TOTAL`, stands for any value."""
    found = []
    patterns = totals.with_columns(pattern=pl.concat_list(pl.lit(True), *(pl.col(k).is_not_null() for k in keys)))
    for group in patterns.partition_by("pattern"):
        given = ["all", *(key for key in keys if group[key][0] is not None)]
        sums = parts.group_by(given).agg(pl.col(names).sum().name.prefix("sum "), parts=pl.len())
        found.append(group.join(sums, given))
    return pl.concat(found).sort("position")


def beside_their_parts(
    table: Table, values: pl.DataFrame, measures: Mapping[str, str | int], details: Sequence[str]
) -> pl.Series:
    """Which rows are such totals. One that stands alone is data."""
    dropped = pl.repeat(False, table.rows.height, eager=True)
    sure, possible = _marks(table, details)
    if not any(flags.any() for flags in possible.values()):
        return dropped
    keys = {f"key {i}": table.text(i).str.to_lowercase() for i in _key_columns(table, measures)}
    keys |= {f"key {i}": table.text(i).str.to_lowercase().set(flags, None) for i, flags in possible.items()}
    rows = values.with_row_index("position").with_columns(
        **keys,
        all=pl.lit(0),
        is_called_total=pl.any_horizontal(False, *(pl.lit(flags) for i, flags in possible.items() if i not in sure)),
        is_sure=pl.any_horizontal(False, *map(pl.lit, sure.values())),
        is_possible=pl.any_horizontal(*map(pl.lit, possible.values())),
    )
    steps = {name: step_of(table, column) for name, column in measures.items()}
    summed = [name for name in measures if not is_parameter(name)]

    def wrong_in(row: dict) -> list[str]:
        given = [name for name in summed if row[name] is not None]
        return [name for name in given if not agrees(row[name], row[f"sum {name}"], row["parts"], steps[name])]

    # Names that only may be totals go first: those that are not are parts of the sure ones.
    for is_sure in (False, True):
        totals = rows.filter("is_possible", is_sure=is_sure)
        parts = rows.filter(~pl.col("is_sure") & ~dropped if is_sure else ~pl.col("is_possible"))
        for row in _with_sums(totals, parts, list(keys), summed).to_dicts() if totals.height else ():
            wrong, number = wrong_in(row), table.rows["row"][row["position"]]
            dropped[row["position"]] = is_sure or not wrong
            if wrong and not is_sure and row["is_called_total"]:
                table.findings.add("may_be_total", table.file, number)
            for name in wrong[:1] if is_sure else ():
                figures = {"column": table.label(measures[name]), "total": row[name], "added": row[f"sum {name}"]}
                table.findings.add("total_mismatch", table.file, number, **figures)
    if dropped.any():
        table.findings.add("subtotal_rows", table.file, table.rows["row"].filter(dropped)[0], rows=dropped.sum())
    return dropped
