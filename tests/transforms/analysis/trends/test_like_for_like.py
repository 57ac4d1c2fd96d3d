"""A trend compares only what both years cover. A tonne of product is a tonne of CO2, so sums are by eye."""

import polars as pl
import pytest
from eyeball import ONE_FOR_ONE, processes
from hypothesis import given, settings
from hypothesis import strategies as st

from ingei.transforms.analysis.trends import like_for_like
from support import HEADER, calculate

YEARS = [2018, 2019]


def trend(tables, **where):
    where = {"approach": 1, "level": "inventory", "category": "total", "substance": "CO2e"} | where
    return tables["trend"].filter(**where).row(0, named=True)


def warnings(tables):
    return tables["findings"].filter(code="unlike_years")["message"].to_list()


def test_a_source_of_one_year_only_is_left_out_and_named():
    rows = processes(2018, clinker=500, glass=1500) + processes(2019, clinker=510, ammonia=1530)
    tables = calculate(rows, ONE_FOR_ONE, years=YEARS, draws=200).tables
    for where in ({}, {"approach": 2}, {"level": "territory"}):
        found = trend(tables, **where)
        assert [found[name] for name in ("change_pct", "compared_pct", "base_compared_pct")] == pytest.approx(
            [2, 25, 25]
        )
        assert -30 < found["low_pct"] < 2 < found["high_pct"] < 40
    assert "2.A.3" not in tables["trend"]["category"]
    assert tables["left_out"].select("category", "reason", "base_value_t", "value_t").sort("category").rows() == [
        ("2.A.3", "no_later_data", 1500, None),
        ("2.B.1", "no_base_data", None, 1530),
    ]
    ammonia, glass = warnings(tables)
    assert "ammonia" in ammonia and "base year 2018" in ammonia
    assert "glass" in glass and "for 2019" in glass and "activity.csv" in glass
    assert tables["gaps"].select("year", "category", "co2e_t").rows() == [(2018, "2.B.1", 1530), (2019, "2.A.3", 1500)]
    assert tables["summary"]["has_gaps"].all()
    assert "2.A.3" not in tables["key_categories"].filter(assessment="trend")["category"]
    assert "vidrio" in like_for_like.described(tables["left_out"])[1].es


@pytest.mark.parametrize(
    ("row", "notation"),
    [
        (processes(2019, glass=0), ""),
        ("", '[[notation]]\ncategory = "2.A.3"\nkey = "NO"\nreason = "Shut"\nyears = [2019]'),
    ],
    ids=["typed as zero", "declared"],
)
def test_a_plant_that_closed_is_a_real_fall(row, notation):
    rows = processes(2018, clinker=500, glass=1500) + processes(2019, clinker=500) + row
    tables = calculate(rows, ONE_FOR_ONE + notation, years=YEARS).tables
    assert (trend(tables)["change_pct"], trend(tables)["compared_pct"]) == pytest.approx((-75, 100))
    assert trend(tables, category="2.A.3")["change_pct"] == -100
    assert (warnings(tables), tables["left_out"].height, tables["gaps"].height) == ([], 0, 0)
    assert not tables["summary"]["has_gaps"].any()


def test_one_fuel_or_species_is_left_out_of_a_category_that_stays():
    rows = """
        76001,2018,fuel_combustion,natural_gas,100,m3,1.A.4.b
        76001,2019,fuel_combustion,natural_gas,110,m3,1.A.4.b
        76001,2018,fuel_combustion,lpg,900,kg,1.A.4.b
        76001,2018,livestock,sheep,100,head
        76001,2019,livestock,sheep,110,head
        76001,2019,livestock,goats,900,head
    """
    changes = calculate(rows, years=YEARS).tables["trend"]
    assert {"NOx", "NH3", "CO2e"} <= set(changes["substance"])
    assert changes["change_pct"].to_list() == pytest.approx([10] * changes.height)


def test_what_gave_way_to_a_source_of_one_year_is_left_out_with_it():
    rows = processes(2018, clinker=100) + processes(2019, clinker=100)
    rows += "76001,2018,population,urban,1000,person\n76001,2019,population,urban,1000,person\n"
    rows += "76001,2019,wastewater,domestic,800,person,,anaerobic_reactor,Norte"
    tables = calculate(rows, ONE_FOR_ONE, years=YEARS).tables
    assert trend(tables)["change_pct"] == pytest.approx(0)
    assert set(tables["left_out"]["reason"]) == {"no_base_data", "replaced"}


