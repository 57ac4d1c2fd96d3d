import pytest

from ingei.flows import run_inventory
from ingei.transforms.reports.document import Table

pytestmark = pytest.mark.xdist_group("report")


def test_a_chapter_has_results_method_data_factors_and_uncertainty(region):
    chapter = region.sections["sector-3"]
    assert [part.title for part in chapter.parts] == ["Results", "Method", "Activity data", "Factors", "Uncertainty"]
    (results,) = region.blocks("sector-3-results", Table)
    totals = {row.cells[0].split()[0]: row.cells[-1] for row in results.rows}
    assert (totals["3.A.1.c"], totals["3.A.1.f"]) == ("462", "504")  # 3,300 sheep at 5 kg and 1,000 horses at 18 kg
    assert "Livestock: sheep 3,300 head Local data activity.csv" in region.text("sector-3-data")
    assert "18 kg/head IPCC 2006" in region.text("sector-3-factors")


def test_a_sector_with_no_data_says_so_and_shows_no_zero(region):
    assert "does not mean that they are zero" in region.text("sector-1")
    assert region.blocks("sector-1", Table) == []


def test_one_municipality_has_only_its_own_sources(region_run, report_of):
    report = report_of(region_run, territory="76001")
    assert "sheep" in report.text("sector-3")
    assert "horses" not in report.text("sector-3")
    assert "sheets" not in report.sections


def test_an_organisation_has_a_chapter_for_each_scope(tmp_path, report_of):
    report = report_of(run_inventory("eab-2014", tmp_path), "es")
    assert report.document.cover.kind == "Huella de carbono"
    assert [anchor for anchor in report.sections if anchor.count("-") == 1 and "sc" in anchor] == [
        "scope-1",
        "scope-2",
        "scope-3",
    ]
    assert "PTAR Salitre" in report.text()
    assert "Alcances" in report.sheets()
