"""What a trend must leave out, so that it compares like with like (IPCC 2006, vol. 1, ch. 5)."""

from collections.abc import Iterator
from typing import NamedTuple

import polars as pl

from ingei.schemas.findings import Findings
from ingei.schemas.inventory import BaseYear, Inventory
from ingei.schemas.messages import Message, message
from ingei.schemas.tables.table import DataFrame, unpacked
from ingei.schemas.tables.trends import LeftOut
from ingei.schemas.text import some
from ingei.transforms.analysis import wording
from ingei.transforms.analysis.coverage.by_subject import ALLOCATED, stem, years_of
from ingei.transforms.analysis.coverage.years import PART_YEAR
from ingei.transforms.analysis.levels import known_sum
from ingei.transforms.analysis.measures import IS_REMOVAL, TONNES
from ingei.transforms.analysis.trends import base_year as restating
from ingei.transforms.engine.accounting import IMPORTED, SECOND

NO_LATER_DATA, NO_BASE_DATA = "no_later_data", "no_base_data"
REPLACED, HALF_BALANCE, OUTSIDE_BOUNDARY = "replaced", "half_balance", "outside_boundary"
_SERIES = ["series_id", "is_ghg"]
_OF_ROW = [
    "row",
    *_SERIES,
    "territory_code",
    "origin",
    "category",
    "substance",
    "subject",
    "is_removal",
    "tonnes",
    "is_base",
]


def _unlike(coverage_gaps: pl.DataFrame, later_years: pl.DataFrame, base_year: int) -> pl.DataFrame:
    """The series that cannot be compared between the base year and each later `year`, with the `reason`."""
    in_base = coverage_gaps.filter(year=base_year).select(*_SERIES, base_state="state", base_file="source_file")
    in_later = coverage_gaps.filter(pl.col("year") > base_year).select(*_SERIES, "year", "state", "source_file")
    pairs = in_later.join(in_base.join(later_years, how="cross"), [*_SERIES, "year"], "full", coalesce=True)
    later, base = pl.col("state"), pl.col("base_state")
    reason = pl.coalesce(
        *(pl.when((later == state) | (base == state)).then(pl.lit(state)) for state in (ALLOCATED, PART_YEAR)),
        pl.when(base.is_null()).then(pl.lit(NO_LATER_DATA)),
        pl.when(later.is_null()).then(pl.lit(NO_BASE_DATA)),
    )
    found = pairs.select(*_SERIES, "year", reason=reason, source_file=pl.coalesce("source_file", "base_file"))
    return found.drop_nulls("reason")  # what is uncovered in both years has no rows, or only the same old deposits


def _pairs(counted: pl.DataFrame, later_years: pl.DataFrame, base_year: int) -> pl.LazyFrame:
    """Each row of a later year, and each row of the base year once for every later `year`."""
    origin = pl.when(flow=IMPORTED).then("counterpart_code").otherwise("territory_code")  # whose data it is
    rows = counted.lazy().with_row_index("row").with_columns(origin=origin)
    rows = rows.with_columns(
        is_ghg=pl.col("gwp").is_not_null(), is_removal=IS_REMOVAL, tonnes=TONNES, is_base=pl.col("year") == base_year
    )
    of_later = rows.filter(pl.col("year") > base_year).select(*_OF_ROW, "year")
    return pl.concat([of_later, rows.filter("is_base").select(_OF_ROW).join(later_years.lazy(), how="cross")])


def _replaced(pairs: pl.LazyFrame, unlike: pl.DataFrame, memo: pl.DataFrame, base_year: int) -> pl.DataFrame:
    """Rows of a subject that, in one of the two years, gave way to a source that is left out.

    A town's wastewater falls when a plant takes over part of it. With the plant left out, that fall would be false.
    """
    place = ["territory_code", "stem"]
    set_aside = memo.filter(reason=SECOND).select("territory_code", stem(), "subject", own_year="year").unique()
    own_year = pl.when("is_base").then(base_year).otherwise("year").cast(pl.Int32)
    newcomers = unlike.select("territory_code", stem(), "year", "source_file", own_year=own_year, other="subject")
    displaced = set_aside.join(newcomers.unique(), [*place, "own_year"]).filter(pl.col("subject") != pl.col("other"))
    keys = [*place, "subject", "year"]
    displaced = displaced.group_by(keys).agg(pl.min("source_file"), reason=pl.lit(REPLACED))
    if displaced.is_empty():
        return unlike.clear()
    return pairs.with_columns(stem()).join(displaced.lazy(), keys).select(unlike.columns).collect()


def _half_balances(pairs: pl.LazyFrame, unlike: pl.DataFrame) -> pl.DataFrame:
    """Rows that are netted against one that is left out: a landfill and the methane recovered from it go together."""
    keys = ["territory_code", "stem", "substance", "year"]
    broken = unlike.group_by(stem(), "territory_code", "substance", "year").agg(pl.min("source_file"))
    rows = pairs.with_columns(stem()).join(broken.lazy(), keys)
    is_netted = ((pl.col("tonnes") < 0) & ~pl.col("is_removal")).any().over(keys)
    return rows.filter(is_netted).with_columns(reason=pl.lit(HALF_BALANCE)).select(unlike.columns).collect()


class _Boundary(NamedTuple):
    """Positions among the counted rows of an organisation."""

    outside: list[int]  # sold, or of a scope that is not reported
    declared: list[int]  # a declared change accounts for their being in one year only


