"""Ratios and ranks, on sums that can be done by eye."""

import pytest
from eyeball import ONE_FOR_ONE, processes

from support import HEADER, calculate


def test_totals_and_ratios_of_sums():
    rows = "".join(
        f"{code},2020,industrial_process,clinker,{t},t\n{code},2020,population,total,{people},person,,,,pollutants\n{code},2020,value_added,total,{money},COP_1e6\n"
        for code, t, people, money in (("76001", 100, 1000, 4000), ("76890", 300, 100, 1000), ("05001", 50, 400, 10000))
    )
    tables = calculate(rows, ONE_FOR_ONE, header=HEADER + ",covers").tables
    valle = tables["totals"].filter(level="department", territory_code="76", substance="CO2e")
    assert valle.select("category", "co2e_t").rows() == [("total", 400), ("2", 400), ("2.A", 400), ("2.A.1", 400)]
    found = {
        code: rest
        for code, *rest in tables["indicators"].select("territory_code", "t_per_person", "t_per_cop_1e9", "rank").rows()
    }
    assert found["76890"] == pytest.approx([3, 300, 1])
    assert found["76"] == pytest.approx([400 / 1100, 80, 1])
    assert found[None] == pytest.approx([0.3, 30, 1])


def test_no_ratio_for_a_region_with_a_municipality_of_unknown_population():
    rows = (
        processes(2020, clinker=1) + "76001,2020,population,total,10,person\n76890,2020,industrial_process,clinker,1,t"
    )
    assert calculate(rows, ONE_FOR_ONE).tables["indicators"].filter(level="inventory")["t_per_person"].item() is None


def test_cali_per_thousand_million_pesos(cali):
    assert cali.table("indicators").filter(level="inventory", substance="CO2e")[
        "t_per_cop_1e9"
    ].item() == pytest.approx(3_889_500 / 22_953, rel=1e-4)
