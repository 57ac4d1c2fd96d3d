import polars as pl
import pytest

from support import calculate, refusal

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
