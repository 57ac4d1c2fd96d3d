"""What solving found, as findings at the rows and factors that it concerns."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import polars as pl

from ingei import data
from ingei.schemas.findings import Findings, finding
from ingei.schemas.inventory import Inventory
from ingei.schemas.messages import Message, message
from ingei.schemas.scenarios import horizon
from ingei.schemas.text import some
from ingei.transforms.engine.series import Grouping
from ingei.transforms.engine.solution import Solution
from ingei.transforms.factors.rows import Factor


class _Remarked(NamedTuple):
    """A remark in a form that can be compared with others."""

    code: str
    values: tuple[tuple[str, object], ...]


class _Rows(NamedTuple):
    """The rows of one activity and item in one file that a notice concerns."""

    notice: int
    activity: str
    item: str
    file: str
    first_row: int
    height: int
    years: list[int]


def _notices(solution: Solution) -> list[Message | _Remarked]:
    remarked = [_Remarked(remark.code, tuple(remark.values.items())) for remark in solution.remarks]
    return list(dict.fromkeys([*solution.errors, *remarked]))


def _concerned(grouping: Grouping, links: pl.DataFrame) -> Iterator[_Rows]:
    """`links` has the `notice`s of each `profile_id`. An amount that decays comes from its series' every year."""
    has_notice = pl.col("profile_id").is_in(links["profile_id"].implode())
    amounts = grouping.amounts.filter(has_notice).join(links, "profile_id")
    direct = amounts.drop_nulls("quantity").select("series_id", "year", "notice")
    decaying = amounts.filter(pl.col("quantity").is_null()).select("series_id", "notice").unique()
    as_typed = pl.coalesce(pl.selectors.by_name("source_item", require_all=False), "item").alias("item")
    rows = grouping.activity.filter(pl.col("series_id").is_in(amounts["series_id"].unique().implode()))
    rows = rows.select("series_id", "year", "activity", as_typed, "source_file", "source_row")
    grouped = (
        pl.concat([rows.join(direct, ["series_id", "year"]), rows.join(decaying, "series_id")])
        .group_by("notice", "activity", "item", "source_file")
        .agg(pl.col("source_row").min(), height=pl.len(), years=pl.col("year").unique().sort())
        .sort("source_file", "source_row", "notice", "activity", "item")
    )
    return map(_Rows._make, grouped.iter_rows())


def _report(notice: Message | _Remarked, rows: _Rows, findings: Findings) -> None:
    values: dict[str, object] = {"activity": rows.activity, "item": rows.item, "rows": rows.height}
    if isinstance(notice, _Remarked):
        said = message(notice.code, **values, **dict(notice.values))
    elif rows.height > 1:
        said = message("cannot_calculate_rows", **values, years=some(rows.years, 4), cause=notice)
    else:
        said = message("cannot_calculate", **values, years=some(rows.years, 4), cause=notice)
    findings.append(finding(said, rows.file, rows.first_row))


def of_rows(grouping: Grouping, solutions: Sequence[Solution], findings: Findings) -> None:
    """Each error and remark once, at the first row that it concerns, with the number of such rows."""
    numbers: dict[Message | _Remarked, int] = {}
    pairs = []
    for profile_id, solution in enumerate(solutions):
        for notice in _notices(solution):
            pairs.append((profile_id, numbers.setdefault(notice, len(numbers))))
    if not pairs:
        return
    notices = list(numbers)
    links = pl.DataFrame(pairs, {"profile_id": pl.Int32, "notice": pl.Int32}, orient="row")
    for rows in _concerned(grouping, links):
        _report(notices[rows.notice], rows, findings)


def of_factors(used: Sequence[Factor], findings: Findings) -> None:
    """The factors in use that do not stand on a published value."""
    for factor in used:
        note = Message("", en=factor.note or "", es="")  # the factor tables have their notes in English only
        if factor.status == "doubtful":
            findings.add("doubtful_factor", factor.file, factor.row, factor=factor.title, note=note)
        elif factor.status == "inferred":
            findings.add("inferred_factor", factor.file, factor.row, factor=factor.title, note=note)
    for status, code in (("assumed", "assumed_factors"), ("unverified", "unverified_factors")):
        parameters = dict.fromkeys(factor.parameter for factor in used if factor.status == status)
        if parameters:
            findings.add(code, parameters=some(parameters, 40))


def of_unused_factors(
    library: Sequence[Factor], used: Sequence[Factor], inventory: Inventory, findings: Findings
) -> None:
    """A user's factor with a misspelt key matches nothing, and a default would take its place unseen."""
    bundled = data.folders("factors")
    taken = {factor.factor_id for factor in used}
    until = horizon(inventory.projection, inventory.scenarios, inventory.targets) or 0
    unused: dict[str, list[int]] = {}
    for factor in library:
        is_for_projection = inventory.years[-1] < (factor.year_from or 0) <= until
        if factor.set not in bundled and factor.value and factor.factor_id not in taken and not is_for_projection:
            unused.setdefault(factor.file, []).append(factor.row)
    for file, rows in unused.items():
        findings.add("unused_factors", file, min(rows), rows=some(sorted(rows), 20))
