import json
import os
import subprocess
import sys

import duckdb
import pytest

from ingei.flows import open_run
from ingei.flows.store import runs as store
from support import INGEI, cli, inventory, total


def test_editing_a_copy_of_the_example(tmp_path, cali, printed):
    printed("init", tmp_path / "mi inventario", "--from", "cali-2010")
    activity = tmp_path / "mi inventario" / "activity.csv"
    activity.write_text(activity.read_text("utf-8").replace("livestock,horses,1000", "livestock,horses,3000"), "utf-8")
    done = cli("run", "mi inventario", cwd=tmp_path)
    assert done.returncode == 0, done.stderr
    assert "4 Waste" in done.stdout
    assert "latest" in done.stdout
    after = duckdb.read_parquet(str(tmp_path / "out" / "latest" / "emissions.parquet")).pl()
    assert total(after, "co2e_t", "3.A.1") - total(cali.table("emissions"), "co2e_t", "3.A.1") == pytest.approx(36 * 21)
    again = cli("init", tmp_path / "mi inventario", "--from", "cali-2010")
    assert again.returncode == 2
    assert "horses,3000" in activity.read_text("utf-8")


def test_a_new_inventory_runs(tmp_path, printed):
    printed("init", tmp_path)
    assert "0 error(s)" in printed("check", tmp_path)


def test_bad_input_names_every_problem_and_stores_nothing(tmp_path):
    inventory(tmp_path, "76001,2020,livestock,sheep,-5,head\n76001,20x0,ganado,sheep,[red]x,head")
    done = cli("run", tmp_path, "--out", tmp_path / "out")
    assert done.returncode == 2
    for text in ("row 2: the quantity -5 is negative", "row 3: '20x0' is not a year", "'[red]x'"):
        assert text in done.stderr
    assert "Traceback" not in done.stderr
    assert not (tmp_path / "out").exists()


def test_query(cali, printed):
    out = cali.path.parent.parent
    rows = printed(
        "query", "SELECT round(sum(co2e_t), -3)::INT AS t, '=cmd' AS text FROM emissions", "--csv", "--out", out
    )
    assert rows.splitlines() == ["t,text", "3889000,'=cmd"]
    for sql in ("SELECT nothing FROM emissions", f"COPY (SELECT 1) TO '{cali.path}/emissions.parquet'"):
        assert cli("query", sql, "--out", out).returncode == 2


def test_reconcile_prints_lines_and_causes(tmp_path, printed):
    lines = printed("reconcile", "cali-2010", "--out", tmp_path)
    assert all(text in lines for text in ("458,869.40", "194,022.0", "2009 and 2010 together", "unexplained"))
    assert open_run(tmp_path).table("reconciliation").height > 60


def test_the_manifest_describes_the_files(cali):
    manifest = json.loads((cali.path / "manifest.json").read_text("utf-8"))
    assert (manifest["format_version"], manifest["settings"]["gwp"]) == (3, "SAR")
    entry = {"sha256": store.sha256(cali.path / "emissions.parquet"), "rows": cali.table("emissions").height}
    assert manifest["outputs"]["emissions.parquet"] == entry
    assert next(i for i in manifest["inputs"] if i["kind"] == "activity")["rows"] == cali.table("activity").height


@pytest.mark.parametrize(("arguments", "absent"), [("'--help'", "polars"), ("'run', 'cali-2010'", "prefect")])
def test_heavy_imports_wait_until_they_are_needed(tmp_path, arguments, absent):
    code = f"import sys; from ingei.flows.cli import app; app([{arguments}], standalone_mode=False)"
    done = subprocess.run([sys.executable, "-c", f"{code}; sys.exit({absent!r} in sys.modules)"], cwd=tmp_path)
    assert done.returncode == 0


def test_redirected_csv_is_utf8_and_the_same_in_spanish(cali):
    words = ["query", "SELECT 'Tuluá ₂' AS name, 1234.5::DOUBLE AS t", "--csv", "--lang", "es"]
    windows = os.environ | {"PYTHONIOENCODING": "cp1252"}
    done = subprocess.run([INGEI, *words, "--out", cali.path], env=windows, capture_output=True)
    assert done.stdout.decode("utf-8") == "name,t\nTuluá ₂,1234.5\n"
