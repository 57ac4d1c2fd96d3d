"""From the names and codes in files to DANE codes. A doubtful name is never guessed."""

import re
from collections.abc import Iterable, Mapping
from functools import cache, lru_cache

import polars as pl

from ingei import data
from ingei.schemas import vocabulary
from ingei.schemas.findings import Findings
from ingei.schemas.inventory import FILE_NAME
from ingei.schemas.text import closest, fold
from ingei.transforms.frames import look_up
from ingei.transforms.tabular.values import codes

CAPITAL_DISTRICT, BOGOTA = "11", "11001"
_FILLER = {"de", "del", "el", "la", "las", "los", "y", "cd", "anm"}
_ABBREVIATIONS = {"pto": "puerto", "sta": "santa", "sto": "santo", "sn": "san"}
# What publishers write where the municipality is not known.
_NO_NAME = re.compile(r"(municipio )?nn( .*)?|pendiente .*|n a( \d+)?|sin (definir|informacion|municipio)")


@lru_cache(maxsize=16384)
def _key(name: str) -> str:
    """A name without spaces, articles, footnote marks or anything in brackets."""
    words = fold(re.sub(r"\(.*?\)", " ", name)).split()
    return "".join(_ABBREVIATIONS.get(word, word) for word in words if word not in _FILLER and not word.isdigit())


def plain(name: str) -> str:
    return re.sub(r"\s*(\((\d+|CD|ANM)\)|\*+)", "", name).strip()


def labelled(code: str, names: Mapping[str, str]) -> str:
    """A territory as messages name it: Palmira (76520), or the code alone where that is all its name."""
    return code if names.get(code, code) == code else f"{names[code]} ({code})"


@cache
def changes() -> dict[str, dict[str, str]]:
    return {row["code"]: row for row in data.rows("territory-changes.csv")}


def exists(code: str, year: int) -> bool:
    change = changes().get(code)
    if change is None:
        return True
    has_changed = year >= int(change["year"])
    return has_changed if change["change"] == "created" else not has_changed


class Register:
    """The municipalities of the inventory's DANE sources, under every spelling that those give."""

    def __init__(self, pairs: Iterable[tuple[str, str]], aliases: Mapping[str, str], findings: Findings) -> None:
        self.names: dict[str, str] = {}
        self.by_key: dict[str, set[str]] = {}
        for code, name in pairs:
            self.names.setdefault(code, plain(name))
            self.by_key.setdefault(_key(name), set()).add(code)
        self.aliases = {(row["department"], _key(row["name"])): row["code"] for row in data.rows("aliases.csv")}
        self.own: dict[tuple[str | None, str], str] = {}
        for given, code in aliases.items():
            department, _, name = given.rpartition("/")
            if department and codes.department(department.strip()) is None:
                findings.add("alias_unknown_department", FILE_NAME, department=department)
            self.own[codes.department(department.strip()) if department else None, fold(name)] = code

    def find(self, department: str | None, name: str) -> str | None:
        """The one municipality that the name stands for. The user's aliases come first, and ours last."""
        own = self.own.get((department, fold(name))) or self.own.get((None, fold(name)))
        if own:
            return own
        spellings = [name]
        # ICA tells namesakes apart with the start of the department: LA-VICTORIA-Am.
        suffixed = re.fullmatch(r"(.+)-([A-Z][a-z]{0,3}|[A-Z]{1,2}[a-z]?)", name)
        if department and suffixed:
            spellings.append(suffixed[1])
        for key in map(_key, spellings):
            found = {code for code in self.by_key.get(key, ()) if department in (None, code[:2])}
            if found:
                return found.pop() if len(found) == 1 else None
            if alias := self.aliases.get((department or "", key)):
                return alias
        return None

    def suggestions(self, department: str | None, name: str) -> list[str]:
        """Names that hold this one or are held by it, then those that look like it, then its namesakes elsewhere."""
        key = _key(name)
        nearby = {known: code for code, known in self.names.items() if department in (None, code[:2])}
        holding = [code for known, code in nearby.items() if key and (key in _key(known) or _key(known) in key)]
        alike = [nearby[known] for known in closest(name, nearby)]
        namesakes = sorted(self.by_key.get(key, ()))
        found = dict.fromkeys([*holding[:3], *alike, *namesakes[:3]])
        return [labelled(code, self.names) for code in found]


