"""Numbers that stand for the words of emission rows, since millions of rows are grouped far sooner by them."""

import numpy as np
import polars as pl

from ingei.schemas import vocabulary
from ingei.schemas.settings import FIRST_YEAR, LAST_YEAR
from ingei.schemas.vocabulary import BASES
from ingei.transforms.analysis.matrices import position
from ingei.transforms.analysis.measures import MEASURE, REMOVES, measures
from ingei.transforms.frames import mapped

_CODED_FROM = [
    *("described_id", "territory_code", "category", "substance", "gwp"),
    *("activity", "basis", "uncertainty_pct"),
]


def leaf() -> pl.Expr:
    """One number for a category and a substance."""
    substances = vocabulary.substances()
    return position("category", vocabulary.categories()) * len(substances) + position("substance", substances)


def place() -> pl.Expr:
    """For rows in order of territory."""
    return pl.col("territory_code").rle_id().cast(pl.Int32)


def with_year(code: str | pl.Expr) -> pl.Expr:
    """One number for a code and a year, in the order of both."""
    number = pl.col(code) if isinstance(code, str) else code
    return (number.cast(pl.Int64) * (LAST_YEAR - FIRST_YEAR + 1) + (pl.col("year") - FIRST_YEAR)).alias("group")


def with_codes(counted: pl.DataFrame) -> pl.DataFrame:
    """Counted rows, in order of territory, gain these numbers. Each is worked out once for a row's `described_id`."""
    is_first = counted["described_id"].is_first_distinct()
    kinds = counted.select(_CODED_FROM).filter(is_first)
    defaults = {name: activity.uncertainty_pct for name, activity in vocabulary.activities().items()}
    codes = kinds.with_columns(MEASURE).select(
        place_index=place(),
        leaf_index=leaf().cast(pl.Int32),
        category_index=position("category", vocabulary.categories()).cast(pl.Int16),
        activity_index=position("activity", vocabulary.activities()).cast(pl.Int16),
        measure_index=position("measure", measures()).cast(pl.Int16),
        basis_index=position("basis", BASES).cast(pl.Int8),
        half_width=pl.col("uncertainty_pct").fill_null(mapped("activity", defaults, pl.Float64)) / 100,
        removes=REMOVES,
    )
    ids = kinds["described_id"].to_numpy()
    kind_of_id = np.zeros(ids.max(initial=0) + 1, np.uint32)
    kind_of_id[ids] = np.arange(len(ids))
    rows = counted.hstack(codes[kind_of_id[counted["described_id"].to_numpy()]])
    is_removal = (pl.col("mass_t") < 0) & pl.col("removes")
    return rows.with_columns(
        is_removal=is_removal,
        removals_co2e_t=pl.when(is_removal).then("co2e_t").otherwise(0),
        is_first_of_kind=is_first,
    )
