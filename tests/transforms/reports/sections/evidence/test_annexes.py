import polars as pl
import pytest

from ingei.transforms.reports.document import Bullets, Table, walk
from ingei.transforms.reports.sections.evidence import annexes
from ingei.transforms.reports.view import View

pytestmark = pytest.mark.xdist_group("report")


def test_each_file_has_its_whole_checksum(region):
    shown = {row.cells[2].replace(" ", "") for row in region.blocks("sources", Table)[0].rows}
    assert shown == {file["sha256"] for file in region.view.run.manifest["inputs"]}


def test_an_accepted_warning_stands_with_its_reason_and_is_no_longer_open(region):
    view = View(region.view.run, None, None)
    is_accepted = pl.col("code") == "short_history"
    view.findings = view.findings.with_columns(accepted=pl.when(is_accepted).then(pl.lit("It opened in 2017.")))
    text = view.findings.filter(is_accepted)["message"][0]
    blocks = list(walk([annexes.warnings(view, region.words)]))
    (table,), (still_open,) = ([block for block in blocks if isinstance(block, kind)] for kind in (Table, Bullets))
    assert [(text in row.cells[0], row.cells[1]) for row in table.rows] == [(True, "It opened in 2017.")]
    assert text in region.text("findings")
    assert not any(text in item.text for item in still_open.items)
