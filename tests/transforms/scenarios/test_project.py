"""Hand calculations. A TJ of diesel gives 74.1 t CO2, and a tonne of food 0.05 t CH4, of which a tenth oxidises."""

import math

import pytest
from polars.testing import assert_frame_equal
from pytest import approx

from ingei.flows import InputError
from ingei.transforms.scenarios.project import scenario_tables
from support import IPCC, calculate, parameter, total

DIESEL = "76001,2020,fuel_combustion,diesel,100,TJ,1.A.3.b.iii"
FOOD = "\n".join(f"76001,{year},waste_disposal,food,1000,t,,managed_anaerobic,Sur" for year in (2019, 2020))
RATE = parameter("decay_rate", 0.4, "1/yr")
GRID = parameter("emission_factor", 0.2, "kg/kWh", activity="electricity", substance="CO2")
KEPT = math.exp(-0.4)


def plan(*measures, until=2024, growth=""):
    listed = "".join(
        f'\n[[scenarios.measures]]\nname = "m{n}"\n' + text.replace("; ", "\n") for n, text in enumerate(measures, 1)
    )
    scenario = f'[[scenarios]]\nname = "plan"{listed}\n' if measures else ""
    return f"\n[projection]\nuntil = {until}\ngrowth = [{growth}]\n{scenario}"


class Projected:
    def __init__(self, rows, settings, **options):
        self.result = calculate(rows, settings, **options)
        self.tables = scenario_tables(
            self.result.model,
            self.result.merged.coverage,
            self.result.merged.population,
            self.result.matcher,
            None,
            self.result.findings,
        )

    def mass(self, scenario, year, category, substance, **equal):
        return total(
            self.tables["scenarios"], "mass_t", category, scenario=scenario, year=year, substance=substance, **equal
        )

    def saved(self, measure, year, column="saving_t", substance="CO2e"):
        return total(self.tables["savings"], column, measure=measure, year=year, substance=substance)

    def path(self, scenario, year, column="value_t"):
        return total(self.tables["scenario_totals"], column, scenario=scenario, year=year, substance="CO2e")


def test_activity_stays_grows_at_the_last_rate_that_selects_it_or_follows_its_people():
    rows = f"""
        {DIESEL}
        76001,2020,fuel_combustion,diesel,100,TJ,1.A.2.e
        76001,2020,fuel_combustion,natural_gas,100,TJ,1.A.4.b
        76001,2020,soil_amendment,limestone,100,t
        76001,2020,population,total,1000,person
        76001,2022,population,total,1200,person
    """
    growth = """{ where = { activity = "fuel_combustion" }, pct_per_year = 2 },
        { where = { category = "1.A.2" }, pct_per_year = -10 }, { where = { item = "gas natural" }, follow = "population" }"""
    found = Projected(rows, plan(growth=growth).replace("\n[projection]", IPCC + "[projection]"))
    assert found.mass("reference", 2024, "1.A.3", "CO2") == approx(7410 * 1.02**4)
    assert found.mass("reference", 2024, "1.A.2", "CO2") == approx(7410 * 0.9**4)
    assert found.mass("reference", 2021, "1.A.4", "CO2") == approx(5610 * 1.1)
    assert found.mass("reference", 2024, "3.C.2", "CO2") == approx(44)
    assert found.mass("reference", 2024, "4.D", "N2O") == approx(found.result.mass("4.D", "N2O") * 1.2)
    assert found.path("reference", 2020) == approx(found.result.emissions["co2e_t"].sum())
    assert "held at that of 2022" in found.result.found("population_held")[0].message


