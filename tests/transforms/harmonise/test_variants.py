"""Each form that merging gives a row is in `unit_emissions`: here it meets a total, and must be looked up."""

import polars as pl
import pytest

from ingei.transforms.harmonise import variants
from support import HEADER, calculate

TOTAL = "76,2020,reported_emission,co2,1000000,t,1.A.3.b,,,total"
PEOPLE = "76001,2020,population,total,1000,person"
CENSUS = [
    f"76001,2018,proxy,dwellings{kind},{count},1" for kind, count in (("", 100), ("_sewer", 80), ("_collection", 90))
]
FROM_PEOPLE = "[waste]\nestimate_from_population = true\n"
CANE = "76001,{year},crop_production,sugarcane,1000,t\n76001,{year},crop_burning,sugarcane,{burnt},ha"
# The rows, the settings, and what a row of the merged activity then has.
FORMS = {
    "another year": (["76001,2018,livestock,sheep,5,head"], "years = true", {"item": "sheep", "year": 2020}),
    "a year of the history": (
        ["76001,2001,livestock,sheep,5,head", "76,2001,waste_disposal,mixed,9,t,,,,total"],
        "",
        {"activity": "waste_disposal", "year": 2001},
    ),
    "a divided total": (
        ["76,2020,fuel_combustion,lpg,9,t,,,,total", "76,2020,fuel_combustion,lpg,1,t,1.A.4.b,,,split"],
        "",
        {"item": "lpg", "category": "1.A.4.b"},
    ),
    "a mode of transport": (
        ["76,2020,fuel_combustion,diesel,9,t,1.A.3,,,total"],
        "",
        {"category": "1.A.3.b", "item": "diesel"},
    ),
    "pollutants alone": (
        ["76001,2020,cement_capacity,cement,9,t", "76001,2020,reported_emission,co2,1,t,2.A.1"],
        "",
        {"activity": "cement_capacity", "covers": "pollutants"},
    ),
    "a fleet whose fuel is sold": (
        ["76001,2020,vehicle_fleet,bus,9,vehicle", "76001,2020,fuel_combustion,diesel,9,gal,1.A.3.b"],
        "",
        {"parameters": "diesel_sold=1.0"},
    ),
    "the waste of people": ([], FROM_PEOPLE, {"activity": "waste_disposal", "item": "mixed"}),
    "the census's sewers": (CENSUS, "", {"parameters": "sewer_pct=80.0"}),
    "the census's collection": (CENSUS, FROM_PEOPLE, {"item": "uncollected"}),
    "burnt residue": ([CANE.format(year=2020, burnt=2)], "", {"parameters": "burnt_ha_per_t=0.002"}),
    "burnt residue between editions": (
        [CANE.format(year=2019, burnt=2), CANE.format(year=2021, burnt=4)],
        "years = true",
        {"parameters": "burnt_ha_per_t=0.003"},
    ),
}


def merged(rows, settings):
    fill = f"[fill]\nallocate = true\nlisted_area = true\n{settings}"
    return calculate("\n".join([TOTAL, PEOPLE, *rows]), fill, header=f"{HEADER},role")


@pytest.mark.parametrize("form", FORMS)
def test_merging_finds_what_each_form_emits(form):
    rows, settings, expected = FORMS[form]
    assert merged(rows, settings).activity.filter(**expected).height


def test_a_form_that_is_not_declared_stops_the_run(monkeypatch):
    monkeypatch.setattr(variants, "_of_fleets", lambda own: [])
    with pytest.raises(LookupError, match="diesel_sold") as caught:
        merged(*FORMS["a fleet whose fuel is sold"][:2])
    assert caught.value.__notes__ == ["The run stopped in the stage merge."]


def test_a_row_comes_off_a_total_by_the_factor_of_its_own_site_and_place():
    def factor(value, keys):
        return f'[[parameters]]\nparameter = "emission_factor"\nitem = "lpg"\nsubstance = "CO2"\nunit = "t/t"\nvalue = {value}\n{keys}\n'

    rows = ["76,2020,reported_emission,co2,100,t,1.A.4.b,,,total", "76001,2020,fuel_combustion,lpg,10,t,1.A.4.b,,Horno"]
    for keys, left in (
        ("", 80),
        ('territory_code = "76"', 80),
        ('territory_code = "76001"', 80),
        ('site = "HORNO"', 80),
        ('site = "Otro"', 90),
    ):
        result = merged(rows, factor(2, keys) + (factor(1, "") if keys else ""))
        share = result.activity.filter(pl.col("item") == "co2", category="1.A.4.b")
        assert share["quantity"].to_list() == [pytest.approx(left)], keys


def test_burnt_residue_does_not_come_off_a_total_of_soil_emissions():
    """The town is its whole department, so its own tonnes and what is left of its share make the total."""
    result = merged(
        [CANE.format(year=2020, burnt=5), "76,2020,reported_emission,n2o,10,t,3.C.4,,,total"],
        "[[fill.proxies]]\ncategory = '3.C'\nuse = ['population']",
    )
    assert 0 < result.mass("3.C.4", "N2O", activity="crop_production") < 1
    assert result.mass("3.C.4", "N2O") == pytest.approx(10, rel=1e-12)
