"""Gross emissions and removals, partial totals, and the table `coverage`."""

import pytest

from ingei.flows import open_run
from ingei.flows.store import upgrade
from ingei.transforms.analysis.totals import summary
from support import ROOT, calculate

SECTORS = """
    {0},2020,fuel_combustion,natural_gas,1000000,m3,1.A.4.b
    {0},2020,fuel_combustion,gasoline,1000,gal,1.A.3.b
    {0},2020,livestock,sheep,10,head
    {0},2020,forest_growth,forest,100,ha
    {0},2020,population,urban,1000,person
"""


@pytest.fixture(scope="module")
def tables():
    """Cali has every main sector. Palmira has only gas and people, and declares that it has no livestock."""
    palmira = "    76520,2020,fuel_combustion,natural_gas,1000,m3,1.A.4.b\n    76520,2020,population,urban,500,person"
    none = '[[notation]]\ncategory = "3.A"\nkey = "NO"\nreason = "None"\nterritories = ["76520"]'
    result = calculate(SECTORS.format("76001") + palmira, none)
    return result.tables | {"emissions": result.emissions}


def test_a_sum_that_lacks_a_main_sector_is_partial(tables):
    rows = {row["territory_code"]: row for row in tables["summary"].to_dicts()}
    assert (rows["76001"]["is_partial"], bool(summary.caveat(rows["76001"]))) == (False, False)
    for code in ("76520", "76", None):
        assert (rows[code]["is_partial"], rows[code]["missing_sectors"]) == (True, "transport;land")
    assert summary.caveat(rows[None]).es == "Total parcial: no incluye transporte, uso de la tierra."


def test_shares_are_of_gross_emissions_with_removals_apart(tables):
    tonnes = tables["emissions"]["co2e_t"].drop_nulls().to_list()
    whole = tables["summary"].filter(level="inventory").row(0, named=True)
    assert whole["gross_co2e_t"] == pytest.approx(sum(t for t in tonnes if t > 0))
    assert whole["removals_co2e_t"] == pytest.approx(sum(t for t in tonnes if t < 0))
    assert whole["local_pct"] + whole["modelled_pct"] == pytest.approx(100)
    shares = tables["indicators"].filter(level="territory", substance="CO2e")["share_pct"]
    assert (shares.sum(), shares.min() > 0) == (pytest.approx(100), True)


def test_coverage_has_no_basis_where_nothing_covers(tables):
    basis = {(code, category): basis for code, _, category, basis in tables["coverage"].rows()}
    assert basis["76001", "3.A.1"] == basis["76001", "3.A.1.c"] == basis["76520", "1.A.4.b"] == "local"
    assert basis["76520", "3.A.1.c"] is basis["76520", "1.A.3.b"] is basis["76001", "1.B.1"] is None


def test_a_run_of_format_1_is_still_called_partial():
    rows = upgrade.to_current(open_run(ROOT / "tests/stored/format-1/results")).table("summary")
    assert rows["is_partial"].all() and rows["local_pct"].is_null().all()
    assert rows["gross_co2e_t"].to_list() == pytest.approx((rows["co2e_t"] - rows["removals_co2e_t"]).to_list())
