"""The coverage of each subject, with what decay and the inventory's notation keys add to that of the sources.

Where a subject is covered, its absence is a zero. Anywhere else it is unknown.
"""

from functools import cache
from typing import NamedTuple

import polars as pl

from ingei.schemas import vocabulary
from ingei.schemas.inventory import Inventory
from ingei.schemas.tables.activity import Coverage
from ingei.schemas.tables.table import DataFrame
from ingei.transforms.analysis.coverage import completeness
from ingei.transforms.engine.model import Model
from ingei.transforms.frames import mapped

KEYS = ["territory_code", "year", "subject"]
ALLOCATED = "allocated"
_MEANS_ZERO = ("NO", "NA")  # notation keys


class SubjectCoverage(NamedTuple):
    rows: pl.DataFrame  # one for each of KEYS, with `basis`, `whole` and `source_file`
    declared: pl.DataFrame  # KEYS that no source covers, and that the inventory declares not to occur
    categories: pl.DataFrame  # subject, category: where each subject can emit

    def keys(self) -> pl.DataFrame:
        return pl.concat([self.rows.select(KEYS), self.declared])


@cache
def _stems() -> dict[str, str]:
    stems = {}
    for code in vocabulary.categories():
        expected = [above for above in vocabulary.ancestors(code) if vocabulary.categories()[above].expected]
        stems[code] = expected[-1] if expected else code
    return stems


def stem() -> pl.Expr:
    """The expected category that a row's lies within, such as 1.A.3.b: where one source can stand for another."""
    return mapped("category", _stems()).alias("stem")


def years_of(inventory: Inventory) -> pl.DataFrame:
    return pl.DataFrame({"year": inventory.years}, {"year": pl.Int32})


def of_sources(model: Model, coverage: DataFrame[Coverage]) -> pl.DataFrame:
    """What decays emits from the deposits of earlier years, so it is still covered in the year after its last row."""
    covered = coverage.select(*KEYS, "basis", "whole", "source_file")
    decaying = model.grouping.series.join(model.grouping.deposits, "series_id", "semi")["subject"].unique()
    of_history = covered.filter(pl.col("subject").is_in(decaying.to_list()))
    following = of_history.with_columns(pl.col("year") + 1).join(of_history, KEYS, "anti", maintain_order="left")
    return pl.concat([covered, following]).filter(pl.col("year").is_in(model.inventory.years))


def _categories(model: Model) -> pl.DataFrame:
    amounts, series = model.grouping.amounts, model.grouping.series
    profiles = (
        amounts.select("series_id", "profile_id").unique().join(series.select("series_id", "subject"), "series_id")
    )
    lines = model.lines.filter(pl.col("reason").is_null()).select("profile_id", "category").unique()
    return profiles.select("subject", "profile_id").unique().join(lines, "profile_id").drop("profile_id").unique()


def _declared(model: Model, categories: pl.DataFrame) -> pl.DataFrame:
    """A subject cannot be there if one of the categories in which it emits does not occur."""
    places = model.places.select("territory_code").join(years_of(model.inventory), how="cross")
    found = [places.clear().with_columns(subject=pl.lit(None, pl.String))]
    for notation in model.inventory.notation:
        if notation.key in _MEANS_ZERO:
            subjects = categories.filter(completeness.in_category(notation)).select("subject").unique()
            found.append(places.filter(completeness.in_reach(notation)).join(subjects, how="cross"))
    return pl.concat(found).unique()


def of_model(model: Model, coverage: DataFrame[Coverage]) -> SubjectCoverage:
    rows, categories = of_sources(model, coverage), _categories(model)
    return SubjectCoverage(rows, _declared(model, categories).join(rows, KEYS, "anti"), categories)
