import polars as pl

from ingei.flows import run_inventory
from ingei.flows.summary.brief import Brief
from ingei.transforms.analysis.coverage import data_years
from ingei.transforms.reports.sections.opening import summary
from ingei.transforms.reports.view import View
from ingei.transforms.reports.words import Words
from support import IPCC, calculate, inventory

FILL = IPCC + "[fill]\nyears = true\n"


def dated(rows):
    return dict(rows.select("year", "data_year").unique().rows())


def test_a_filled_year_rests_on_its_nearest_edition_and_halfway_on_the_earlier():
    rows = "76001,2016,electricity,grid,100,kWh,1.A.4.b\n76001,2020,electricity,grid,500,kWh,1.A.4.b"
    result = calculate(rows, "[fill]\nyears = true\n", years=range(2015, 2022))
    assert dated(result.memo) == {2015: 2016, 2016: 2016, 2017: 2016, 2018: 2016, 2019: 2020, 2020: 2020, 2021: 2020}


def test_decay_is_as_recent_as_the_territorys_latest_deposit_at_any_site():
    rows = """
        76001,2010,waste_disposal,food,100,t,,managed_anaerobic,Closed
        76001,2015,waste_disposal,food,100,t,,managed_anaerobic,Open
        76001,2019,waste_disposal,food,100,t,,managed_anaerobic,Open
    """
    result = calculate(rows, IPCC + "[waste]\ninterpolate_gaps = true\n", years=(2016, 2018, 2019, 2021))
    assert dated(result.emissions.filter(site="Closed")) == {2016: 2015, 2018: 2019, 2019: 2019, 2021: 2019}


def test_the_terminal_and_the_report_say_how_much_rests_on_which_years(tmp_path):
    rows = """
        76001,2025,reported_emission,co2,200,t,1.A.4.b
        76001,2021,reported_emission,co2,500,t,1.A.4.a
        76001,2023,reported_emission,co2,250,t,2.A.1
        76001,2026,reported_emission,co2,50,t,2.A.2
        76001,2021,reported_emission,co2,-400,t,3.B.1.a
    """
    run = run_inventory(inventory(tmp_path, rows, FILL, years=(2025,)), tmp_path / "out")
    said = "Of the gross emissions of 2025, 75.0 % rest on figures of earlier years: 2021 (50.0 %), 2023 (25.0 %)."
    assert (
        f"{said} Of the gross emissions of 2025, 5.0 % rest on figures of later years: 2026."
        in Brief(run).about_total()
    )
    assert "75,0 % se basa en cifras de años anteriores" in repr(summary.section(View(run, None, None), Words("es")))


def test_nothing_is_said_of_a_year_that_rests_on_itself():
    rows = pl.LazyFrame({"year": 2020, "data_year": 2020, "category": "1.A", "mass_t": 1.0, "co2e_t": 1.0})
    assert (
        data_years.described(rows, 2020).en,
        data_years.described(rows.with_columns(data_year=pl.lit(None, pl.Int32)), 2020).en,
    ) == ("", "")
