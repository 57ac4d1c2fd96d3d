"""A pandera model for each table that passes between stages or is stored.

The checks at each stage's door, the Parquet schemas and the data dictionary all come from these.
"""

import polars as pl

from ingei.schemas.tables import activity, comparisons, emissions, places, scenarios, totals, trends
from ingei.schemas.tables.table import Table

_STORED: tuple[type[Table], ...] = (
    *(emissions.Emissions, emissions.Memo, activity.Activity, places.Territories, totals.StoredFindings),
    *(emissions.Factors, emissions.Formulas, emissions.Steps),
    *(totals.Totals, totals.Summary, totals.Indicators, totals.Gpc, totals.GpcTotals, totals.KeyCategories),
    *(totals.Completeness, totals.CategoryCoverage, totals.Gaps),
    *(trends.Trend, trends.LeftOut, trends.BaseYearSeries, trends.BaseYearChanges, trends.Recalculation),
    *(trends.Uncertainty, trends.Contributors, trends.Ranges),
    *(comparisons.Comparison, activity.Allocation, comparisons.Reconciled),
    *(scenarios.Scenarios, scenarios.ScenarioTotals, scenarios.Savings, scenarios.Measures, scenarios.Targets),
    scenarios.Assumptions,
)
STORED = {model.table_name(): model for model in _STORED}
Tables = dict[str, pl.DataFrame]  # stored tables by name, each under its model in `STORED`