def test_a_row_for_pollutants_alone_does_not_cover_the_gases():
    rows = processes(2018, clinker=100) + processes(2019, clinker=100)
    rows += "76001,2018,fuel_combustion,lpg,90,t,1.A.4.b\n76001,2019,fuel_combustion,lpg,45,t,1.A.4.b,,,pollutants"
    tables = calculate(
        rows, ONE_FOR_ONE.replace('"ipcc-2006"', '"ipcc-2006", "emep-2019"'), years=YEARS, header=HEADER + ",covers"
    ).tables
    assert trend(tables)["change_pct"] == pytest.approx(0)
    assert trend(tables, substance="NOx")["change_pct"] == pytest.approx(-50)


def test_a_landfill_whose_deposits_stop_is_compared_only_until_the_year_after():
    deposits = "".join(f"76001,{year},waste_disposal,food,1000,t,,managed_anaerobic\n" for year in range(2000, 2019))
    rows = deposits + "".join(processes(year, clinker=100) for year in (2018, 2019, 2023))
    tables = calculate(rows, ONE_FOR_ONE, years=[2018, 2019, 2023]).tables
    assert trend(tables, year=2019)["compared_pct"] == 100
    assert trend(tables, year=2023)["change_pct"] == pytest.approx(0)


def test_a_landfill_and_its_recovered_methane_are_left_out_together():
    rows = processes(2018, clinker=100) + processes(2019, clinker=110)
    for code, lacking in (("76001", "waste_disposal"), ("76520", "methane_recovery")):
        rows += f"{code},2017,waste_disposal,food,9000,t,,managed_anaerobic,{code}\n"
        rows += f"{code},2018,methane_recovery,landfill,4,t,,managed_anaerobic,{code}\n"
        if lacking == "waste_disposal":
            rows += f"{code},2019,methane_recovery,landfill,7,t,,managed_anaerobic,{code}\n"
        else:
            rows += f"{code},2018,waste_disposal,food,9000,t,,managed_anaerobic,{code}\n"
    tables = calculate(rows, ONE_FOR_ONE, years=YEARS).tables
    assert trend(tables)["change_pct"] == pytest.approx(10)
    assert tables["left_out"].filter(reason="half_balance")["territory_code"].n_unique() == 2


def test_removals_are_kept_apart_from_the_gross_change_and_leave_no_percentage_of_nearly_nothing():
    rows = "".join(
        f"{code},{year},industrial_process,clinker,{emitted},t\n{code},{year},reported_emission,co2,{removed},t,3.B.1.a\n"
        for code, removed in (("76001", -50), ("76520", -99))
        for year, emitted in zip(YEARS, (100, 110), strict=True)
    )
    changes = calculate(rows, ONE_FOR_ONE, years=YEARS).tables["trend"].filter(level="territory")
    assert changes.select("territory_code", "change_pct", "gross_change_pct").rows() == [
        ("76001", pytest.approx(20), pytest.approx(10))
    ]


SOURCES = [(code, item) for code in ("76001", "76520", "05001") for item in ("clinker", "glass")]
TONNES = st.lists(st.tuples(st.integers(1, 999), st.integers(0, 999)), min_size=6, max_size=6)


@settings(max_examples=5)
@given(TONNES, st.sampled_from(SOURCES), st.sampled_from(YEARS))
def test_removing_a_source_from_one_year_leaves_the_trend_of_the_rest(tonnes, removed, of_year):
    rows = [
        f"{code},{year},industrial_process,{item},{amount},t"
        for (code, item), pair in zip(SOURCES, tonnes, strict=True)
        for year, amount in zip(YEARS, pair, strict=True)
        if ((code, item), year) != (removed, of_year)
    ]
    changes = calculate("\n".join(rows), ONE_FOR_ONE, years=YEARS).tables["trend"].filter(category="total")
    rest = {source: pair for source, pair in zip(SOURCES, tonnes, strict=True) if source != removed}
    assert changes.height == 6
    for place, change in changes.select(pl.col("territory_code").fill_null(""), "change_pct").rows():
        base, later = map(sum, zip(*(pair for (code, _), pair in rest.items() if code.startswith(place)), strict=True))
        assert change == pytest.approx((later / base - 1) * 100)
