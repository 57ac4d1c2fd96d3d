"""The same figures on several sheets of a file, or in several tables of a sheet.

Publishers keep other cuts of their figures, and sums by department, beside the main table. But a second table may as
well hold other uses, months or places. A reader tells these apart with two columns: `whole_of` names what a row is a
part of (a species), and `part` names the part (an age class), or is null for the whole.
"""

from typing import NamedTuple

import polars as pl

from ingei.schemas.findings import Finding, Findings
from ingei.transforms.sources.parts import common
from ingei.transforms.tabular.table import Table

# Rows with different values in one of these are about different things. Null stands for all values.
_DETAILS = ("part", "note", "site", "area", "technology", "parameters")
_KINDS = ("activity", "item", "category", "role", "product", "buyer")
_SAME_WITHIN = 0.005  # rounding differs from one cut to another


class Part(NamedTuple):
    """A table of a file, with what was read from it and said of it."""

    table: Table
    rows: pl.DataFrame
    findings: list[Finding]


def whole_of(rows: pl.DataFrame) -> pl.Expr:
    names = ["whole_of"] if "whole_of" in rows else [n for n in _KINDS if n in rows]
    return pl.concat_str(names, separator=" ", ignore_nulls=True)


def _department() -> pl.Expr:
    return pl.coalesce(pl.col("territory_code").str.head(2), "department")


def _is_by_department(rows: pl.DataFrame) -> bool:
    return "territory_code" in rows and bool(rows["territory_code"].str.len_chars().eq_missing(2).all())


def _dated(rows: pl.DataFrame) -> pl.DataFrame:
    """A row with no month, in a table of some months, is not taken to repeat the tables of the others."""
    if "months" not in rows:
        return rows
    return rows.with_columns(pl.col("months").fill_null(pl.col("months").cast(pl.Int32).bitwise_or().over("year")))


def _keyed(rows: pl.DataFrame, by_department: bool) -> pl.DataFrame:
    place = _department() if by_department else pl.concat_str(common.same_place(), separator=" ", ignore_nulls=True)
    absent = {name: pl.lit(None, pl.String) for name in (*_DETAILS, "territory_name", "department") if name not in rows}
    months = pl.col("months").fill_null(common.WHOLE_YEAR) if "months" in rows else pl.lit(common.WHOLE_YEAR)
    return rows.with_columns(**absent).select(
        "year",
        "quantity",
        pl.col(_DETAILS).cast(pl.String),
        place=place,
        whole=whole_of(rows),
        months=months.cast(pl.Int32),
    )


def _overlapping(new: pl.DataFrame, seen: pl.DataFrame) -> pl.Series:
    """The rows of `new` that say again what some row of `seen` says."""
    keys = ["place", "year", "whole"]
    pairs = new.with_row_index().join(seen.drop("quantity").unique(), keys, nulls_equal=True)
    same = [(pl.col(name) == pl.col(f"{name}_right")).fill_null(True) for name in _DETAILS]
    again = pairs.filter(*same, (pl.col("months") & pl.col("months_right")) != 0)["index"]
    return pl.int_range(new.height, eager=True).is_in(again.cast(pl.Int64).implode())


def _agree(new: pl.DataFrame, seen: pl.DataFrame) -> bool:
    keys = ["place", "year", "whole"]
    old = seen.filter(_overlapping(seen, new))
    sums = new.group_by(keys).agg(pl.sum("quantity")).join(old.group_by(keys).agg(old=pl.sum("quantity")), keys)
    return bool(((sums["quantity"] - sums["old"]).abs() <= _SAME_WITHIN * sums["old"].abs() + 1).all())


def _without_repeated(part: Part, kept: pl.DataFrame, label: str, findings: Findings, only_copies: bool) -> Part:
    by_department = _is_by_department(part.rows)
    new, seen = _keyed(_dated(part.rows), by_department), _keyed(kept, by_department)
    again = new.with_columns(again=_overlapping(new, seen))
    # A few rows alike are those at the break of a long table. Most rows alike are a copy.
    is_copy = again.select(pl.col("again") & (pl.col("again").mean().over("whole", "year") > 0.5)).to_series()
    if not is_copy.any():
        return part
    table = part.table
    if by_department or _agree(new.filter(is_copy), seen):
        findings.add("other_sheet", label, table.header.row, sheet=table.sheet or label)
    elif only_copies:
        return part
    else:
        findings.add("other_version", label, table.header.row, sheet=table.sheet or label)
    return part._replace(rows=part.rows.filter(~is_copy))


def without_repeats(parts: list[Part], label: str, findings: Findings, only_copies: bool) -> list[Part]:
    """What was said of a table that only repeats another is taken back.

    In a list of single sales, other figures for the same places are more sales: there, `only_copies` are left out.
    """
    kept: list[Part] = []
    for part in sorted(parts, key=lambda part: _is_by_department(part.rows)):
        if kept and part.rows.height:
            earlier = pl.concat((_dated(each.rows) for each in kept), how="diagonal_relaxed")
            earlier = earlier.filter(pl.col("year").is_in(part.rows["year"].unique().implode()))
            part = _without_repeated(part, earlier, label, findings, only_copies)
            if part.rows.is_empty():
                findings[:] = [found for found in findings if not any(found is own for own in part.findings)]
                continue
        kept.append(part)
    return kept
