import pytest

from ingei.transforms.reports.document import Table
from ingei.transforms.reports.sections.where import peers

pytestmark = pytest.mark.xdist_group("report")


def test_each_municipality_has_a_sheet_with_its_own_figures(region):
    assert {row.link for row in region.blocks("places", Table)[0].rows} == {"sheet-76001", "sheet-76890"}
    assert "3.A.1 Enteric fermentation 154 " in region.text("sheet-76001")  # 1,100 sheep at 5 kg, times 28
    assert "3.A.1 Enteric fermentation 812 " in region.text("sheet-76890")  # twice that, and 504 t of horses


def test_above_a_departments_size_the_sheets_are_of_departments(region_run, report_of, monkeypatch):
    monkeypatch.setattr(peers, "MOST_MUNICIPAL_SHEETS", 1)
    report = report_of(region_run)
    assert [sheet.title for sheet in report.sections["sheets"].parts] == ["Valle del Cauca (76)"]
    assert "3.A.1 Enteric fermentation 966 " in report.text("sheet-76")


def test_a_town_that_only_receives_waste_is_no_part_of_the_inventory(cali_report):
    assert not {"places", "sheets"} & set(cali_report.sections)
