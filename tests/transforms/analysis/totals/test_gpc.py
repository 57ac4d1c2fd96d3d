"""The GPC's references and totals."""

import polars as pl
import pytest
from eyeball import ONE_FOR_ONE

from support import HEADER, calculate


@pytest.mark.parametrize("attribution", ["generator", "site"])
def test_gpc_totals_with_moved_waste(attribution):
    rows = """
        76001,2020,waste_disposal,food,1000,t,,unmanaged_deep,A,76890
        76001,2020,waste_disposal,food,100,t,,unmanaged_deep,B,19001
        05001,2020,waste_disposal,food,10,t,,unmanaged_deep,A,76890
        76890,2020,industrial_process,clinker,7,t
        76001,2020,electricity,grid,1000000,kWh,1.A.4.b
        76001,2020,fuel_combustion,acetylene,26038,kg,1.A.1.a
    """
    settings = ONE_FOR_ONE.replace('["ipcc-2006"]', '["colombia", "ipcc-2006"]\nterritories = ["76"]')
    settings += f'[waste]\nmethod = "commitment"\nattribution = "{attribution}"'
    tables = calculate(rows, settings, header=HEADER + ",site_territory_code").tables  # a tonne of food is 1.12 t CO2e
    region = dict(tables["gpc"].filter(level="inventory").drop_nulls("co2e_t").select("gpc_ref", "co2e_t").rows())
    assert region == pytest.approx(
        {"I.1.2": 203, "I.4.4": 88.018, "III.1.1": 1120, "III.1.2": 112, "III.1.3": 11.2, "IV.1": 7}
    )
    totals = {code: rest for code, *rest in tables["gpc_totals"].select("territory_code", pl.col("^.*_co2e_t$")).rows()}
    assert totals["76001"] == pytest.approx([1435, 1435, 88.018])
    assert totals["76890"] == [None, 7, pytest.approx(1138.2)]
    assert totals[None] == totals["76"] == pytest.approx([1435, 1442, 1226.218])
