import pytest

from support import HEADER, calculate, parameter, refusal, source, total


def two_files(first, second):
    return {"rows": first, "files": {"b.csv": f"{HEADER}\n{second}\n"}, "sources": source("activity", "b.csv")}


def gas(category, quantity=100, site=""):
    return f"76001,2020,fuel_combustion,natural_gas,{quantity},m3,{category},,{site}"


@pytest.mark.parametrize(
    ("first", "second", "overlaps"),
    [
        (gas("1.A.2"), gas("1.A.2.e", 40), True),
        (gas("1.A.2"), gas("1.A.2", 40, "Planta"), True),
        ("76001,2020,livestock,cattle,9,head", "76001,2020,livestock,dairy_cattle,4,head", True),
        (gas("1.A.2.f"), gas("1.A.2.e", 40), False),
        (gas("1.A.2", site="Otra"), gas("1.A.2", 40, "Planta"), False),
        ("76001,2020,livestock,other_cattle,9,head", "76001,2020,livestock,dairy_cattle,4,head", False),
    ],
)
def test_rows_overlap_when_one_contains_the_other(first, second, overlaps):
    assert bool(calculate(**two_files(first, second)).found("possible_overlap")) == overlaps


def test_the_same_amount_under_a_narrower_item_is_refused():
    diesel = "76001,2020,fuel_combustion,{},100,gal,1.A.3.b"
    assert "counted twice" in refusal(**two_files(diesel.format("diesel"), diesel.format("diesel_b10")))


def test_a_whole_beside_its_part_in_one_file():
    (found,) = calculate(f"{gas('1.A.2')}\n{gas('1.A.2.e', 40)}\n{gas('1.A.4.b')}").found("possible_overlap")
    assert (found.source_row, "row 3" in found.message) == (2, True)


@pytest.mark.parametrize(
    ("heads", "counted", "codes"), [(30, 30, ["department_is_total"]), (50, 80, ["possible_overlap"]), (5, 35, [])]
)
def test_a_departments_row_beside_its_municipalities(heads, counted, codes):
    rows = (
        f"76,2020,livestock,sheep,{heads},head\n76001,2020,livestock,sheep,20,head\n76890,2020,livestock,sheep,10,head"
    )
    result = calculate(rows)
    assert result.quantity() == counted
    assert [code for code in ("department_is_total", "possible_overlap") if result.found(code)] == codes


def test_the_capital_district_is_bogota():
    assert calculate("11,2020,livestock,sheep,5,head", 'territories = ["11001"]').quantity(territory_code="11001") == 5


def test_typed_activity_that_is_also_derived():
    urea = "76001,2020,soil_amendment,urea,10,t\n76001,2020,synthetic_fertiliser,{},10,t"
    assert calculate(urea.format("urea")).found("possible_overlap")
    assert not calculate(urea.format("nitrogen"), 'factors = ["ipcc-2006"]').found("possible_overlap")
    assert calculate(urea.format("nitrogen"), parameter("urea_share", 50, "%")).found("possible_overlap")


def test_one_source_given_in_two_forms():
    rows = """
        76001,2020,industrial_process,clinker,1000,t
        76001,2020,industrial_process,cement,1300,t
        76,2020,fuel_combustion,gasoline,1000,gal,1.A.3.b
        76001,2020,vehicle_fleet,car,5,vehicle
        76001,2020,waste_disposal,mixed,1000,person,,managed_anaerobic
        76001,2020,waste_disposal,mixed,250,t,,managed_anaerobic
        05001,2020,waste_disposal,mixed,1000,person,,unmanaged_shallow
        05001,2020,waste_disposal,mixed,250,t,,managed_anaerobic
        05001,2020,industrial_process,cement,1300,t
        05001,2020,vehicle_fleet,car,5,vehicle
    """
    assert sorted(found.source_row for found in calculate(rows).found("possible_overlap")) == [2, 4, 6]


def test_sales_replace_only_the_fuel_that_was_sold():
    fleet = "76001,2020,vehicle_fleet,car,50,vehicle,,gasoline\n76001,2020,vehicle_fleet,bus,5,vehicle,,diesel\n"
    result = calculate(fleet + "76001,2020,fuel_combustion,diesel,1000,gal,1.A.3.b")
    assert set(result.emissions.filter(activity="vehicle_fleet")["item"]) == {"car"}
    assert set(result.memo.filter(reason="second_estimate")["item"]) == {"bus"}


def test_a_plant_replaces_only_the_people_that_it_serves():
    towns = "76001,2020,population,urban,1000,person\n76890,2020,population,urban,1000,person\n"
    result = calculate(towns + "76001,2020,wastewater,domestic,200,person,,aerobic")
    with_plant, without = (
        total(result.emissions, "mass_t", territory_code=code, activity="population", substance="CH4")
        for code in ("76001", "76890")
    )
    assert with_plant == pytest.approx(0.8 * without)
    assert not result.found("plants_serve_too_many")
    assert calculate(towns + "76001,2020,wastewater,domestic,1500,person,,aerobic").found("plants_serve_too_many")


def test_what_a_plant_made_beats_what_it_could_make():
    rows = """
        76892,2020,cement_capacity,cement,1000,t,,,Yumbo
        76892,2020,industrial_process,clinker,500,t,,,Argos Yumbo
        15491,2020,cement_capacity,cement,1000,t,,,Nobsa
    """
    counted = calculate(rows).emissions.select("territory_code", "activity").unique()
    assert sorted(counted.rows()) == [("15491", "cement_capacity"), ("76892", "industrial_process")]