def _boundary(counted: pl.DataFrame, settings: BaseYear) -> _Boundary:
    found = _Boundary([], [])
    moving = [change for change in settings.changes if change.kind != "factors"]
    for position, row in enumerate(counted.iter_rows(named=True)):
        if not restating.weight(row, settings, applied=len(settings.changes)):
            found.outside.append(position)
        elif any(restating.concerns(change, row) for change in moving):
            found.declared.append(position)
    return found


def without_declared_changes(counted: pl.DataFrame, inventory: Inventory) -> pl.DataFrame:
    """The rows that every year should have. A plant that is declared sold is not missed afterwards."""
    if inventory.base_year is None:
        return counted
    boundary = _boundary(counted, inventory.base_year)
    return counted.filter(~pl.int_range(pl.len()).is_in([*boundary.outside, *boundary.declared]))


def rows_left_out(
    counted: pl.DataFrame, memo: pl.DataFrame, coverage_gaps: pl.DataFrame, inventory: Inventory, base_year: int
) -> pl.DataFrame:
    """Each `row` of `counted`, by position, that the trend to a later `year` must not use, with the `reason`."""
    later_years = years_of(inventory).filter(pl.col("year") > base_year)
    series = _unlike(coverage_gaps, later_years, base_year)
    if series.is_empty() and not inventory.base_year:
        counted = counted.clear()
    pairs = _pairs(counted, later_years, base_year)
    found = pairs.join(series.lazy(), [*_SERIES, "year"]).collect()
    if inventory.base_year:
        boundary = _boundary(counted, inventory.base_year)
        outside = pairs.filter(pl.col("row").is_in(boundary.outside)).collect()
        outside = outside.with_columns(reason=pl.lit(OUTSIDE_BOUNDARY), source_file=pl.lit(None, pl.String))
        found = pl.concat([outside, found.filter(~pl.col("row").is_in([*boundary.outside, *boundary.declared]))])
    unlike = found.filter(pl.col("reason") != OUTSIDE_BOUNDARY)
    if unlike.height:
        found = pl.concat([found, _replaced(pairs, unlike, memo, base_year), _half_balances(pairs, unlike)])
    return found.unique(["year", "row"], keep="first").sort("year", "row")


def table(left_out: pl.DataFrame, base_year: int) -> DataFrame[LeftOut]:
    """From `rows_left_out`."""
    keys = ["territory_code", "origin", "year", "category", "substance", "subject", "reason", "is_removal"]
    tonnes = {"value_t": pl.when(~pl.col("is_base")).then("tonnes"), "base_value_t": pl.when("is_base").then("tonnes")}
    groups = left_out.with_columns(**tonnes).group_by(keys, maintain_order=True)
    return LeftOut.shaped(groups.agg(*map(known_sum, tonnes), pl.min("source_file")).with_columns(base_year=base_year))


class _Omission(NamedTuple):
    """Subjects that are left out for one reason, in the same years."""

    reason: str
    base_year: int
    years: list[int]
    subjects: list[str]
    files: list[str]
    territories: list[str]

    def values(self) -> dict[str, object]:
        return {
            "sources": wording.subjects(self.subjects),
            "base_year": self.base_year,
            "years": some(self.years),
            "files": some(self.files, 12),
        }


def _omissions(rows: pl.DataFrame) -> Iterator[_Omission]:
    """From rows of `left_out`. What is zero in both years changes no trend, and is not worth a word."""
    rows = rows.filter(pl.any_horizontal(pl.col("value_t", "base_value_t") != 0))
    listed = ("year", "source_file", "territory_code")
    by_subject = rows.group_by("reason", "base_year", "subject").agg(pl.col(listed).drop_nulls().unique().sort())
    merged = by_subject.group_by("reason", "base_year", "year").agg(
        pl.col("subject").sort(), pl.col("source_file", "territory_code").explode().drop_nulls().unique().sort()
    )
    for row in merged.sort("reason", "year").iter_rows():
        yield _Omission(*row)


def described(rows: pl.DataFrame) -> list[Message]:
    """Any rows of the table `left_out` in words: a sentence for each reason and set of years."""
    keys = {
        NO_LATER_DATA: "left_out_no_later_data",
        NO_BASE_DATA: "left_out_no_base_data",
        PART_YEAR: "left_out_part_year",
        REPLACED: "left_out_replaced",
        HALF_BALANCE: "left_out_half_balance",
        ALLOCATED: "left_out_allocated",
        OUTSIDE_BOUNDARY: "left_out_outside_boundary",
    }
    return [message(keys[omission.reason], **omission.values()) for omission in _omissions(rows)]


def report(rows: pl.DataFrame, places: pl.DataFrame, years_with_data: list[int], findings: Findings) -> None:
    """A warning for each lack of data. A part of a year, and a year with no data at all, have their own."""
    names = dict(places.select("territory_code", "territory_name").iter_rows())
    lacking = rows.filter(pl.col("reason").is_in([NO_LATER_DATA, NO_BASE_DATA]), pl.col("year").is_in(years_with_data))
    for omission in _omissions(unpacked(lacking).with_columns(territory_code="origin")):
        key = "later_year_lacks" if omission.reason == NO_LATER_DATA else "base_year_lacks"
        only_territory = omission.territories[0] if len(omission.territories) == 1 else None
        where = wording.places(omission.territories, names)
        findings.add(key, next(iter(omission.files), None), None, only_territory, places=where, **omission.values())
