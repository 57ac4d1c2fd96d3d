"""The years in which a series cannot be set beside the others, and the table `gaps`."""

import polars as pl

from ingei.schemas.tables.table import DataFrame
from ingei.schemas.tables.totals import Gaps
from ingei.transforms.analysis.coverage.by_subject import ALLOCATED, KEYS, SubjectCoverage, years_of
from ingei.transforms.engine.model import Model

UNCOVERED, PART_YEAR = "uncovered", "part_year"
_SUBJECT = ["territory_code", "subject"]


def _one_sided(model: Model, series: pl.DataFrame) -> pl.DataFrame:
    """Where all of a subject's rows feed only the gases or only the pollutants: the other of the two is uncovered."""
    concerned = series.join(series.drop_nulls("covers"), _SUBJECT, "semi")
    amounts = concerned.join(model.grouping.amounts.select("series_id", "year"), "series_id")
    covers = pl.col("covers").fill_null("both")
    only = amounts.group_by(KEYS).agg(only=pl.when(covers.n_unique() == 1).then(covers.first()))
    return only.filter(pl.col("only") != "both").select(
        *KEYS, is_ghg=pl.col("only") == "pollutants", state=pl.lit(UNCOVERED)
    )


def _uncovered(subjects: pl.DataFrame, coverage: SubjectCoverage, years: pl.DataFrame) -> pl.DataFrame:
    """The years of each territory's subject that are neither covered nor declared. Most subjects have none."""
    counts = coverage.rows.group_by(_SUBJECT).len()
    lacking = subjects.join(counts.filter(len=years.height), _SUBJECT, "anti")
    return lacking.join(years, how="cross").join(coverage.keys().join(lacking, _SUBJECT, "semi"), KEYS, "anti")


def coverage_gaps(model: Model, coverage: SubjectCoverage) -> pl.DataFrame:
    """For each series, year and `is_ghg` that is not known from whole local data: its `state`.

    The state is that of the series' subject in its own territory. `source_file` is the nearest year's that has it.
    With sources that cover every year, there is no row.
    """
    series = model.grouping.series.filter(~pl.col("second_estimate")).select("series_id", *_SUBJECT, "covers")
    subjects = series.select(_SUBJECT).unique()
    uncovered = _uncovered(subjects, coverage, years_of(model.inventory)).select(*KEYS, state=pl.lit(UNCOVERED))
    is_allocated = pl.col("basis") == ALLOCATED
    in_part = coverage.rows.filter(is_allocated | ~pl.col("whole")).join(subjects, _SUBJECT, "semi")
    in_part = in_part.select(*KEYS, state=pl.when(is_allocated).then(pl.lit(ALLOCATED)).otherwise(pl.lit(PART_YEAR)))
    of_both = pl.concat([uncovered, in_part]).join(pl.DataFrame({"is_ghg": [True, False]}), how="cross")
    of_both = of_both.select(*KEYS, "is_ghg", "state")
    found = pl.concat([of_both, _one_sided(model, series)]).unique([*KEYS, "is_ghg"], keep="first")
    concerned = coverage.rows.join(found, _SUBJECT, "semi")
    files = concerned.select(*KEYS, "source_file").sort("year")
    found = found.sort("year").join_asof(files, on="year", by=_SUBJECT, strategy="nearest", check_sortedness=False)
    return found.join(series.drop("covers"), _SUBJECT).drop("territory_code")


def gaps(counted: pl.DataFrame, own_gaps: pl.DataFrame, years: int) -> DataFrame[Gaps]:
    """What emits greenhouse gases in one year and is unknown in another, with the tonnes of its largest year."""
    lacking = own_gaps.filter("is_ghg", pl.col("state") != ALLOCATED).drop("is_ghg", "state")
    # A closed landfill is unknown in every year, and emits in all: that is no gap between them.
    lacking = lacking.filter(pl.len().over("series_id") < years)
    keys = ["territory_code", "category", "subject"]
    is_concerned = pl.col("series_id").is_in(lacking["series_id"].implode()) & pl.col("co2e_t").is_not_null()
    rows = counted.select(*keys, "series_id", "year", "co2e_t").filter(is_concerned)
    by_year = rows.group_by(*keys, "year").agg(pl.sum("co2e_t"))
    largest = by_year.group_by(keys).agg(pl.col("co2e_t").abs().max()).filter(pl.col("co2e_t") > 0)
    missing = rows.select(*keys, "series_id").unique().join(lacking.drop("subject"), "series_id")
    missing = missing.group_by(*keys, "year").agg(pl.min("source_file"))
    return Gaps.shaped(missing.join(largest, keys).sort("territory_code", "year", "category", "subject"))
