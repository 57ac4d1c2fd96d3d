"""The table `coverage`: on what basis each category of each territory and year is known."""

import polars as pl

from ingei.schemas import vocabulary
from ingei.schemas.inventory import Inventory
from ingei.schemas.tables.table import DataFrame
from ingei.schemas.tables.totals import CategoryCoverage
from ingei.schemas.vocabulary import BASES
from ingei.transforms.analysis.coverage import completeness
from ingei.transforms.analysis.coverage.by_subject import years_of
from ingei.transforms.analysis.matrices import position
from ingei.transforms.frames import mapped

_PLACE_YEAR = ["territory_code", "year"]
_CELL = [*_PLACE_YEAR, "category"]
_WORST = pl.max("basis_index")


def of_rows(counted: pl.DataFrame) -> pl.DataFrame:
    """From rows `with_codes`: the worst basis by territory, year and category. Rows may be worse than their source."""
    return counted.group_by(_CELL).agg(_WORST)


def build(
    coverage: pl.DataFrame, emitting: pl.DataFrame, with_rows: pl.DataFrame, members: pl.DataFrame, inventory: Inventory
) -> DataFrame[CategoryCoverage]:
    """For the expected categories, and for any other in which the inventory has emissions.

    `emitting` has each subject with its categories that count. `with_rows` is all the `of_rows`.
    A category with no rows is still covered where a source would have had them. One of several bases has the worst.
    """
    places = members.select("territory_code").join(years_of(inventory), how="cross", maintain_order="left_right")
    subjects = coverage.select(*_PLACE_YEAR, "subject", basis_index=position("basis", BASES).cast(pl.Int8))
    covered = subjects.join(emitting.select("subject", "category").unique(), "subject").group_by(_CELL).agg(_WORST)
    leaves = pl.concat([with_rows, covered.join(with_rows, _CELL, "anti")]).join(places, _PLACE_YEAR, "semi")

    present = set(leaves["category"].unique())
    shown = {*present, *completeness.expected(inventory)}
    wanted = [code for code in vocabulary.categories() if code in shown]
    pairs = [(leaf, above) for leaf in present for above in vocabulary.ancestors(leaf) if above in wanted]
    tree = pl.DataFrame(pairs, {"category": pl.String, "above": pl.String}, orient="row")
    worst = leaves.join(tree, "category").group_by(*_PLACE_YEAR, category="above").agg(_WORST)
    grid = places.join(pl.DataFrame({"category": wanted}), how="cross", maintain_order="left_right")
    rows = grid.join(worst, _CELL, "left", maintain_order="left")
    return CategoryCoverage.shaped(rows.with_columns(basis=mapped("basis_index", dict(enumerate(BASES)))))
