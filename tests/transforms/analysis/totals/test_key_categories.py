"""Key categories, on sums that can be done by eye."""

import polars as pl
import pytest
from eyeball import ONE_FOR_ONE, processes

from support import calculate


def test_key_categories_by_level_and_trend():
    rows = processes(2010, clinker=600, quicklime=300, glass=100, ammonia=0) + processes(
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
    rows = processes(2010, clinker=100, glass=100, ammonia=0) + processes(2020, clinker=200, glass=200, ammonia=200)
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


def test_emissions_and_removals_of_one_category_are_assessed_apart():
    result = calculate("76001,2020,forest_growth,forest,4250,ha\n76001,2020,forest_fire,forest,1000,ha")
    first, second = result.tables["key_categories"].filter(measure="CO2e").head(2).to_dicts()
    assert [(row["category"], row["is_removal"], row["is_key"]) for row in (first, second)] == [
        ("3.B.1.a", True, True),
        ("3.B.1.a", False, True),
    ]
    assert first["value_t"] < -70_000 < 70_000 < second["value_t"]
