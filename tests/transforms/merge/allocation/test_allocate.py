"""Quindío has twelve municipalities. Here they have 1,000 to 12,000 people, 78,000 in all, a tenth of them rural."""

import random

import polars as pl
import pytest

from support import HEADER, calculate, refusal, source, total

TOWNS = [f"63{number:03}" for number in (1, 111, 130, 190, 212, 272, 302, 401, 470, 548, 594, 690)]
FIRST, SECOND, LAST = TOWNS[0], TOWNS[1], TOWNS[-1]
ALLOCATE = "[fill]\nallocate = true\n"
GAS = "63,2020,fuel_combustion,natural_gas,78000,m3,1.A.4.b,,,total"
WOOD = "63,2020,fuel_combustion,wood,780,t,1.A.4.b,,,total"
HOMES_CO2 = "63,2020,reported_emission,co2,7800,t,1.A.4.b,,,total"
CEMENT = "63,2020,reported_emission,co2,900,t,2.A.1,,,total"


def population(towns=TOWNS):
    areas = (("Cabecera Municipal", 900), ("Centros Poblados y Rural Disperso", 100))
    rows = [
        f"{code},Pueblo {chr(65 + number)},2020,{area},{people * (number + 1)}"
        for number, code in enumerate(towns)
        for area, people in areas
    ]
    return "\n".join(["DPMP,MPIO,AÑO,ÁREA GEOGRÁFICA,Población", *rows])


def options(*rows, settings=ALLOCATE, towns=TOWNS, files=None, sources=""):
    return {
        "rows": "\n".join(rows),
        "settings": 'factors = ["ipcc-2006"]\n' + settings,
        "header": HEADER + ",role",
        "files": {"people.csv": population(towns), **(files or {})},
        "sources": source("dane-population", "people.csv") + sources,
    }


def run(*rows, **others):
    return calculate(**options(*rows, **others))


def allocated(result, **equal):
    rows = result.activity.filter(basis="allocated", **equal)
    return dict(rows.group_by("territory_code").agg(pl.sum("quantity")).rows())


def outcome(result, **equal):
    found = result.merged.allocation.filter(**equal)
    return pytest.approx(found.select("allocated", "elsewhere", "replaced", "unallocated").row(0), abs=1e-6)


def test_a_share_is_the_proxy_over_its_sum_and_says_so():
    result = run(GAS)
    assert allocated(result) == pytest.approx({code: 1000 * (number + 1) for number, code in enumerate(TOWNS)})
    row = result.activity.filter(basis="allocated", territory_code=SECOND).row(0, named=True)
    assert (row["proxy"], row["proxy_value"], row["proxy_sum"]) == ("urban_population", 1800, 70200)
    assert (row["total_code"], row["total_quantity"], row["source_row"]) == ("63", 78000, 2)
    assert (row["proxy_file"], row["proxy_row"], row["estimated"]) == ("people.csv", 4, True)
    assert not [found for found in result.findings if found.code.startswith(("proxy", "unallocated"))]


def test_nothing_is_allocated_unless_asked():
    result = run(GAS, settings="")
    assert not allocated(result)
    assert outcome(result) == (0, 0, 0, 78000)


def test_a_town_alone_gets_its_share_of_the_whole_area():
    result = run(GAS, settings=f'territories = ["{SECOND}"]\n{ALLOCATE}')
    assert allocated(result) == pytest.approx({SECOND: 2000})
    assert outcome(result) == (2000, 76000, 0, 0)


def test_own_gas_replaces_only_that_towns_gas():
    result = run(GAS, WOOD, f"{SECOND},2020,fuel_combustion,natural_gas_cusiana,5,m3,1.A.4.b,,,")
    gas = allocated(result, item="natural_gas")
    assert (SECOND in gas, gas[FIRST], gas[LAST]) == (False, pytest.approx(1000), pytest.approx(12000))
    assert allocated(result, item="wood")[SECOND] == pytest.approx(20)
    assert outcome(result, item="natural_gas") == (76000, 0, 2000, 0)


