"""Each rule of section 3 of the MVC guide. A tonne of CO2 released is a tonne of CO2e, so sums are by eye."""

import pytest

from ingei.flows import InputError, run_inventory
from support import inventory

HEAD = "facility,year,activity,item,quantity,unit,category,scope,site"
YEARS = (2018, 2019, 2020)


def rows(facility, *tonnes, scopes=(1, 1, 1), site=""):
    listed = zip(YEARS, tonnes, scopes, strict=True)
    return "".join(f"{facility},{year},gas_release,CO2,{t},t,,{scope},{site}\n" for year, t, scope in listed if t)


def recalculated(folder, activity, change, extra="", files=None):
    settings = (
        f'kind = "organisation"\n[base_year]\nyear = 2018\nthreshold_pct = 5\n{extra}\n[[base_year.changes]]\n{change}'
    )
    inventory(folder, rows("Planta", 100, 100, 100) + activity, settings, header=HEAD, years=YEARS, files=files)
    run = run_inventory(folder, folder / "out")
    table = run.table("base_year")
    base, *later = table["after_co2e_t"]
    trend = run.table("trend").filter(level="inventory", category="total")
    assert trend["change_pct"].to_list() == pytest.approx([(tonnes / base - 1) * 100 for tonnes in later])
    assert "unlike_years" not in run.table("findings")["code"]
    assert run.table("gaps").is_empty()
    return table["restate"].all(), *(table[name].round(6).to_list() for name in ("before_co2e_t", "after_co2e_t"))


def test_a_mid_year_acquisition_applies_to_the_whole_year(tmp_path):
    change = 'kind = "acquisition"\nfacility = "Nueva"\ndate = 2019-10-20'  # 73 days, a fifth of the year
    assert recalculated(tmp_path, rows("Nueva", 40, 50, 60), change) == (True, [100, 110, 160], [140, 150, 160])


def test_a_sale_removes_the_facility_from_every_year(tmp_path):
    change = 'kind = "divestment"\nfacility = "Vieja"\nyear = 2019'
    assert recalculated(tmp_path, rows("Vieja", 40, 20, 0), change) == (True, [140, 120, 100], [100, 100, 100])


@pytest.mark.parametrize(("tonnes", "restate"), [(4.9, False), (5, True)])
def test_the_threshold_decides(tmp_path, tonnes, restate):
    assert (
        recalculated(tmp_path, rows("Nueva", tonnes, 5, 5), 'kind = "acquisition"\nfacility = "Nueva"\nyear = 2020')[0]
        is restate
    )


def test_a_facility_that_did_not_exist_leaves_the_base_year(tmp_path):
    change = 'kind = "acquisition"\nfacility = "Nueva"\nyear = 2020'
    assert recalculated(tmp_path, rows("Nueva", 0, 50, 60), change) == (False, [100, 100, 160], [100, 150, 160])


@pytest.mark.parametrize(
    ("scopes", "expected"),
    [("[1, 2]", (True, [130, 130, 100], [100, 100, 100])), ("[1, 2, 3]", (False, [130] * 3, [130] * 3))],
)
def test_outsourcing_restates_only_if_scope_3_is_not_reported(tmp_path, scopes, expected):
    fleet = rows("Planta", 30, 30, 30, scopes=(1, 1, 3), site="flota")
    change = 'kind = "scope"\nwhere = { site = "flota" }\nto_scope = 3\nyear = 2020'
    assert recalculated(tmp_path, fleet, change, f"scopes = {scopes}") == expected


def test_a_scope_that_is_not_reported_is_no_part_of_the_trend(tmp_path):
    waste = rows("Planta", 0, 0, 60, scopes=(3, 3, 3), site="proveedor") + rows("Vieja", 1, 1, 0)
    change = 'kind = "divestment"\nfacility = "Vieja"\nyear = 2019'
    assert recalculated(tmp_path, waste, change, "scopes = [1, 2]")[2] == [100, 100, 100]


def test_new_factors_restate_the_whole_series(tmp_path):
    old = {"old.csv": "parameter,item,substance,value,unit,citation\nemission_factor,co2,CO2,0.8,kg/kg,earlier study"}
    change = 'kind = "factors"\nyear = 2020\nprevious_factors = ["old.csv"]'
    assert recalculated(tmp_path, "", change, files=old) == (True, [80, 80, 100], [100, 100, 100])


def test_a_change_must_match_something(tmp_path):
    with pytest.raises(InputError, match="Did you mean 'Planta'"):
        recalculated(tmp_path, "", 'kind = "divestment"\nfacility = "Plamta"\nyear = 2019')