def _by_name(row: dict, register: Register, findings: Findings, code_of_doubt: str) -> str:
    department, name = row["department"], row["territory_name"]
    code = register.find(department, name) if name else None
    if code:
        return code
    if name and _NO_NAME.fullmatch(fold(name)):
        name = None
    home = department or vocabulary.NO_DEPARTMENT
    near = ", ".join(register.suggestions(department, name)) if name else ""
    where = vocabulary.departments().get(home, "Colombia")
    findings.add(
        code_of_doubt if name else "no_municipality",
        row["source_file"],
        row["source_row"],
        home,
        name=name or "",
        where=where,
        near=near or "-",
    )
    return home


def _check_code(row: dict, register: Register, findings: Findings) -> None:
    code, name, at = row["territory_code"], row["territory_name"], (row["source_file"], row["source_row"])
    if len(code) == 2 or not register.names:
        return
    if code not in register.names and code not in changes():
        findings.add("unknown_code", *at, code, code_given=code)
        return
    if not name or register.by_key.get(_key(name)) == {code}:
        return
    named = register.find(row["department"] or code[:2], name)
    if named and named != code:
        findings.add("code_and_name_differ", *at, code, code_given=code, name=name, other=named)


def resolve(rows: pl.DataFrame, register: Register, findings: Findings, doubt: str = "unresolved_name") -> pl.DataFrame:
    """Give every row a code. One that cannot be placed gets its department's, so that totals hold."""
    # By `load`, so that a name on several sheets of a workbook is judged, and reported, once.
    keys = ["load" if "load" in rows else "source_file", "territory_code", "territory_name", "department"]
    firsts = rows.select(*dict.fromkeys([*keys, "source_file", "source_row"]))
    distinct = firsts.unique(keys, keep="first", maintain_order=True)
    if not register.names:
        files = distinct.group_by("source_file", maintain_order=True).agg(
            coded=pl.col("territory_code").is_not_null().mean()
        )
        for file in files.filter(pl.col("coded") < 0.5)["source_file"]:
            findings.add("no_register", file)
    resolved = []
    for row in distinct.to_dicts():
        if row["territory_code"]:
            _check_code(row, register, findings)
        resolved.append(row["territory_code"] or _by_name(row, register, findings, doubt))
    found = distinct.select(*keys, resolved=pl.Series(resolved, dtype=pl.String))
    # `unplaced` rows were meant for a municipality, unlike those that give a department's own code.
    unplaced = pl.col("territory_code").is_null() & (pl.col("resolved").str.len_chars() == 2)
    return look_up(rows, found, keys).with_columns(territory_code="resolved", unplaced=unplaced).drop("resolved")


def follow_changes(rows: pl.DataFrame, register: Register, findings: Findings) -> pl.DataFrame:
    """A code that had been merged away moves to its successor, unless the inventory's DANE source still lists it."""
    for code, change in changes().items():
        own = pl.col("territory_code") == code
        found = rows.filter(own)
        if found.is_empty():
            continue
        file, row = found["source_file"][0], found["source_row"][0]
        values = {"name": change["name"], "year": change["year"], "other": change["other"], "code_given": code}
        late = own & (pl.col("year") >= int(change["year"]))
        if change["change"] == "merged" and code not in register.names and rows.filter(late).height:
            findings.add("code_moved", file, row, code, **values)
            rows = rows.with_columns(
                territory_code=pl.when(late).then(pl.lit(change["other"])).otherwise("territory_code"),
                territory_name=pl.when(~late).then("territory_name"),
            )
        else:
            kept = "code_merged" if change["change"] == "merged" else "code_created"
            findings.add(kept, file, row, code, **values)
    return rows


def into_only_municipality(rows: pl.DataFrame, only: pl.Expr | bool = True) -> pl.DataFrame:
    """The capital district is one municipality, so it has no remainder."""
    columns = pl.col("territory_code", "site_territory_code")
    is_district = (columns == CAPITAL_DISTRICT) & only
    if not any(rows.select(is_district.any()).row(0)):
        return rows
    return rows.with_columns(pl.when(is_district).then(pl.lit(BOGOTA)).otherwise(columns).name.keep())