@pytest.mark.parametrize(("own", "left"), [("500,m3", 1500), ("9000,m3", None), ("24,GJ", 2000 - 24 / 0.0336)])
def test_one_site_comes_off_the_share(own, left):
    """Natural gas has 48 GJ/t and, here, 0.7 kg/m3."""
    density = '[[parameters]]\nparameter = "density"\nitem = "natural_gas"\nvalue = 0.7\nunit = "kg/m3"\n'
    result = run(
        GAS, f"{SECOND},2020,fuel_combustion,natural_gas,{own},1.A.4.b,,Conjunto,", settings=ALLOCATE + density
    )
    assert allocated(result).get(SECOND) == (left and pytest.approx(left))


def test_emissions_are_shared_only_where_no_activity_is():
    lpg = "63,2020,fuel_combustion,lpg,78,t,1.A.4.b,,,total"
    result = run(GAS, WOOD, lpg, HOMES_CO2)
    assert not allocated(result, activity="reported_emission")
    assert outcome(result, activity="reported_emission") == (0, 0, 7800, 0)


def test_one_fuel_is_only_a_part_of_a_total_of_emissions():
    result = run(HOMES_CO2, f"{SECOND},2020,fuel_combustion,natural_gas,1,TJ,1.A.4.b,,,")
    assert allocated(result)[SECOND] == pytest.approx(200 - 56.1)  # IPCC 2006, vol. 2, Table 2.5: 56.1 t/TJ
    assert allocated(result)[FIRST] == pytest.approx(100)


def test_a_towns_reported_gases_leave_its_share_of_fuel_only_the_pollutants():
    result = run(GAS, f"{SECOND},2020,reported_emission,co2,3,t,1.A.4.b,,,")
    assert result.mass("1.A.4.b", "CO2", territory_code=SECOND) == pytest.approx(3)
    assert result.activity.filter(basis="allocated", territory_code=SECOND)["covers"].to_list() == ["pollutants"]


def test_a_census_stands_for_its_species_also_where_it_lists_none():
    pigs = "CODIGO MUNICIPIO,MUNICIPIO,TOTAL PORCINOS\n" + "\n".join(f"{code},,10" for code in TOWNS[:8])
    totals = [f"63,2020,reported_emission,ch4,78,t,{category},,,total" for category in ("3.A.1.h", "3.A.1.a")]
    result = run(*totals, files={"pigs.csv": pigs}, sources=source("ica-livestock", "pigs.csv", "year = 2020"))
    assert not allocated(result, category="3.A.1.h")
    assert sum(allocated(result, category="3.A.1.a").values()) == pytest.approx(78)


def test_a_kiln_goes_only_where_a_proxy_locates_one():
    result = run(CEMENT)
    assert outcome(result) == (0, 0, 0, 900)
    assert "2.A.1 in 2020, 900 t CO2e, stay unallocated" in result.found("unallocated")[0].message
    plants = [f"{code},2020,cement_capacity,cement,{tonnes},t,,,,proxy" for code, tonnes in ((FIRST, 2), (LAST, 1))]
    assert allocated(run(CEMENT, *plants)) == pytest.approx({FIRST: 600, LAST: 300})
    declared = run(CEMENT, *plants, f"{FIRST},2020,reported_emission,co2,450,t,2.A.1,,Horno,")
    assert allocated(declared) == pytest.approx({LAST: 300})


def test_tree_cover_loss_only_places_measured_deforestation():
    loss = [f"{code},2020,forest_loss,tree_cover,{10 * (code == LAST) + 10},ha,,,," for code in TOWNS]
    parts = [f"63,2020,reported_emission,co2,130,t,3.B.1.a,{part},,total" for part in ("deforestation", "degradation")]
    result = run(*loss, *parts, "63,2020,forest_loss,natural_forest,65,ha,,,,total", settings=ALLOCATE)
    assert allocated(result, activity="forest_loss")[LAST] == pytest.approx(10)
    assert "tree_cover" not in result.emissions["item"]
    assert not allocated(result, technology="deforestation")
    assert allocated(result, technology="degradation")[LAST] == pytest.approx(20)


