import pytest

from ingei.transforms.reports.drawing.colours import BRAND
from ingei.transforms.reports.sections.where import places
from ingei.transforms.reports.view import View

pytestmark = pytest.mark.xdist_group("report")


def test_a_municipality_with_no_peers_is_shown_where_it_lies(region):
    alone = View(region.view.run, "76001", None)
    alone.summaries = alone.summaries.filter(territory_code="76001")
    (picture,) = places.section(alone, region.words).blocks
    assert (picture.svg.count("<path"), picture.svg.count(BRAND)) == (3, 1)
