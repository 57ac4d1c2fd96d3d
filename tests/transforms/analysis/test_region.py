"""Totals, indicators, key categories, completeness and the GPC, on sums that can be done by eye."""

import polars as pl
import pytest

from support import HEADER, IPCC, calculate, parameter

ONE_FOR_ONE = IPCC + parameter("emission_factor", 1, "t/t", activity="industrial_process", substance="CO2")


def processes(year, **tonnes):
    return "".join(f"76001,{year},industrial_process,{item},{t},t\n" for item, t in tonnes.items())


def test_key_categories_by_level_and_trend():
    rows = processes(2010, clinker=600, quicklime=300, glass=100) + processes(
        2020, clinker=900, quicklime=50, glass=20, ammonia=30
    )
    table = calculate(rows, ONE_FOR_ONE, years=[2010, 2020]).tables["key_categories"].filter(year=2020)
    columns = ("category", pl.col("share_pct").round(6), "is_key")
    assert table.filter(assessment="level").select(columns).rows() == [
        ("2.A.1", 90, True),
        ("2.A.2", 5, True),
        ("2.B.1", 3, False),
        ("2.A.3", 2, False),
    ]
    # The total does not change, so each trend is its own change over 1,000: 0.30, 0.25, 0.08 and 0.03.
    trend = table.filter(assessment="trend")
    assert trend["share_pct"].to_list() == pytest.approx([x / 0.66 * 100 for x in (0.30, 0.25, 0.08, 0.03)])
    assert trend["is_key"].to_list() == [True, True, True, False]


def test_a_trend_is_measured_against_that_of_the_total_and_removals_count_by_size():
    rows = processes(2010, clinker=100, glass=100) + processes(2020, clinker=200, glass=200, ammonia=200)
    table = calculate(
        rows + "76001,2030,forest_growth,forest,100,ha\n" + processes(2030, clinker=1),
        ONE_FOR_ONE,
        years=[2010, 2020, 2030],
    ).tables["key_categories"]
    assert table.filter(assessment="trend", year=2020)["share_pct"].to_list() == pytest.approx([50, 25, 25])
    assert table.filter(assessment="level", year=2030, is_key=True)["category"].to_list() == ["3.B.1.a"]


def test_pollutants_have_their_own_key_categories(cali):
    key = cali.table("key_categories").filter(measure="NOx", is_key=True)
    assert key["category"].to_list() == ["1.A.3.b.i", "1.A.3.b.iii"]  # 59 % and 27 % pass the 80 %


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


def test_every_expected_category_has_a_value_or_a_key():
    keys = '[[notation]]\ncategory = "1.B"\nkey = "NO"\nreason = "No mines or wells."\n[[notation]]\ncategory = "2.A"\nkey = "NO"\nreason = "Wrong."'
    settings = ONE_FOR_ONE.replace('["ipcc-2006"]', '["colombia", "ipcc-2006"]') + keys
    tables = calculate(processes(2020, clinker=5) + "76001,2020,electricity,grid,5,kWh,1.A.4.b", settings).tables
    rows = tables["completeness"].filter(level="inventory")
    found = {code: rest for code, *rest in rows.select("category", "co2e_t", "notation_key").rows()}
    assert [found[code] for code in ("2.A", "1.B.1", "1.B.2", "1.A.4.b")] == [
        [5, None],
        [None, "NO"],
        [None, "NO"],
        [None, "NE"],
    ]
    assert (rows["co2e_t"].is_null() == rows["reason"].is_not_null()).all()
    assert tables["gpc"].filter(level="inventory", gpc_ref="I.7.1")["reason"].item() == "No mines or wells."
    messages = dict(tables["findings"].select("code", "message").rows())
    assert "2.A" in messages["key_with_value"]
    assert "1.A.4.b Residential" in messages["no_data"]
    assert "1.B.1" not in messages["no_data"]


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


def test_an_inventory_with_no_emission_still_has_every_table(cali):
    tables = calculate("76001,2020,value_added,total,5,COP_1e9", draws=50).tables
    assert sorted([*tables, "recalculation"]) == sorted(cali.tables)
    assert tables["emissions"].is_empty()
