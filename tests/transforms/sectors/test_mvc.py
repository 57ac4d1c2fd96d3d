"""The MVC guide's printed factors, from their parameters; and the same methods with IPCC defaults."""

import pytest

from support import HEADER, IPCC, calculate, parameter, refusal, total

MVC = 'kind = "organisation"\nfactors = ["mvc-2016", "ipcc-2006"]\n'


def per_unit(rows, substance, settings=MVC):
    """Tonnes from one tonne of each row, which is also kg for each kg."""
    result = calculate("\n".join(f"F{n:02},2020,{row}" for n, row in enumerate(rows)), settings)
    return [total(result.emissions, "mass_t", substance=substance, territory_code=f"F{n:02}") for n in range(len(rows))]


def test_tablas_8_to_10():
    domestic = {"untreated": 0.06, "stagnant_sewer": 0.30, "flowing_sewer": 0, "aerobic": 0, "aerobic_overloaded": 0.18}
    domestic |= {"anaerobic_reactor": 0.48, "shallow_lagoon": 0.12, "deep_lagoon": 0.48, "septic": 0.30}
    industrial = {
        "untreated": 0.03,
        "aerobic": 0,
        "aerobic_overloaded": 0.08,
        "anaerobic_digester": 0.2,
        "shallow_lagoon": 0.05,
        "deep_lagoon": 0.2,
    }
    printed = {f"wastewater,domestic,1,t,,{name}": value for name, value in domestic.items()}
    printed |= {f"wastewater,industrial,1,t,,{name}": value for name, value in industrial.items()}
    printed |= {"wastewater,domestic_sludge,1,t": 0.48, "wastewater,industrial_sludge,1,t": 0.20}
    assert per_unit(list(printed), "CH4") == pytest.approx(list(printed.values()), abs=0.00501)
    assert per_unit(["wastewater,industrial,1,t,,untreated"], "CH4") == [pytest.approx(0.025)]


def test_tabla_11():
    printed = {
        "managed_anaerobic": 0.055,
        "managed_semi_aerobic": 0.027,
        "unmanaged_deep": 0.040,
        "unmanaged_shallow": 0.020,
        "uncategorised": 0.030,
    }
    assert per_unit([f"waste_disposal,mixed,1,t,,{name}" for name in printed], "CH4") == pytest.approx(
        list(printed.values()), abs=0.000501
    )


def test_tabla_12():
    printed = {
        "mixed": 0.23,
        "industrial": 1.38,
        "clinical": 0.57,
        "sludge": 0.17,
        "industrial_sludge": 0.58,
        "fossil_liquid": 1.47,
    }
    rows = [*(f"waste_burning,{item},1,t,,incineration" for item in printed), "waste_burning,mixed,1,t,,open_burning"]
    # The table's inputs are rounded too: 0.69 x 0.38 x 0.25 x 44/12 is 0.240, printed 0.23.
    assert per_unit(rows, "CO2") == pytest.approx([*printed.values(), 0.14], abs=0.011)


def test_the_defaults_do_not_count_the_co2_of_sludge():
    result = calculate("76001,2020,waste_burning,sludge,100,t,,incineration")
    assert result.mass("4.C.1", "CO2") == 0
    assert total(result.memo, "mass_t", substance="CO2") == pytest.approx(16.5)


def test_a_doubtful_row_keeps_its_number_and_draws_a_finding():
    row = "Planta,2020,fuel_combustion,Fuel Oil # 4,1000000,gal,1.A.2"
    printed = calculate(row, MVC)
    assert printed.mass("1.A", "CH4") == pytest.approx(0.0272)
    assert "14.3 times" in printed.found("doubtful_factor")[0].message
    assert calculate(row, 'kind = "organisation"').mass("1.A", "CH4") == pytest.approx(0.390, abs=0.0005)


