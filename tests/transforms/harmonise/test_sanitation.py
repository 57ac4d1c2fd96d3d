import pytest

from support import calculate

SETTINGS = 'factors = ["colombia-2026"]\n[waste]\nestimate_from_population = true\nmethod = "commitment"'
TOWN = """
    {code},2020,population,total,10000,person
    {code},2018,proxy,dwellings,2000,1
    {code},2018,proxy,dwellings_sewer,{served},1
    {code},2018,proxy,dwellings_collection,{served},1
"""


def test_the_census_divides_a_towns_waste_and_wastewater():
    rows = TOWN.format(code="76520", served=1800) + TOWN.format(code="76111", served=500).lstrip("\n")
    rows += "    76111,2020,waste_burning,mixed,10,t,,open_burning\n    76109,2020,population,total,10000,person"
    result = calculate(rows, SETTINGS)

    assert result.quantity(territory_code="76520", item="collected") == pytest.approx(9000)
    assert result.mass("4.C.2", "CH4", territory_code="76520") == pytest.approx(1000 * 0.231 * 0.6 * 0.0065)
    assert result.mass("4.C.2", "CH4", territory_code="76111") == pytest.approx(10 * 0.0065)  # its own figure
    by_census, by_national_mean = (result.mass("4.A", "CH4", territory_code=code) for code in ("76520", "76109"))
    assert by_census / by_national_mean == pytest.approx(0.9 * 0.283 / 0.231)

    sewer, onsite = 1.25 * 0.155, 0.393  # the mean MCFs of the set's pathways
    for code, share in {"76520": 0.9, "76111": 0.25, "76109": 0.766}.items():
        expected = 146 * 0.6 * (share * sewer + (1 - share) * onsite)
        assert result.mass("4.D.1", "CH4", territory_code=code) == pytest.approx(expected)
    assert not result.found("unused_column")
