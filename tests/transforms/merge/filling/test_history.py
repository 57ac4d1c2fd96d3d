import polars as pl
import pytest

from support import HEADER, calculate, refusal, source

ROWS = """
    76001,2016,waste_disposal,food,100,t,,managed_anaerobic,Viejo
    76001,2019,waste_disposal,food,400,t,,managed_anaerobic,Nuevo
    76001,2014,population,urban,500,person
    76001,2015,population,urban,800,person
    76001,2016,population,urban,1000,person
    05001,2019,population,urban,1000,person
"""


def history(settings):
    result = calculate(ROWS, f"[waste]\n{settings}")
    waste = result.activity.filter(activity="waste_disposal", territory_code="76001")
    return result, waste.group_by("year").agg(pl.sum("quantity").round(6), pl.all("estimated")).sort("year").rows()


def test_nothing_is_filled_unless_asked():
    result, rows = history("")
    assert rows == [(2016, 100, False), (2019, 400, False)]
    assert not result.emissions["estimated"].any()


def test_gaps_are_interpolated():
    assert history("interpolate_gaps = true")[1] == [
        (2016, 100, False),
        (2017, 200, True),
        (2018, 300, True),
        (2019, 400, False),
    ]


def test_history_is_extended_as_far_as_population_goes():
    result, rows = history("extend_history_to = 2010")
    assert rows[:3] == [(2014, 50, True), (2015, 80, True), (2016, 100, False)]
    assert set(result.emissions["estimated"]) == {True, False}
    assert result.found("history_not_extended")


def test_waste_from_population_only_where_there_is_no_tonnage():
    result, rows = history('estimate_from_population = true\nmethod = "decay"')
    assert len(rows) == 2
    food = result.emissions.filter(territory_code="05001", detail="food", substance="CH4")
    assert food["mass_t"].item() == pytest.approx(140 * 0.449 * 0.15 * 0.5 * 0.6 * 0.5 * 16 / 12 * 0.32968, rel=1e-5)
    assert food["estimated"].item()


def test_estimates_need_a_population():
    assert "no source has one" in refusal(ROWS.strip().splitlines()[0], "[waste]\nextend_history_to = 1990")


def test_a_site_that_lacks_years_which_another_has():
    rows = "".join(f"76001,{year},waste_disposal,food,100,t,,managed_anaerobic,Norte\n" for year in range(2016, 2021))
    rows += "76001,2016,waste_disposal,food,10,t,,managed_anaerobic,Sur\n"
    rows += "76001,2019,waste_disposal,food,40,t,,managed_anaerobic,Sur\n"
    assert "Sur has no deposits for 2017, 2018" in calculate(rows).found("history_gap")[0].message
    filled = calculate(rows, "[waste]\ninterpolate_gaps = true")
    assert [filled.quantity(site="Sur", year=year) for year in (2017, 2018)] == pytest.approx([20, 30])
    assert not filled.found("history_gap")


def test_a_second_estimate_is_no_history():
    old = "".join(f"76001,{year},waste_disposal,food,9,t,,managed_anaerobic\n" for year in range(1960, 2021))
    files, sources = {"old.csv": f"{HEADER}\n{old}"}, source("activity", "old.csv", "second_estimate = true")
    result = calculate("76001,2019,waste_disposal,food,9,t,,managed_anaerobic", files=files, sources=sources)
    assert "starts in 2019" in result.found("short_history")[0].message
