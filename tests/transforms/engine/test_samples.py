import polars as pl
import pytest

from ingei.transforms.engine.samples import per_unit
from support import IPCC, calculate


def test_a_deposit_gives_its_whole_potential_and_a_row_without_factors_nothing():
    result = calculate("76001,2015,waste_disposal,food,5,t,,managed_anaerobic", IPCC)
    rows = pl.concat([result.activity, result.activity.with_columns(item=pl.lit("stones"))]).with_row_index("sample")
    found = per_unit(result.matcher, "AR5", rows, result.model.places)
    methane = 0.15 * 0.5 * 0.5 * 16 / 12 * 0.9
    assert found.rows() == [(0, "4.A.1", "CH4", pytest.approx(methane), pytest.approx(methane * 28), True)]