def test_two_measures_on_one_source_leave_40_percent_and_are_set_against_targets():
    first = 'where = { item = "diesel" }; start = 2021; full = 2024; activity_pct = -20; cost_cop_per_year = 1000'
    second = 'where = { category = "1.A.3" }; start = 2023; activity_pct = -50'
    targets = (
        "[[targets]]\nyear = 2024\nreduction_pct = 70\n[[targets]]\nyear = 2024\nreduction_pct = 50\nagainst = 2020\n"
    )
    found = Projected(DIESEL, IPCC + plan(first, second, growth="{ pct_per_year = 5 }") + targets)
    assert found.mass("plan", 2020, "1", "CO2") == approx(7410)
    assert found.mass("plan", 2021, "1", "CO2") == approx(7410 * 1.05 * 0.95)
    assert found.mass("plan", 2024, "1", "CO2") == approx(7410 * 1.05**4 * 0.4)
    base = 7410 + 0.39 * 28 + 0.39 * 265
    reference = base * 1.05**4
    assert (found.saved("m1", 2024), found.saved("m2", 2024)) == approx((reference * 0.2, reference * 0.4))
    assert found.saved("m2", 2022) == 0

    tonnes = sum(base * 1.05**n * 0.05 * n for n in (1, 2, 3, 4))
    assert found.tables["measures"]["cop_per_t"].to_list() == [approx(2500 / tonnes), None]
    gaps = found.tables["targets"].filter(scenario="plan").select("gap_co2e_t", "is_met").rows()
    assert gaps == [(approx(reference * 0.1), False), (approx(reference * 0.4 - base * 0.5), True)]
    assert not [each for each in found.result.findings if each.source_file == "inventory.toml"]


def test_compost_saves_landfill_methane_over_the_years_and_food_is_found_in_mixed_waste():
    shares = parameter("waste_share", 0.5, part="food") + parameter("waste_share", 0.5, part="inert")
    compost = """where = { activity = "waste_disposal", item = "food" }; start = 2021; move = { value = 400, unit = "t" }
        to = { activity = "biological_treatment", technology = "compost" }"""
    found = Projected(FOOD.replace("food,1000", "mixed,2000"), IPCC + RATE + shares + plan(compost))
    for year in range(2021, 2025):
        reference = 45 * (1 - KEPT ** (year - 2019))
        assert found.mass("reference", year, "4.A", "CH4") == approx(reference)
        assert found.mass("plan", year, "4.A", "CH4") == approx(reference - 18 * (1 - KEPT ** (year - 2021)))
        assert found.mass("plan", year, "4.B", "CH4") == approx(400 * 0.004)
    assert found.saved("m1", 2021) < 0 < found.saved("m1", 2022) < found.saved("m1", 2024)


def test_a_switch_to_electricity_shifts_to_scope_2_at_the_grid_factor_of_an_earlier_measure():
    cleaner = """where = { activity = "electricity" }; start = 2024
        set = { parameter = "emission_factor", substance = "CO2", value = 0.05, unit = "kg/kWh" }"""
    buses = (
        'where = { item = "diesel" }; start = 2023; move_pct = 30; to = { activity = "electricity" }; energy_pct = 36'
    )
    exhaust = parameter("emission_factor", 500, "kg/TJ", activity="fuel_combustion", substance="NOx")
    found = Projected(DIESEL, IPCC + GRID + exhaust + plan(cleaner, buses))
    kwh = 30 * 0.36 * 1e6 / 3.6
    assert found.mass("plan", 2024, "1", "CO2") == approx(7410 * 0.7)
    assert found.path("plan", 2023, "scope_2_t") == approx(kwh * 0.2 / 1000)
    assert found.saved("m2", 2024, "scope_2_t") == approx(-kwh * 0.05 / 1000)
    assert found.saved("m2", 2024, substance="NOx") == approx(15)


def test_new_recovery_reaches_old_waste_and_replaces_the_metered_share_but_a_new_site_only_new_waste():
    generated = 50 * (1 - KEPT)
    rows = f"{FOOD}\n76001,2020,methane_recovery,landfill,{generated / 5},t,,managed_anaerobic,Sur"
    flare = 'where = { site = "sur" }; start = 2022; full = 2023; set = { parameter = "recovery", value = 0.6 }'
    moved = 'where = { category = "4.A" }; start = 2023; move_pct = 100; to = { technology = "unmanaged_shallow", site = "Norte" }'
    found = Projected(rows, IPCC + RATE + plan(flare, moved))
    assert found.mass("reference", 2022, "4.A", "CH4") == approx(45 * (1 - KEPT**3) * 0.8)
    assert found.mass("plan", 2022, "4.A", "CH4") == approx(45 * (1 - KEPT**3) * 0.6)
    assert found.mass("plan", 2024, "4.A.1", "CH4") == approx(45 * (KEPT - KEPT**5) * 0.4)
    assert found.mass("plan", 2024, "4.A.2", "CH4") == approx(50 * 0.4 * (1 - KEPT))
    assert found.path("reference", 2024) - found.path("plan", 2024) == approx(
        found.saved("m1", 2024) + found.saved("m2", 2024)
    )


