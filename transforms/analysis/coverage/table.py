"""The table `coverage`: on what basis each category of each territory and year is known.

It has millions of cells in a national series, so it is filled as a matrix of each basis's grade.
"""

import numpy as np
import polars as pl

from ingei.schemas import vocabulary
from ingei.schemas.inventory import Inventory
from ingei.schemas.tables.table import DataFrame
from ingei.schemas.tables.totals import CategoryCoverage
from ingei.schemas.vocabulary import BASES
from ingei.transforms.analysis import codes
from ingei.transforms.analysis.coverage import completeness
from ingei.transforms.analysis.coverage.by_subject import years_of
from ingei.transforms.analysis.matrices import position

_PLACE_YEAR = ["territory_code", "year"]
_UNCOVERED = 0
_GRADE = (position("basis", BASES) + 1).cast(pl.Int8).alias("grade")  # the worse, the higher


def of_rows(counted: pl.DataFrame) -> pl.DataFrame:
    """From rows `with_codes`: the worst grade by territory, year and category. Rows may be worse than their source."""
    cell = codes.with_year(pl.col("place_index") * len(vocabulary.categories()) + pl.col("category_index"))
    worst = counted.group_by(cell).agg(pl.first(*_PLACE_YEAR, "category"), grade=pl.max("basis_index") + 1)
    return worst.drop("group")


def _grades(rows: pl.DataFrame, column: str, places: pl.DataFrame) -> dict[str, np.ndarray]:
    """For each value of `column`, its grade in each of the numbered places and years."""
    found = {}
    for own in rows.join(places, _PLACE_YEAR).select(column, "index", "grade").partition_by(column):
        grades = np.full(places.height, _UNCOVERED, np.int8)
        grades[own["index"].to_numpy()] = own["grade"].to_numpy()
        found[own[column][0]] = grades
    return found


def build(
    coverage: pl.DataFrame, emitting: pl.DataFrame, with_rows: pl.DataFrame, members: pl.DataFrame, inventory: Inventory
) -> DataFrame[CategoryCoverage]:
    """For the expected categories, and for any other in which the inventory has emissions.

    `emitting` has each subject with its categories that count. `with_rows` is all the `of_rows`.
    A category with no rows is still covered where a source would have had them. One of several bases has the worst.
    """
    places = members.select("territory_code").join(years_of(inventory), how="cross", maintain_order="left_right")
    places = places.with_row_index("index")
    by_subject = _grades(coverage.select(*_PLACE_YEAR, "subject", _GRADE), "subject", places)
    leaves: dict[str, np.ndarray] = {}
    for subject, category in emitting.select("subject", "category").unique().iter_rows():
        if subject in by_subject:
            leaves[category] = np.maximum(leaves.get(category, _UNCOVERED), by_subject[subject])
    for category, grades in _grades(with_rows, "category", places).items():
        leaves[category] = np.where(grades == _UNCOVERED, leaves.get(category, _UNCOVERED), grades)

    wanted = {*leaves, *completeness.expected(inventory)}
    categories = [code for code in vocabulary.categories() if code in wanted]
    matrix = np.full((places.height, len(categories)), _UNCOVERED, np.int8)
    for leaf, grades in leaves.items():
        columns = [categories.index(above) for above in vocabulary.ancestors(leaf) if above in wanted]
        matrix[:, columns] = np.maximum(matrix[:, columns], grades[:, None])
    grid = places.drop("index").join(pl.DataFrame({"category": categories}), how="cross", maintain_order="left_right")
    return CategoryCoverage.shaped(grid.with_columns(basis=pl.Series([None, *BASES]).gather(matrix.ravel())))
