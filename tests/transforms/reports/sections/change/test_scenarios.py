import pytest

from ingei.transforms.reports.document import Picture, Table

pytestmark = pytest.mark.xdist_group("report")


def test_measures_add_up_and_a_saving_on_allocated_emissions_is_marked(filled):
    leaks, coolers, total = filled.blocks("scenario-1", Table)[0].rows
    assert [row.cells[2:4] for row in (leaks, coolers, total)] == [["140", "210"], ["200", "200"], ["340", "410"]]
    assert ["†" in row.cells[0] for row in (leaks, coolers)] == [False, True]
    (wedges,) = filled.blocks("scenario-1", Picture)
    assert [key.label for key in wedges.legend] == ["1. Leaks", "2. Coolers", "Emissions that remain"]


def test_the_gap_to_the_target(filled):
    assert "Plan 640 940 26.6 % 300" in filled.text("targets")  # half of 1,280, and 1,280 less 340


def test_the_workbook_has_the_paths(filled):
    paths = filled.sheets()["Scenarios"].listings[0].rows
    assert paths.row(-1) == pytest.approx((2022, 1280, 940))