def test_factors_stay_as_in_the_last_year_unless_the_user_dates_later_ones():
    rows = "76001,2020,electricity,grid,1000,MWh,1.A.4.b\n76001,2020,fuel_combustion,diesel,1000,gal,1.A.3.b.iii"
    later = parameter("emission_factor", 0.5, "kg/kWh", activity="electricity", substance="CO2", year_from=2035)
    found = Projected(rows, later + plan(until=2035))
    assert found.path("reference", 2034, "scope_2_t") == approx(found.path("reference", 2020, "scope_2_t"))
    assert found.path("reference", 2035, "scope_2_t") == approx(500)
    assert found.path("reference", 2035) == approx(found.path("reference", 2020))
    assert not found.result.found("unused_factors")


def test_a_source_that_only_the_base_year_has_is_no_progress():
    rows = f"{DIESEL}\n{DIESEL.replace('2020', '2019')}\n76001,2019,livestock,sheep,10,head"
    target = "[[targets]]\nyear = 2022\nreduction_pct = 10\nagainst = 2019\n"
    found = Projected(rows, IPCC + target, years=(2019, 2020))
    assert found.tables["targets"].select("achieved_pct", "is_met").rows() == [(approx(0, abs=1e-9), False)]
    (warning,) = found.result.found("target_unlike_coverage")
    assert "covers sheep" in warning.message
    assert not Projected(rows, IPCC + target + 'category = "1"', years=(2019, 2020)).result.found(warning.code)


@pytest.mark.parametrize(
    ("measure", "cause"),
    [
        ('where = { item = "gasoline" }; activity_pct = -5', "'m1' selects nothing"),
        ("where = {}; activity_pct = -120", "'m1' takes 120 %"),
        ('where = {}; move = { value = 101, unit = "TJ" }; to = { item = "biodiesel" }', "'m1' moves 101 TJ in 2021"),
        ('where = {}; move_pct = 5; to = { activity = "electricity" }', "'m1' moves to another kind of energy"),
        ('where = {}; move_pct = 5; to = { activity = "livestock" }', "'m1' moves to livestock, so"),
        ('where = {}; move_pct = 5; to = { activity = "livestock", item = "sheep" }', "'m1' would give livestock in"),
        ('where = {}; move_pct = 5; to = { item = "moonshine" }', "plan, m1: "),
        ('where = {}; set = { parameter = "recovery", value = 0.5 }', "'m1' sets recovery, which"),
        ('where = {}; set = { parameter = "abatement", value = 50 }', "'m1', `set`"),
    ],
)
def test_a_measure_that_cannot_work_is_an_error_that_names_it(measure, cause):
    with pytest.raises(InputError) as caught:
        Projected(DIESEL, IPCC + plan(f"start = 2021; {measure}"))
    assert cause in str(caught.value)


def test_the_inventory_is_the_same_with_and_without_scenarios():
    rows = f"{DIESEL}\n{FOOD}"
    plain = calculate(rows, IPCC).tables
    planned = calculate(rows, IPCC + plan("where = {}; start = 2021; activity_pct = -50")).tables
    assert planned["savings"]["saving_t"].sum() > 0
    for name, table in plain.items():
        assert_frame_equal(planned[name], table)


def test_a_measure_reaches_the_dumps_among_the_sites_that_people_are_split_into():
    settings = IPCC + '[waste]\nmethod = "commitment"\n' + parameter("waste_per_person", 1, "t/person")
    settings += parameter("waste_share", 0.5, part="food") + parameter("waste_share", 0.5, part="inert")
    for site, share in (("managed_anaerobic", 0.75), ("unmanaged_shallow", 0.25)):
        settings += parameter("technology_share", share, part=site, activity="waste_disposal")
    close = 'where = { category = "4.A.2" }; start = 2021; move_pct = 100; to = { technology = "managed_anaerobic" }'
    less = 'where = { item = "mixed" }; start = 2022; activity_pct = -10'
    found = Projected("76001,2020,waste_disposal,mixed,2000,person,,uncategorised", settings + plan(close, less))
    assert found.mass("reference", 2021, "4.A", "CH4") == approx(45 * 0.75 + 50 * 0.4 * 0.25)
    assert found.mass("plan", 2021, "4.A.1", "CH4") == approx(45)
    assert found.mass("plan", 2022, "4.A", "CH4") == approx(45 * 0.9)


