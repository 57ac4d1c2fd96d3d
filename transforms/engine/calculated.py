"""The tables of the stage `calculate`: the activity in its series, the emissions, and the lineage between them."""

from collections.abc import Callable, Iterable
from typing import NamedTuple

import polars as pl

from ingei.schemas.tables.activity import Activity
from ingei.schemas.tables.emissions import Emissions, Factors, Formulas, Memo, Steps
from ingei.schemas.tables.table import DataFrame
from ingei.transforms.engine import emissions, lineage
from ingei.transforms.engine.model import Model


class Calculated(NamedTuple):
    model: Model  # its formulas can be differentiated and drawn, and calculate a scenario
    activity: DataFrame[Activity]
    emissions: DataFrame[Emissions]  # in order of department and territory
    memo: DataFrame[Memo]  # likewise
    formulas: DataFrame[Formulas]
    steps: DataFrame[Steps]
    factors: DataFrame[Factors]


def _multiplied(department: emissions.Department) -> tuple[pl.DataFrame, pl.DataFrame]:
    rows = emissions.compute(department)
    return Emissions.shaped(emissions.counted(rows)), Memo.shaped(emissions.memo(rows))


def of_model(model: Model, each: Callable[..., Iterable] = map) -> Calculated:
    """`each` may be the `map` of a pool."""
    multiplied = each(_multiplied, emissions.departments(model))
    formulas, steps = lineage.formulas(model), lineage.steps(model)  # meanwhile
    counted, memo = zip(*multiplied, strict=True)
    return Calculated(
        model,
        Activity.shaped(model.grouping.activity),
        Emissions.shaped(pl.concat(counted)),
        Memo.shaped(pl.concat(memo)),
        formulas,
        steps,
        Factors.from_rows(factor._asdict() for factor in model.factors),
    )
