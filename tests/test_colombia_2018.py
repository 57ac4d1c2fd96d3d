"""The national example, on the real files. Control totals are their publishers' own."""

import shutil

import polars as pl
import pytest
from polars.testing import assert_frame_equal

from ingei.flows import run_inventory
from ingei.flows.intake.reading import Intake
from ingei.transforms.reports import sections
from ingei.transforms.reports.view import View
from ingei.transforms.reports.words import Words
from ingei.transforms.reports.writers import html
from support import RAW, ROOT, Result, needs_shared, select, source, total

pytestmark = [needs_shared, pytest.mark.xdist_group("real")]

IN_A_MUNICIPALITY = pl.col("territory_code").str.len_chars() == 5
PALMIRA = "76520"


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("colombia")
    shutil.copy(ROOT / "docs" / "colombia-2018" / "inventory.toml", folder)
    for name in ("raw", "official"):
        shutil.copytree(RAW.parent / name, folder / name)
    return folder


@pytest.fixture(scope="module")
def national(folder):
    return run_inventory(folder, folder / "out")


@pytest.fixture(scope="module")
def emitted(national):
    return national.table("emissions")


@pytest.fixture(scope="module")
def activity(national):
    return national.table("activity")


def variant(folder, territory, more=""):
    """The emissions of the same inventory for one territory, from the files as the national run has read them."""
    settings = (folder / "inventory.toml").read_text(encoding="utf-8")
    path = folder / f"{territory}.toml"
    path.write_text(f'territories = ["{territory}"]\n{settings}\n{more}', encoding="utf-8")
    return Result(path, intake=Intake(folder / "out")).emissions


def summed(rows):
    keys = ["territory_code", "category", "item", "substance", "basis"]
    return rows.group_by(keys).agg(pl.sum("mass_t")).sort(keys)


@pytest.mark.parametrize(
    ("file", "country", "cali"),
    [
        ("dane-population-2018-2035.xlsx", 48_258_494, 2_172_527 + 55_115),
        ("ica-cattle-2018.xlsx", 26_413_226.66, 7_582),
        ("ica-pigs-2018.xlsx", 5_507_374.06, 5_629),
        ("ica-poultry-2018.xlsx", 173_488_435.9, 447_055),
    ],
)
def test_the_censuses_are_whole(activity, file, country, cali):
    rows = activity.filter(source_file=f"raw/{file}", year=2018, basis="local")
    assert total(rows, "quantity") == pytest.approx(country, abs=0.01)
    assert total(rows, "quantity", territory_code="76001") == pytest.approx(cali)


def test_names_land_in_their_municipalities(national, activity):
    local = activity.filter(basis="local")
    assert total(local.filter(~IN_A_MUNICIPALITY), "quantity", activity="livestock") == 1026  # ICA gives them none
    assert total(local.filter(IN_A_MUNICIPALITY), "quantity", "1.A.4.b", unit="kWh") == pytest.approx(23_745_645_734.21)
    assert total(local.filter(IN_A_MUNICIPALITY), "quantity", unit="kWh") == pytest.approx(55_248_953_956.21)
    for name in ("oil_production", "gas_production", "coal_mining", "power_capacity", "cement_capacity", "forest_loss"):
        placed = total(local.filter(IN_A_MUNICIPALITY), "quantity", activity=name)
        assert placed >= 0.99 * total(local, "quantity", activity=name), name
    assert "territory_twice" not in national.table("findings")["code"]  # no two names fell on one municipality
    assert national.table("territories").filter(territory_code="76001")["mean_temperature_c"].item() == 24.5


def test_every_municipality_has_every_sector_and_the_main_pollutants(emitted):
    rows = emitted.filter(IN_A_MUNICIPALITY, pl.col("mass_t") > 0)
    for category in ("1", "3.A", "3.B", "4"):
        assert select(rows, category).drop_nulls("co2e_t")["territory_code"].n_unique() == 1122, category
    for substance in ("NOx", "CO", "NMVOC", "SOx", "NH3", "PM10", "PM2.5"):
        assert rows.filter(substance=substance)["territory_code"].n_unique() == 1122, substance


def test_livestock_has_ammonia_and_particles_everywhere(activity, emitted):
    herds = set(activity.filter(pl.col("quantity") > 0, activity="livestock")["territory_code"])
    rows = emitted.filter(pl.col("mass_t") > 0, activity="livestock")
    for substance in ("NH3", "PM10", "PM2.5"):
        assert set(rows.filter(substance=substance)["territory_code"]) == herds


