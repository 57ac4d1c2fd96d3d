import pytest

from ingei.flows import open_run
from ingei.flows.store import upgrade
from ingei.transforms.reports.document import Picture
from ingei.transforms.reports.sections.change import trend
from ingei.transforms.reports.words import Words
from support import ROOT

pytestmark = pytest.mark.xdist_group("report")


def test_the_change_is_like_for_like_and_says_what_it_leaves_out(region_run, report_of):
    """Cali's sheep grow by a tenth. Its gas, nearly all of 2018, has no figure for 2020."""
    report = report_of(region_run, territory="76001")
    assert "Like for like, the change since 2018 is +10.0 %" in report.text("summary")
    assert "natural gas" in report.text("trend").replace("_", " ")


def test_a_year_with_no_data_is_a_gap_and_one_that_lacks_sources_has_a_star(region):
    (chart,) = region.blocks("trend", Picture)
    assert ">2019<" in chart.svg
    assert ">*<" in chart.svg
    assert "it is not a zero" in chart.note


def test_a_run_that_recorded_no_coverage_claims_no_change(report_of):
    report = report_of(upgrade.to_current(open_run(ROOT / "tests/stored/format-1/results")))
    assert "change since" not in report.text()
    assert "earlier release" in report.text("trend")


def test_where_removals_make_the_net_change_look_huge_the_gross_one_leads():
    change = {"base_year": 2018, "change_pct": -665.0, "low_pct": -900.0, "high_pct": -400.0, "gross_change_pct": 2.0}
    text = trend.sentence(change | {"compared_pct": 100, "base_compared_pct": 100}, Words("en")).replace("\u00a0", " ")
    assert text.startswith("The change since 2018 is +2.0 % in gross emissions and −665.0 % in net emissions")
