"""Sources that are members of a zip."""

import io
import tomllib
import zipfile
from types import SimpleNamespace

import pytest
from typer.testing import CliRunner

from ingei.flows import run_inventory
from ingei.flows.cli import app
from ingei.flows.store import integrity
from ingei.transforms.tabular.opening import archives
from support import HEADER, IPCC, calculate, inventory, refusal, source, workbook

SHEEP = f"{HEADER}\n76001,2020,livestock,sheep,100,head,,,\n"
GOATS = workbook(Cabras=[HEADER.split(",")[:6], ["76001", 2020, "livestock", "goats", 30, "head"]])
MUNICIPAL = "AÑO,Codigo_Municipio,CATEGORIA,CONTAMINANTE,Valor_CO2eq\n" + "".join(
    f"{year},{code},1.A.4.b. Hogares,CO2,{kt}\n" for year in (2019, 2020) for code, kt in (("76001", 2), ("76520", 3))
)
ALLOCATE = IPCC + "[fill]\nallocate = true\n"


def zipped(members, method=zipfile.ZIP_DEFLATED):
    with zipfile.ZipFile(buffer := io.BytesIO(), "w", method) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return buffer.getvalue()


def of_zip(content, extra="", kind="activity", settings=IPCC):
    content = zipped(content) if isinstance(content, dict) else content
    return {"settings": settings, "files": {"all.zip": content}, "sources": source(kind, "all.zip", extra)}


def test_the_only_table_is_read_and_named_with_its_zip():
    result = calculate(**of_zip({"../../datos/ovejas.csv": SHEEP, "informe.pdf": "x", "__MACOSX/._ovejas.csv": "x"}))
    assert result.activity.select("quantity", "source_file").rows() == [(100, "all.zip/../../datos/ovejas.csv")]


@pytest.mark.parametrize(
    ("member", "heads"), [("a/ovejas 2020.csv", 100), ("CABRAS.xlsx", 30), ("a/*", 130), ("* {year}.csv", 100)]
)
def test_member_names_one_or_several(member, heads):
    members = {"a/ovejas 2020.csv": SHEEP, "a/cabras.xlsx": GOATS}
    assert calculate(**of_zip(members, f'member = "{member}"')).quantity() == heads


@pytest.mark.parametrize("encoding", ["utf-8-sig", "cp1252", "utf-16"])
def test_of_several_tables_the_one_of_the_sources_kind_is_read(encoding):
    members = {"ovejas.csv": SHEEP, "municipios.csv": MUNICIPAL.encode(encoding)}
    assert calculate(**of_zip(members, kind="ideam-subnational", settings=ALLOCATE)).quantity() == 5000


def with_field(content, offset, value):
    """With two bytes changed in the zip's own list of its first member."""
    at = content.index(b"PK\x01\x02") + offset
    return content[:at] + value.to_bytes(2, "little") + content[at + 2 :]


@pytest.mark.parametrize(
    ("content", "extra", "cause"),
    [
        (zipped({"a.csv": SHEEP, "b.csv": SHEEP}), "", "several files: a.csv, b.csv"),
        (zipped({"x/a.csv": SHEEP, "y/a.csv": SHEEP}), 'member = "a.csv"', "several files: x/a.csv, y/a.csv"),
        (zipped({"ovejas.csv": SHEEP}), 'member = "obejas.csv"', "Did you mean 'ovejas.csv'"),
        (SHEEP.encode(), 'member = "a.csv"', "is not a zip"),
        (zipped({"a.csv": SHEEP})[:-30], "", "damaged zip"),
        (zipped({"a.csv": SHEEP}, zipfile.ZIP_STORED).replace(b",100,", b",900,"), "", "damaged zip"),
        (with_field(zipped({"a.csv": SHEEP}), 8, 1), "", "password"),
        (with_field(zipped({"a.csv": SHEEP}), 10, 9), "", "cannot unpack"),
        (with_field(zipped({"a.csv": SHEEP}), 24, 20), "", "damaged zip"),  # it is larger than it says
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_zip_that_cannot_be_used_says_why(content, extra, cause):
    assert cause in refusal(**of_zip(content, extra))


def test_a_damaged_member_is_refused_also_when_it_is_streamed():
    damaged = zipped({"a.csv": MUNICIPAL}, zipfile.ZIP_STORED).replace(b"CO2,3", b"CO2,8")
    assert "damaged zip" in refusal(**of_zip(damaged, kind="ideam-subnational", settings=ALLOCATE))


@pytest.mark.parametrize("kind", ["activity", "ideam-subnational"])
def test_a_member_over_the_limit_is_not_unpacked(monkeypatch, kind):
    monkeypatch.setattr(archives, "MAX_MEMBER_BYTES", 2**20)
    assert "would unpack to 3 MB, and the limit is 1 MB" in refusal(**of_zip({"a.csv": "0" * 3 * 2**20}, kind=kind))


def test_the_cache_tells_territories_apart_and_verify_checks_the_zip(tmp_path):
    def run(code):
        settings = f'territories = ["{code}"]\n{ALLOCATE}'
        inventory(tmp_path, **of_zip(content, kind="ideam-subnational", settings=settings))
        stored = run_inventory(tmp_path, tmp_path / "out")
        return stored.table("emissions")["mass_t"].sum(), stored.manifest["sources_from_cache"]

    content = zipped({"m.csv": MUNICIPAL})
    assert [run(code) for code in ("76001", "76520", "76001")] == [(2000, 0), (3000, 0), (2000, 1)]
    assert integrity.verify(tmp_path / "out", inventory=str(tmp_path)).manifest["inputs"][1]["member"] == "m.csv"


def test_init_lists_the_members_that_it_knows_but_not_one_that_was_also_extracted(tmp_path):
    (tmp_path / "ideam.zip").write_bytes(zipped({"d/m.csv": MUNICIPAL, "otra.csv": "a,b\n1,2\n", "d/o.csv": SHEEP}))
    (tmp_path / "o.csv").write_bytes(SHEEP.encode())
    CliRunner().invoke(app, ["init", str(tmp_path), "--territory", "76520"], catch_exceptions=False)
    settings = tomllib.loads((tmp_path / "inventory.toml").read_text(encoding="utf-8"))
    assert (settings["years"], settings["fill"]["allocate"]) == ([2020], True)
    assert settings["sources"][1:] == [
        {"kind": "ideam-subnational", "path": "ideam.zip", "member": "d/m.csv"},
        {"kind": "activity", "path": "o.csv"},
    ]


def test_two_members_of_one_name_and_a_full_disk_are_refused(monkeypatch):
    assert "two files named 'a.csv'" in refusal(
        **of_zip(zipped({"a.csv": SHEEP, "b.csv": SHEEP}).replace(b"b.csv", b"a.csv"))
    )
    monkeypatch.setattr(archives.shutil, "disk_usage", lambda _: SimpleNamespace(free=10))
    assert "MB free" in refusal(**of_zip({"a.csv": SHEEP}))


@pytest.mark.parametrize(("last_header", "warned"), [("Dónde se encuentra", ["all.zip/ours.csv"]), ("note", [])])
def test_a_member_with_only_other_years_is_carried_and_a_form_is_told_by_its_own_header(last_header, warned):
    table = f"territory_code,year,activity,item,quantity,unit,{last_header}\n76520,2018,livestock,sheep,5,head,ICA\n"
    result = calculate(**of_zip({"ours.csv": table}, settings=IPCC + "[fill]\nyears = true"))
    assert [finding.source_file for finding in result.found("form_of_other_years")] == warned
    assert result.quantity(year=2020) == 5