def test_the_gross_total_is_near_ideams_and_lies_in_municipalities(emitted):
    gross = emitted.filter(pl.col("co2e_t") > 0)
    assert total(gross, "co2e_t") == pytest.approx(306_222_310, rel=0.1)
    assert total(gross.filter(IN_A_MUNICIPALITY), "co2e_t") >= 0.95 * 306_222_310
    assert total(emitted, "co2e_t", "2.A.1") == pytest.approx(4_321_000, rel=1e-3)  # IDEAM's, and not capacity's too
    assert total(emitted, "co2e_t", "1.A.1.a") == pytest.approx(7_727_000, rel=1e-3)
    assert total(emitted.filter(pl.col("co2e_t") < 0), "co2e_t") == pytest.approx(284_504_090 - 306_222_310, rel=1e-4)


def test_no_total_is_shared_beyond_itself(national, activity):
    accounts = national.table("allocation").filter(pl.col("quantity") != 0)
    for part in ("allocated", "replaced", "unallocated"):
        assert (accounts[part] / accounts["quantity"]).is_between(0, 1 + 1e-9).all(), part
    shares = activity.filter(basis="allocated")
    assert total(shares, "quantity", activity="forest_loss") == pytest.approx(197_160)
    assert total(shares, "quantity", item="gasoline") == pytest.approx(239.3464191)  # UPME, in PJ
    assert "deforestation" not in shares["technology"]
    assert select(shares.filter(activity="reported_emission"), "3.A.1.a").is_empty()


@pytest.mark.parametrize(
    ("category", "sites"),
    [
        ("1.A.1.a", "power_capacity"),
        ("2.A.1", "cement_capacity"),
        ("1.B.1", "coal_mining"),
        ("1.B.2.a.i", "oil_production"),
        ("1.B.2.b.iii.2", "gas_production"),
    ],
)
def test_no_plant_well_or_mine_emits_where_there_is_none(activity, emitted, category, sites):
    places = set(select(emitted.filter(pl.col("mass_t") > 0), category)["territory_code"])
    assert places
    assert places <= set(activity.filter(pl.col("quantity") > 0, activity=sites)["territory_code"])


def test_coke_is_not_made_at_the_open_pits(emitted):
    assert set(select(emitted, "1.A.1.c.i")["department_code"]).isdisjoint({"20", "44"})


def test_palmira_alone_has_its_national_figures(folder, emitted):
    assert_frame_equal(summed(variant(folder, PALMIRA)), summed(emitted.filter(territory_code=PALMIRA)), rel_tol=1e-9)


def test_in_valle_alone_palmiras_own_gas_replaces_exactly_its_share(folder, emitted):
    row = f"{PALMIRA},2018,fuel_combustion,natural_gas,1.A.4.b,100,TJ"
    (folder / "gas.csv").write_text(f"territory_code,year,activity,item,category,quantity,unit\n{row}\n")
    valle = variant(folder, "76", source("activity", "gas.csv"))
    its_gas = (
        (pl.col("territory_code") == PALMIRA) & (pl.col("category") == "1.A.4.b") & (pl.col("item") == "natural_gas")
    )
    assert_frame_equal(
        summed(valle.filter(~its_gas)), summed(emitted.filter(~its_gas, department_code="76")), rel_tol=1e-9
    )
    assert total(valle.filter(its_gas), "mass_t", substance="CO2") == pytest.approx(5553.90869)  # FECOC: kg/TJ


def test_three_downloads_are_enough_to_start(folder, national):
    sources = source("dane-population", "raw/dane-population-2018-2035.xlsx")
    sources += source("dane-value-added", "raw/dane-value-added-2011-2022.xlsx")
    sources += source("ideam-inventory", "official/ideam-ghg-1990-2021-original.csv")
    path = folder / "three.toml"
    path.write_text(f'name = "three"\nyears = [2018]\nterritories = ["{PALMIRA}"]\n[fill]\nallocate = true\n{sources}')
    loaded = Result(path, intake=Intake(folder / "out"))
    rows = loaded.emissions
    assert all(total(rows, "co2e_t", category) > 0 for category in ("1.A.2", "1.A.3.b", "1.A.4.b", "2.F", "3.A", "4.A"))
    assert select(rows, "1.A.1").is_empty()
    remedies = " ".join(found.message for found in loaded.findings if found.code == "unallocated")
    assert all(kind in remedies for kind in ("gfw-forest", "xm-plants", "anh-oil", "anm-minerals"))


def test_the_national_report_is_small_and_has_its_map(national):
    page = html.render(sections.compose(View(national, None, None), Words("es")), Words("es"))
    assert len(page.encode()) < 5_000_000
    assert page.count("<path") > 1122
