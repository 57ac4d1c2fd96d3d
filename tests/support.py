"""Small inventories for tests."""

import subprocess
import sys
import tempfile
from functools import cached_property
from pathlib import Path
from textwrap import dedent

import polars as pl
import pytest

from ingei.flows import InputError
from ingei.flows.intake.reading import Intake
from ingei.flows.pipeline import stages
from ingei.flows.pipeline.context import Context, Request
from ingei.schemas.tables.table import unpacked

ROOT = Path(__file__).parent.parent
RAW = ROOT.parent / "shared" / "raw"
needs_shared = pytest.mark.skipif(not RAW.is_dir(), reason="the real source files (../shared/raw) are absent")
INGEI = Path(sys.executable).parent / "ingei"
HEADER = "territory_code,year,activity,item,quantity,unit,category,technology,site"
IPCC = 'factors = ["ipcc-2006"]\n'


def source(kind, path, extra=""):
    return f'[[sources]]\nkind = "{kind}"\npath = "{path}"\n{extra}\n'


def inventory(folder, rows=None, settings="", *, header=HEADER, years=(2020,), files=None, sources=None):
    """Write an inventory. `rows` go to activity.csv; `files` are text or bytes by name."""
    folder.mkdir(parents=True, exist_ok=True)
    files = dict(files or {})
    if rows is not None:
        files["activity.csv"] = f"{header}\n{dedent(rows).strip()}\n"
    listed = (source("activity", "activity.csv") if rows is not None else "") + (sources or "")
    files["inventory.toml"] = f'name = "test"\nyears = {list(years)}\n{dedent(settings)}\n{listed}'
    for name, content in files.items():
        (folder / name).write_bytes(content if isinstance(content, bytes) else dedent(content).lstrip("\n").encode())
    return folder


def select(frame, category=None, **equal):
    if category:
        frame = frame.filter((pl.col("category") + ".").str.starts_with(category + "."))
    return frame.filter(**equal) if equal else frame


def total(frame, column, category=None, **equal):
    rows = select(frame, category, **equal)
    assert rows.height, f"no row of {category} {equal}"
    return rows[column].sum()


class Result:
    """An inventory calculated in memory."""

    def __init__(self, folder, draws=0, seed=0, intake=None):
        self.context = Context(Request(str(folder), draws=draws, seed=seed), intake=intake or Intake(None))
        self.merged = stages.up_to_merge(self.context)
        self.calculated = stages.calculate(self.context, self.merged)
        self.model, self.matcher, self.findings = self.calculated.model, self.context.matcher, self.context.findings
        self.activity = self.calculated.activity
        self.emissions, self.memo = unpacked(self.calculated.emissions), unpacked(self.calculated.memo)

    @cached_property
    def tables(self):
        return {
            name: unpacked(frame) for name, frame in stages.analyse(self.context, self.merged, self.calculated).items()
        }

    def mass(self, category, substance, **equal):
        return total(self.emissions, "mass_t", category, substance=substance, **equal)

    def quantity(self, **equal):
        return total(self.activity, "quantity", **equal)

    def found(self, code):
        return [finding for finding in self.findings if finding.code == code]


def calculate(*arguments, draws=0, seed=0, **options):
    with tempfile.TemporaryDirectory() as folder:
        return Result(inventory(Path(folder), *arguments, **options), draws, seed)


def refusal(*arguments, **options):
    with pytest.raises(InputError) as caught:
        calculate(*arguments, **options)
    return str(caught.value)


def parameter(name, value, unit="1", **keys):
    lines = [f"{key} = {given!r}" for key, given in {"parameter": name, "value": value, "unit": unit, **keys}.items()]
    return "\n[[parameters]]\n" + "\n".join(lines) + "\n"


def cli(*arguments, **options):
    return subprocess.run([INGEI, *map(str, arguments)], capture_output=True, text=True, timeout=280, **options)


def workbook(**sheets):
    """The bytes of an xlsx with these rows on each sheet."""
    import io

    import openpyxl

    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name.replace("_", " "))
        for row in rows:
            sheet.append(row)
    book.save(buffer := io.BytesIO())
    return buffer.getvalue()


DIVIPOLA = """
    COD_DPTO,NOM_DPTO,COD_MPIO,NOM_MPIO
    5,ANTIOQUIA,5001,MEDELLÍN
    11,BOGOTÁ,11001,"BOGOTÁ, D.C."
    41,HUILA,41206,COLOMBIA
    76,VALLE DEL CAUCA,76001,SANTIAGO DE CALI
    76,VALLE DEL CAUCA,76403,LA VICTORIA
    76,VALLE DEL CAUCA,76890,YOTOCO
    91,AMAZONAS,91430,LA VICTORIA
    94,GUAINÍA,94343,BARRANCOMINAS
"""
