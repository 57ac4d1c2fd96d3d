import pytest

from ingei.transforms.reports.document import Bars, Cards

pytestmark = pytest.mark.xdist_group("report")


def number(text):
    return float(text.replace(",", "").replace("−", "-"))


def test_a_partial_total_is_called_so_on_the_cover_and_beside_each_figure(region):
    assert "transport" in region.document.cover.caution
    assert region.document.cover.caution in region.text("summary")
    assert "Gross emissions (partial)" in region.text("summary")
    assert "Partial total" in region.text("categories")
    assert "Transport (not estimated) –" in region.text("summary")


def test_shares_are_of_gross_emissions_with_removals_apart(region):
    gross, removals, net = (number(card.value) for card in region.blocks("summary", Cards)[0].cards[:3])
    assert removals < -100
    assert net == pytest.approx(gross + removals, abs=1)
    bars = region.blocks("summary", Bars)[0].bars
    assert sum(number(bar.note[:-2]) for bar in bars if bar.note) == pytest.approx(100, abs=0.2)
    assert (bars[-1].label, bars[-1].note) == ("Removals", "")


def test_the_cover_has_its_issuer_and_date(region):
    cover = region.document.cover
    assert cover.issuer.startswith("Corporación")
    assert ("Date", "1 March 2026") in cover.facts