def test_fixed_and_mobile_and_blends_by_share():
    rows = [
        "fuel_combustion,gas natural cusiana,1000000,m3,1.A.2",
        "fuel_combustion,gas natural cusiana,1000000,m3,1.A.3.b",
    ]
    assert per_unit(rows, "CH4") == pytest.approx([0.0387, 3.558])
    blend = calculate("A,2020,fuel_combustion,gasolina,1000,gal,1.A.3.b,,,10", MVC, header=HEADER + ",biofuel_pct")
    assert (blend.mass("1.A", "CO2"), total(blend.memo, "mass_t")) == pytest.approx((7.92765, 0.59201))


def test_mislabelled_gases_are_corrected():
    assert per_unit(
        [f"soil_amendment,{item},1,t" for item in ("limestone", "dolomite", "urea")], "CO2"
    ) == pytest.approx([0.44, 0.48, 0.73])
    assert per_unit(["industrial_process,ácido nítrico,1,t"], "N2O") == [pytest.approx(0.009)]


@pytest.mark.parametrize(
    ("row", "category", "substance", "tonnes"),
    [
        ("industrial_process,clinker,100,t", "2.A.1", "CO2", 52),
        ("industrial_process,coke,100,t", "1.B.1.c", "CO2", 56),
        ("industrial_process,calcite,100,t", "2.A.4", "CO2", 43.971),
        ("soil_amendment,limestone,100,t", "3.C.2", "CO2", 44),
        ("biological_treatment,wet_waste,1000,t,,compostaje", "4.B", "N2O", 0.24),
        ("biological_treatment,dry_waste,1000,t,,anaerobic_digestion", "4.B", "CH4", 2),
        ("waste_burning,mixed,1000,t,,open_burning", "4.C.2", "CH4", 6.5),
        ("rice_cultivation,irrigated,1000,ha", "3.C.7", "CH4", 1.3 * 0.78 * 1.22 * 120),
        ("synthetic_fertiliser,nitrogen,28,t,,flooded_rice", "3.C.4", "N2O", 0.003 * 44),
        ("grassland_burning,grassland,1000,ha", "3.C.1.c", "CH4", 5.2 * 2.3),
        ("livestock,market_swine,1000,head,,lagoon", "3.A.2", "CH4", 0.3 * 365 * 0.29 * 0.67 * 0.78),
        ("fuel_combustion,acetylene,26038,kg,1.A.2", "1.A.2", "CO2", 88.018),
    ],
)
def test_the_methods_work_for_territories(row, category, substance, tonnes):
    assert calculate(f"76001,2020,{row}", IPCC).mass(category, substance) == pytest.approx(tonnes)


def test_tabla_13_follows_from_solids_on_pasture():
    solids = parameter("volatile_solids", 0.32, "kg/head/day") + parameter("methane_capacity", 0.13, "m3/kg")
    assert calculate("76001,2020,livestock,sheep,1000,head", IPCC + solids).mass("3.A.2", "CH4") == pytest.approx(
        0.1526, abs=5e-5
    )


@pytest.mark.parametrize(
    ("gwp", "r410a", "sf6"),
    [("SAR", 1725, 23900), ("AR4", 2087.5, 22800), ("AR5", 1923.5, 23500), ("AR6", 2255.5, 25200)],
)
def test_fluorinated_gases(gwp, r410a, sf6):
    rows = calculate("76001,2020,refrigerante,R410A,1,t\n76001,2020,gas_release,SF6,1,t", f'gwp = "{gwp}"').emissions
    assert (total(rows, "co2e_t", "2.F.1"), total(rows, "co2e_t", "2.G.1")) == pytest.approx((r410a, sf6))


def test_a_gas_that_the_gwp_set_lacks_is_not_zero():
    assert "SAR gives no warming potential for NF3" in refusal("76001,2020,gas_release,NF3,1,kg", 'gwp = "SAR"')


def test_the_eab_process_factors():
    settings = 'kind = "organisation"\ngwp = "AR4"\nfactors = ["eab-2014"]'
    rows = calculate(
        "A,2020,reservoir,embalse,1000,ha\nA,2020,waste_disposal,sludge,1,t,,managed_anaerobic", settings
    ).emissions
    assert total(rows, "co2e_t", "3.B.4") == pytest.approx(912.5)
    assert total(rows, "co2e_t", "4.A") == pytest.approx(4.74, abs=0.005)
