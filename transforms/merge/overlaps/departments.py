"""A department's row is a remainder, beside those of its municipalities. It may be their total instead."""

import polars as pl

from ingei.schemas import vocabulary
from ingei.schemas.findings import Findings
from ingei.schemas.text import some
from ingei.transforms.frames import look_up
from ingei.transforms.harmonise.amounts import in_base_units
from ingei.transforms.harmonise.conditions import COUNTS, DEPARTMENT
from ingei.transforms.harmonise.notes import FIRST_ROW
from ingei.transforms.selection import OF_DEPARTMENT, subject_name

_KEYS = ["area_code", "year", "subject"]
_IS_STATED = OF_DEPARTMENT & COUNTS & ~pl.col("unplaced")  # and not a name that could not be placed


def _report(found: pl.DataFrame, code: str, findings: Findings) -> None:
    groups = found.sort("source_file", "source_row", "subject").group_by("source_file", "subject", maintain_order=True)
    for group in groups.agg(pl.first("source_row"), pl.col("area_code", "year").unique().sort()).to_dicts():
        departments = group["area_code"]
        findings.add(
            code,
            group["source_file"],
            group["source_row"],
            departments[0] if len(departments) == 1 else None,
            name=subject_name(group["subject"]),
            places=some(f"{vocabulary.departments().get(each, each)} ({each})" for each in departments),
            years=some(group["year"]),
        )


def without_totals(rows: pl.DataFrame, used: pl.Expr, findings: Findings) -> pl.DataFrame:
    """Leave out a department's rows that equal the sum of its municipalities, and point out those that exceed it."""
    stated = rows.filter(_IS_STATED)
    if stated.is_empty():
        return rows
    within = rows.filter(COUNTS, ~_IS_STATED, pl.col("subject").is_in(stated["subject"].unique().implode()))
    keys = [*_KEYS, "unit"]
    of_departments = in_base_units(stated).with_columns(area_code=DEPARTMENT, used=used).group_by(keys)
    parts = in_base_units(within).with_columns(area_code=DEPARTMENT).group_by(keys).agg(parts=pl.sum("quantity"))
    both = of_departments.agg(pl.sum("quantity"), pl.any("used"), *FIRST_ROW).join(
        parts.filter(pl.col("parts") > 0), keys
    )
    is_equal = (pl.col("quantity") / pl.col("parts") - 1).abs() <= vocabulary.setting("same_total_share")
    _report(both.filter(is_equal, "used"), "department_is_total", findings)
    _report(both.filter(~is_equal, "used", pl.col("quantity") > pl.col("parts")), "department_may_be_total", findings)
    totals = both.filter(is_equal).select(*_KEYS, is_total=True).unique()
    is_total = look_up(rows.select("year", "subject", area_code=DEPARTMENT), totals, _KEYS)["is_total"]
    return rows.filter(~(_IS_STATED & is_total.fill_null(False)))
