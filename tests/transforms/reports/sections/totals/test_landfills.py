import polars as pl
import pytest

from ingei.transforms.reports.sections.totals import landfills
from ingei.transforms.reports.view import View

pytestmark = pytest.mark.xdist_group("report")


def test_a_zero_for_lack_of_history_is_explained_and_a_real_figure_is_not(region):
    first_year = View(region.view.run, None, None)
    first_year.gases = first_year.gases.with_columns(co2e_t=0.0)
    (caution,) = landfills.blocks(first_year, pl.lit(True), region.words)
    assert "no deposits before 2020" in caution.text
    assert "no deposits before" not in region.text("sector-4")
