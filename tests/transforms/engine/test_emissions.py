import polars as pl

from ingei.schemas.findings import Findings
from ingei.transforms.engine import emissions
from ingei.transforms.engine.model import build
from ingei.transforms.selection import NOTHING
from support import HEADER, calculate


def test_an_emission_has_the_worse_of_the_bases_of_its_activity_and_of_its_split():
    rows = """
        76001,2020,fuel_combustion,natural_gas,1000,m3,1.A.4.b,,,no
        76001,2020,fuel_combustion,natural_gas,1000,m3,1.A.4.a,,,yes
        76001,2020,population,total,1000,person,,,,no
    """
    found = calculate(rows, header=f"{HEADER},estimated").emissions

    def bases(**equal):
        return set(found.filter(**equal).select("basis", "estimated").iter_rows())

    assert bases(category="1.A.4.b") == {("local", False)}
    assert bases(category="1.A.4.a") == {("modelled", True)}
    assert bases(method="wastewater_n2o") == {("local", False)}
    assert bases(method="wastewater_methane") == {("modelled", True)}


def test_activity_that_covers_nothing_gives_no_row_even_if_it_is_all_there_is():
    rows = "76001,2020,fuel_combustion,natural_gas,1000,m3,1.A.4.b"
    result = calculate(rows)
    model, activity = result.model, result.activity.drop("series_id").with_columns(covers=pl.lit(NOTHING))
    silent = build(activity, model.places, result.matcher, model.inventory, Findings())
    assert silent.grouping.activity.height == 1
    assert emissions.of_model(silent).is_empty()


def test_a_reported_removal_is_not_netted_with_an_emission_of_its_category():
    rows = "76001,2020,reported_emission,co2,400,t,3.B.1.a\n76001,2020,reported_emission,co2,-900,t,3.B.1.a"
    assert sorted(calculate(rows).emissions["co2e_t"]) == [-900, 400]
