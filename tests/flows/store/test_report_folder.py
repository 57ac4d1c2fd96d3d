import pytest

from ingei.flows import InputError, run_inventory
from ingei.flows.store import report_folder, runs
from support import IPCC, inventory


def test_two_inventories_share_a_folder(tmp_path, monkeypatch):
    def write(run, folder, *options):
        (folder / "report.html").write_text(run.manifest["settings"]["name"])
        return [folder / "report.html"]

    monkeypatch.setattr(report_folder.documents, "write", write)
    out, settings = tmp_path / "out", inventory(tmp_path, "76001,2020,livestock,sheep,1,head", IPCC) / "inventory.toml"
    first = run_inventory(tmp_path, out)
    settings.write_text(settings.read_text().replace('"test"', '"../otro"'))
    other = run_inventory(tmp_path, out)
    assert (runs.latest_of(out, None), runs.latest_of(out, "Test")) == (other, first)
    with pytest.raises(InputError, match="To compare two inventories, name both runs"):
        runs.run_before(out, other)

    for run in (other, first, first):
        report_folder.write_documents(run, out, "es")
    kept = {path.relative_to(out).as_posix(): path.read_text() for path in out.rglob("report.html")}
    assert kept == {"report.html": "test", "reports/___otro/report.html": "../otro"}
