"""The codes of IDEAM's inventories, and our category for each.

They are those of the UNFCCC's reporting tables, where 3 is agriculture, 4 land and 5 waste. In
`data/ideam-categories.csv` a row gives our category for a code and for its `parts`, in one edition or in all.
"""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache

import polars as pl

from ingei import data
from ingei.schemas.findings import Findings
from ingei.schemas.text import fold, some
from ingei.transforms.frames import mapped

NATION = "0"  # stands for the row of the national total, the parent of the sectors
HEADER = r"clasificación|categorías?( (ipcc|crt))?"  # of the column that has the codes
_MEMO_ITEMS = r"^(1\.D|5\.F)(\.|$)"  # bunkers, biomass CO2 and stored carbon, which no total holds
_CODE = re.compile(
    r"(?P<sector>[1-5])(?!\d)(?:\.? ?(?P<table>\([IV]+\)))?(?:\.(?P<capital>[A-Z]))?(?:\.(?P<number>\d+))?"
    r"(?:\.(?P<letter>[a-z]))?\.?(?P<rest>(?:[ivx]+|\d+|\.)*)"
    r"(?:(?=[\s:–-]|$)|(?<=\.)(?=[^\W\d]{2}))",  # the name may follow the last dot with no space
    re.IGNORECASE,
)
_WITHOUT_DOTS = re.compile(r"^([1-5])([A-H])(\d*)([a-z]?)([ivx]*)(?=[\s.]|$)")


def code_of(text: str) -> str | None:
    """`1.A.3.b.i` for `1.A.3.bi Carros`, and `4(II)` for `4.(II).`: the files' dots and spaces vary."""
    if re.fullmatch(r"(total )?nacional|total( .*)?", fold(text)):
        return NATION
    found = _CODE.match(_WITHOUT_DOTS.sub(lambda bare: ".".join(filter(None, bare.groups())), text))
    if not found:
        return None
    part = found.groupdict("")
    upper = [part["sector"] + part["table"].upper(), part["capital"].upper(), part["number"], part["letter"].lower()]
    return ".".join([*filter(None, upper), *re.findall(r"[ivx]+|\d+", part["rest"].lower())])


def codes_of(texts: pl.Series) -> pl.Series:
    found = {text: code_of(text) for text in texts.drop_nulls().unique()}
    return texts.replace_strict(found, default=None, return_dtype=pl.String)


def above(code: str) -> list[str]:
    """The codes that hold this one, the nearest first."""
    pieces = code.split(".")
    ancestors = [".".join(pieces[:depth]) for depth in range(len(pieces) - 1, 0, -1)]
    if "(" in code:
        ancestors.append(code[0])
    return [] if code == NATION else [*ancestors, NATION]


@dataclass(frozen=True)
class Edition:
    name: str  # its first and last years
    listed: dict[str, dict[str, str]]  # the rows of our table, by code
    known: frozenset[str]  # those codes, their parts, and all that stands above either

    def listed_as(self, codes: pl.Series) -> pl.Series:
        """For each code, the nearest one that our table has a row for."""
        nearest = {code: next(x for x in (code, *above(code)) if x in self.listed) for code in codes.unique()}
        return codes.replace_strict(nearest, return_dtype=pl.String)

    def ours(self, column: str) -> pl.Expr:
        """Our `category` or `technology`, for a column `listed`."""
        return mapped("listed", {code: row[column] or None for code, row in self.listed.items()})

    def reaching(self, last_year: int) -> str:
        """The name of the edition of a file with these codes. One that has later years is a later edition."""
        first, last = self.name.split("-")
        return f"{first}-{max(int(last), last_year)}"

    def columns(self, last_year: int) -> dict[str, pl.Expr]:
        """`category`, `technology` and `edition`, for the rows of a file that ends in this year."""
        name = pl.lit(self.reaching(last_year))
        return {"category": self.ours("category"), "technology": self.ours("technology"), "edition": name}


@cache
def editions() -> list[Edition]:
    """The oldest first."""
    rows = list(data.rows("ideam-categories.csv"))
    found = []
    for name in sorted({row["edition"] for row in rows} - {""}):
        listed = {row["code"]: row for row in rows if row["edition"] in ("", name)}
        parts = [f"{code}.{part}" for code, row in listed.items() for part in row["parts"].split("|") if part]
        known = frozenset(each for code in (*listed, *parts) for each in (code, *above(code)))
        found.append(Edition(name, listed, known))
    return found


def edition_of(codes: Iterable[str], looks_recent: bool) -> Edition:
    """A file does not name its edition. It is the one that knows most of its codes; of two alike, the one it looks."""
    given = set(codes)
    return max(editions()[::-1] if looks_recent else editions(), key=lambda edition: len(given & edition.known))


def without_memo_items(rows: pl.DataFrame, file: str, findings: Findings) -> pl.DataFrame:
    """The rows that have a `code`, and one that counts."""
    is_memo = pl.col("code").str.contains(_MEMO_ITEMS)
    for row in rows.filter(is_memo)["source_row"].head(1):
        findings.add("ideam_memo_items", file, row)
    return rows.filter(~is_memo)


def report_unknown(rows: pl.DataFrame, edition: Edition, file: str, findings: Findings) -> None:
    """`rows` have tonnes of their own, with `code`, `listed` and `source_row`."""
    unknown = rows.filter(~pl.col("code").is_in(list(edition.known))).sort("source_row")
    firsts = unknown.unique("code", keep="first", maintain_order=True).with_columns(ours=edition.ours("category"))
    if firsts.height:
        moves = some((f"{code} → {ours}" for code, ours in firsts.select("code", "ours").iter_rows()), 12)
        findings.add("ideam_unknown_categories", file, firsts["source_row"][0], edition=edition.name, moves=moves)


def other_numbering(codes: pl.Series, names: pl.Series) -> pl.Series:
    """Early editions have the codes of the 2006 guidelines, in which 4 is waste: they would land in other sectors."""
    return (codes.is_in(["4", "4.A"]) & names.str.contains("(?i)residuos|desechos")).fill_null(False)