def test_cattle_selects_every_class_and_dairy_cattle_its_part_of_a_census_class():
    rows = "76001,2020,livestock,cattle_female_over_3,1000,head\n76001,2020,livestock,sheep,1000,head"
    dairy = 'where = { item = "dairy_cattle" }; start = 2021; activity_pct = -50'
    herd = 'where = { item = "cattle" }; start = 2022; activity_pct = -10'
    found = Projected(rows, IPCC + parameter("dairy_share", 0.2) + plan(dairy, herd))
    assert found.mass("plan", 2021, "3.A.1", "CH4") == approx(100 * 0.072 + 800 * 0.056 + 5)
    assert found.mass("plan", 2022, "3.A.1", "CH4") == approx((100 * 0.072 + 800 * 0.056) * 0.9 + 5)


def test_soil_that_a_measure_turns_into_a_net_gain_saves_its_whole_loss_and_no_more():
    rows = "76001,2020,soil_area_change,forest_land,-100,ha\n76001,2020,soil_area_change,cropland,100,ha"
    found = Projected(rows, plan('where = { item = "forest_land" }; start = 2021; activity_pct = -90'))
    assert found.path("reference", 2021) == approx(found.result.emissions["co2e_t"].sum())
    assert found.path("reference", 2021) > 0
    assert found.path("plan", 2021) == approx(0, abs=1e-9)


def test_a_closed_landfill_goes_on_decaying_and_can_be_flared():
    flare = 'where = {}; start = 2022; set = { parameter = "recovery", value = 0.5 }'
    found = Projected(FOOD.splitlines()[0], IPCC + RATE + plan(flare))
    assert found.mass("plan", 2022, "4.A", "CH4") == approx(45 * (KEPT**2 - KEPT**3) / 2)


def test_an_inventory_with_nothing_to_project_says_so():
    found = Projected("76001,2020,value_added,total,10,COP_1e9", plan())
    assert found.tables == {}
    assert found.result.found("nothing_to_project")


def test_an_organisation_counts_its_electricity_against_its_restated_base_year():
    rows = """
        Norte,2018,electricity,grid,1000,MWh,1.A.4.a
        Sur,2018,electricity,grid,4000,MWh,1.A.4.a
        Norte,2020,electricity,grid,1000,MWh,1.A.4.a
    """
    sold = """[base_year]
        year = 2018
        threshold_pct = 5
        changes = [{ kind = "divestment", facility = "Sur", year = 2019 }]
        [[targets]]
        year = 2024
        reduction_pct = 50
        against = 2018
    """
    lamps = plan('where = { territory_code = "norte" }; start = 2021; activity_pct = -30')
    result = calculate(rows, f'kind = "organisation"\n{GRID}{lamps}{sold}', years=(2018, 2020))
    target = result.tables["targets"].row(-1, named=True)
    assert (target["baseline_co2e_t"], target["gap_co2e_t"]) == approx((200, 40))


def test_a_cut_in_everything_leaves_removals_alone_and_they_can_be_selected_by_themselves():
    rows = f"{DIESEL}\n76001,2020,reported_emission,co2,-1000,t,3.B.1.a"
    cut = "where = {}; start = 2021; activity_pct = -50"
    plant = 'where = { category = "3.B" }; start = 2022; activity_pct = 10'
    found = Projected(rows, IPCC + plan(cut, plant))
    assert found.mass("plan", 2021, "3.B", "CO2") == approx(-1000)
    assert found.saved("m2", 2022) == approx(100)


def test_what_a_measure_takes_whole_is_exactly_zero_and_pollutants_have_no_co2e():
    steps = ("where = {}; start = 2021; activity_pct = -33", "where = {}; start = 2021; activity_pct = -100")
    rows = Projected(DIESEL, plan(*steps)).tables["scenarios"].filter(scenario="plan", year=2021)
    assert set(rows["mass_t"]) == {0}
    assert rows.filter(substance="NOx")["co2e_t"].to_list() == [None]
