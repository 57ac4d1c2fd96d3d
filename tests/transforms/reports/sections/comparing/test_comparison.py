import pytest

from ingei.transforms.reports.document import Table

pytestmark = pytest.mark.xdist_group("report")


def test_own_figures_differ_from_a_total_and_allocated_ones_claim_no_agreement(filled):
    (table,) = filled.blocks("comparison", Table)
    lines = {row.cells[0].split(": ")[1].split()[0]: list(row.cells[1:]) for row in table.rows}
    assert lines["1.B.2"][:2] == ["224", "280"]  # 8 t and 10 t of methane, times 28
    assert lines["2.F"] == ["1,000", "–", "1,000", "–", "–"]


def test_with_no_totals_there_is_no_chapter(region):
    assert "comparison" not in region.sections
