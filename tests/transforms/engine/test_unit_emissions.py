import pytest

from ingei.flows.pipeline import stages
from ingei.flows.pipeline.context import Context, Request
from support import IPCC, inventory, parameter

REPORTED = "76001,2020,reported_emission,co2,1,t,2.A.1"  # so that there is something to set activity beside


def table(folder, rows, settings=IPCC, **options):
    context = Context(Request(str(inventory(folder, rows, settings, **options))))
    return stages.unit_emissions(context, stages.harmonise(context, stages.read(context)))


def test_a_deposit_gives_its_whole_potential_and_a_row_without_factors_nothing(tmp_path):
    rows = f"{REPORTED}\n76001,2015,waste_disposal,food,5,t,,managed_anaerobic\n76001,2020,gas_release,stones,5,t"
    found = table(tmp_path, rows)
    methane = 0.15 * 0.5 * 0.5 * 16 / 12 * 0.9
    assert found.filter(item="food", year=2015).select("emitted_category", "substance", "mass_t", "co2e_t").rows() == [
        ("4.A.1", "CH4", pytest.approx(methane), pytest.approx(methane * 28))
    ]
    assert found.filter(item="stones")["substance"].to_list() == [None]


def test_only_the_years_places_and_sites_that_factors_single_out_differ(tmp_path):
    def factor(value, **keys):
        return parameter("emission_factor", value, "t/t", item="lpg", substance="CO2", **keys)

    places = [("76001", ""), ("76520", ""), ("05001", ""), ("19001", ""), ("19001", "El Horno"), ("19001", "Otro")]
    rows = [f"{code},2020,fuel_combustion,lpg,1,t,1.A.4.b,,{site}" for code, site in places]
    factors = [factor(1), factor(2, year_from=2021), factor(3, territory_code="76"), factor(4, site="el horno")]
    found = table(tmp_path, "\n".join([REPORTED, *rows]), IPCC + "".join(factors), years=(2020, 2021))
    of_gas = found.filter(item="lpg", substance="CO2").select("territory_code", "site", "year", "mass_t")
    assert {row[:3]: row[3] for row in of_gas.rows()} == {
        (None, None, 2020): 1,
        (None, None, 2021): 2,
        ("76", None, 2020): 3,
        ("76", None, 2021): 3,
        (None, "el horno", 2020): 4,
        (None, "el horno", 2021): 4,
    }


def test_a_territory_with_its_own_climate_is_singled_out(tmp_path):
    """IPCC 2006, vol. 4, Table 10.15: a sheep's manure gives 0.10 kg of CH4 where it is cool, and 0.15 where temperate."""
    rows = f"{REPORTED}\n76001,2020,livestock,sheep,1,head\n76520,2020,livestock,sheep,1,head"
    found = table(tmp_path, rows, IPCC + "[climate.territories.76520]\nmean_temperature_c = 10")
    manure = found.filter(emitted_category="3.A.2.c", substance="CH4")
    assert dict(manure.select("territory_code", "mass_t").rows()) == pytest.approx({None: 0.15e-3, "76520": 0.10e-3})


def test_nothing_is_calculated_where_nothing_will_be_compared(tmp_path):
    assert table(tmp_path, "76001,2020,livestock,sheep,1,head").is_empty()