def test_a_proxy_that_lacks_much_of_the_area_is_refused():
    assert "2 of the 12 municipalities of Quindío" in refusal(**options(GAS, towns=TOWNS[:2]))
    assert "12 of the 1122 municipalities of Colombia" in refusal(**options(GAS.replace("63,", "CO,")))


def test_a_few_missing_municipalities_fall_to_the_users_next_proxy():
    meters = [f"{code},2020,proxy,meters,7,1,,,,proxy" for code in TOWNS[:-1]]
    choice = '[[fill.proxies]]\ncategory = "1.A.4.b"\nuse = ["meters", "population"]\n'
    result = run(GAS, *meters, settings=ALLOCATE + choice)
    assert allocated(result) == pytest.approx(dict.fromkeys(TOWNS[:-1], 6000) | {LAST: 12000})
    assert LAST in result.found("proxy_lacks_some")[0].message
    assert "Did you mean 'meters'" in refusal(
        **options(GAS, *meters, settings=ALLOCATE + choice.replace('"meters"', '"meter"'))
    )


def test_a_total_with_no_category_is_divided_as_another_year_was():
    splits = [f"63,2019,fuel_combustion,natural_gas,{x},TJ,{code},,,split" for x, code in ((3, "1.A.4.b"), (1, "2.D"))]
    undivided = GAS.replace("1.A.4.b", "")
    assert sum(allocated(run(undivided, *splits), category="1.A.4.b").values()) == pytest.approx(58500)
    assert run(undivided).found("total_without_category")


def test_a_departments_total_beats_the_countrys_and_two_of_one_area_are_refused():
    national = GAS.replace("63,", "CO,").replace("78000", "5")
    result = run(GAS, national, settings=ALLOCATE + "listed_area = true")
    assert sum(allocated(result).values()) == pytest.approx(78000)
    again = {"b.csv": f"{HEADER},role\n{GAS}"}
    assert "both would be shared out" in refusal(**options(GAS, files=again, sources=source("activity", "b.csv")))


def test_a_subtotal_among_typed_totals_is_pointed_out():
    assert run(HOMES_CO2, HOMES_CO2.replace("1.A.4.b", "1.A.4")).found("possible_overlap")


def test_totals_of_waste_make_a_history():
    waste = [f"63,{year},waste_disposal,mixed,{t},t,,managed_anaerobic,,total" for year, t in ((2017, 78), (2019, 234))]
    result = run(*waste, "63,2020,reported_emission,ch4,5,t,4.A,,,total", settings=ALLOCATE + "years = true")
    assert [allocated(result, year=year)[FIRST] for year in range(2017, 2021)] == pytest.approx([1, 2, 3, 3])
    assert not allocated(result, activity="reported_emission")


@pytest.mark.parametrize("seed", range(2))
def test_no_tonne_is_counted_twice(seed):
    """Own parts that are smaller than their shares leave each town, and so the total, as it was."""
    draw = random.Random(seed)
    own = []
    for number, code in enumerate(TOWNS):
        share = 100 * (number + 1)
        own.append(f"{code},2020,fuel_combustion,natural_gas,{draw.uniform(0, share / 120)},TJ,1.A.4.b,,,")
        own.append(f"{code},2020,reported_emission,co2,{draw.uniform(0, share / 3)},t,1.A.4.b,,Edificio,")
    result = run(HOMES_CO2, *draw.sample(own, 14))
    assert result.mass("1.A.4.b", "CO2") == pytest.approx(7800)
    own_t = total(result.emissions.filter(pl.col("basis") != "allocated"), "mass_t", "1.A.4.b", substance="CO2")
    assert outcome(result) == (7800 - own_t, 0, own_t, 0)
