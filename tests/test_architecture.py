"""The worked examples of `docs/architecture.md`, followed on a copy of the code."""

import os
import re
import shutil

import pytest

from ingei.flows import open_run
from support import ROOT, Result, cli, inventory, source


def test_the_row_that_the_page_follows():
    """1.98 kg of CO2 for each m3, and 920,000 + 1,560,000 + 620,000 m3."""
    result = Result("demo-region")
    cell = result.activity.filter(source_file="gas-2022.csv", source_row=3, source_column="Estrato 1")
    assert cell.select("territory_code", "quantity", "basis").rows() == [("76901", 920_000, "local")]
    tonnes = result.mass("1.A.4.b", "CO2", series_id=cell["series_id"].item(), year=2022, gpc_ref="I.1.1")
    assert tonnes == pytest.approx(3_100_000 * 1.98e-3, rel=1e-4)
    assert f"{tonnes:,.1f} t of CO2" in (ROOT / "docs" / "architecture.md").read_text("utf-8")
    assert result.merged.allocation.filter(item="natural_gas", year=2022)["replaced"].to_list() == [3_750_000]


def test_adding_a_method_and_a_publisher(tmp_path):
    package = tmp_path / "code" / "ingei"
    for folder in ("flows", "transforms", "schemas", "data"):
        shutil.copytree(ROOT / folder, package / folder)
    (package / "__init__.py").touch()
    page = (ROOT / "docs" / "architecture.md").read_text("utf-8")
    for name, lines in re.findall(r"`(\S+)`:\n\n```\w+\n(.*?)```", page, re.DOTALL):
        with (package / name).open("a", encoding="utf-8") as file:
            file.write(lines)
    kinds = package / "transforms" / "sources" / "kinds.py"
    listed = kinds.read_text("utf-8").replace("runt.READER,", "runt.READER, peat_register.READER,")
    kinds.write_text("from ingei.transforms.sources.publishers import peat_register\n" + listed, "utf-8")

    files = {"turba.csv": "Código DANE,Año,Hectáreas de turba\n76001,2020,60\n76520,2020,40\n"}
    inventory(tmp_path, files=files, sources=source("peat-register", "turba.csv"))
    done = cli("run", ".", cwd=tmp_path, env=os.environ | {"PYTHONPATH": str(package.parent)})
    assert done.returncode == 0, done.stderr
    assert open_run(tmp_path / "out").table("emissions")["co2e_t"].sum() == pytest.approx(100 * 20 * 44 / 12, rel=1e-4)
