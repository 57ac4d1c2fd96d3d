"""The words that inputs may use, from `data/vocabulary/`: activities, items, categories, substances, parameters."""

from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

from ingei import data
from ingei.schemas.text import fold

GWP_SETS = ("SAR", "AR4", "AR5", "AR6")
CLIMATES = ("cool", "temperate", "warm", "dry", "wet", "temperate_dry", "temperate_wet", "tropical_dry", "tropical_wet")
BASES = ("reported", "local", "modelled", "allocated")  # the values of `basis`, best first
STATUSES = ("published", "derived", "inferred", "unverified", "assumed", "doubtful", "user")  # of a factor
NOTATION_KEYS = ("NO", "NE", "IE", "NA", "C")
CHANGES = ("acquisition", "divestment", "scope", "factors")  # that an organisation can declare
NO_DEPARTMENT = "00"
# Activities whose method needs no technology, so that a row's may name its scope 3 category.
_MAY_NAME_SCOPE_3 = (
    *("business_travel", "commuting", "freight", "purchased_goods", "grid_losses", "other_activity"),
    *("fuel_combustion", "electricity", "gas_release", "reported_emission"),
)
_TABLE_OF = {"activity": "activities", "item": "items", "technology": "technologies", "substance": "substances"}

# Optional columns of the activity source that give a parameter for their own row: column -> (parameter, unit).
TYPED_PARAMETERS = {
    "abatement_pct": ("abatement", "%"),
    "age_years": ("vehicle_age", "yr"),
    "bags_per_ha": ("fertiliser_rate", "bag/ha"),
    "biofuel_pct": ("biofuel_share", "%"),
    "days": ("cultivation_time", "day"),
    "concentration_mg_l": ("concentration", "mg/L"),
    "coverage_pct": ("coverage", "%"),
    "km_per_gal": ("fuel_economy", "km/gal"),
    "km_per_year": ("distance", "km/vehicle"),
    "nitrogen_pct": ("nitrogen_grade", "%"),
    "period_years": ("period", "yr"),
    "sewer_pct": ("sewer_share", "%"),
    "sulphur_ppm": ("sulphur_content", "ppm"),
    "yield_t_ha": ("crop_yield", "t/ha"),
}
# Those that a row gets while it is prepared, from the other rows of its territory.
_PREPARED_PARAMETERS = {
    "burnt_ha_per_ha": ("burnt_area", "1"),
    "burnt_ha_per_t": ("burnt_area", "ha/t"),
    "burnt_t_per_ha": ("burnt_residue", "t/ha"),
    "burnt_t_per_t": ("burnt_residue", "1"),
    "diesel_sold": ("diesel_sold", "1"),
    "gasoline_sold": ("gasoline_sold", "1"),
    "natural_gas_sold": ("natural_gas_sold", "1"),
    "plant_bod_kg": ("plant_bod", "kg/person"),
    "served_pct": ("served_share", "%"),
}
ROW_PARAMETERS = TYPED_PARAMETERS | _PREPARED_PARAMETERS


class Activity(NamedTuple):
    family: str
    dimensions: tuple[str, ...]
    unit: str | None
    category: str | None
    pollutants: bool
    uncertainty_pct: float
    name_es: str
    stock: bool  # counted at a moment, so that its months do not add up


class Item(NamedTuple):
    """An item with what it inherits. `lineage` is the item itself, then its parents."""

    lineage: tuple[str, ...]
    category: str | None = None
    nfr: str | None = None
    flags: frozenset[str] = frozenset()
    name_es: str = ""

    @property
    def parents(self) -> tuple[str, ...]:
        return self.lineage[1:]


class Category(NamedTuple):
    name_en: str
    name_es: str
    gpc: str | None
    nfr: str | None
    expected: bool


@cache
def table(name: str, key: str) -> dict[str, dict[str, str]]:
    return {row[key]: row for row in data.rows(f"vocabulary/{name}.csv")}


def _spellings(rows: Sequence[dict[str, str]], key: str) -> dict[str, str]:
    found: dict[str, str] = {}
    for row in rows:
        other_names = (*row["aliases"].split("|"), row["name_es"])
        found |= {fold(name): row[key] for name in other_names if name}
    # Our own words come last, so that no other name can hide one.
    return found | {fold(row[key]): row[key] for row in rows}


@cache
def spellings(kind: str, family: str | None = None) -> dict[str, str]:
    """Folded English and Spanish names of an `activity`, `item`, `technology` or `substance`, to our word for it."""
    rows = data.rows(f"vocabulary/{_TABLE_OF[kind]}.csv")
    families = (family, "scope3") if family in _MAY_NAME_SCOPE_3 else (family,)
    return _spellings([row for row in rows if family is None or row.get("family") in families], kind)


def written(kind: str, family: str | None = None) -> list[str]:
    """The names to suggest for a misspelt word: ours and the Spanish ones, as the vocabulary spells them."""
    rows = [row for row in data.rows(f"vocabulary/{_TABLE_OF[kind]}.csv") if family in (None, row.get("family"))]
    usable = [row for row in rows if "group" not in row.get("flags", "")]
    return list(dict.fromkeys(name for row in usable for name in (row["name_es"], row[kind])))


@cache
def activities() -> dict[str, Activity]:
    return {
        name: Activity(
            family=row["family"],
            dimensions=tuple(row["dimensions"].split("|")),
            unit=row["unit"] or None,
            category=row["category"] or None,
            pollutants=row["pollutants"] == "yes",
            uncertainty_pct=float(row["uncertainty_pct"]),
            name_es=row["name_es"],
            stock=row["stock"] == "yes",
        )
        for name, row in table("activities", "activity").items()
    }


@cache
def items() -> dict[tuple[str, str], Item]:
    """Items by family and name. A parent stands above its children in the table."""
    found: dict[tuple[str, str], Item] = {}
    for row in data.rows("vocabulary/items.csv"):
        parent = found[row["family"], row["parent"]] if row["parent"] else Item(())
        own_flags = frozenset(row["flags"].split("|")) - {""}
        found[row["family"], row["item"]] = Item(
            lineage=(row["item"], *parent.lineage),
            category=row["category"] or parent.category,
            nfr=row["nfr"] or parent.nfr,
            flags=(parent.flags - {"group"}) | own_flags,
            name_es=row["name_es"],
        )
    return found


def item(activity: str, name: str) -> Item:
    """An item of an activity. One that only a user's factor file names has no parents."""
    return items().get((activities()[activity].family, name)) or Item((name,), name_es=name)


def ancestors(code: str) -> list[str]:
    """`1.A.4.b` gives `1`, `1.A`, `1.A.4` and itself."""
    parts = code.split(".")
    return [".".join(parts[:depth]) for depth in range(1, len(parts) + 1)]


def within(code: str, parent: str) -> bool:
    return code == parent or code.startswith(parent + ".")


@cache
def categories() -> dict[str, Category]:
    """The IPCC 2006 tree, in reporting order. GPC subsector and NFR code are inherited."""
    found: dict[str, Category] = {}
    for code, row in table("categories", "category").items():
        parent = found.get(code.rpartition(".")[0], Category("", "", None, None, False))
        gpc, nfr = row["gpc"] or parent.gpc, row["nfr"] or parent.nfr
        found[code] = Category(row["name_en"], row["name_es"], gpc, nfr, bool(row["expected"]))
    return found


def _squeezed(text: str) -> str:
    return fold(text).replace(" ", "")


@cache
def category_code(text: str) -> str | None:
    """The dotted code for `1A3bi`, `1.a.3.B.i` or a category's name."""
    for code in categories():
        if fold(code) == fold(text):
            return code
    for code, category in categories().items():
        if _squeezed(text) in map(_squeezed, (code, category.name_en, category.name_es)):
            return code
    return None


def substances(*kinds: str) -> list[str]:
    """Substances in reporting order; of the kinds `ghg`, `criteria`, `trace` or `inert`, if any are given."""
    return [name for name, row in table("substances", "substance").items() if not kinds or row["kind"] in kinds]


def substance_of(item: str) -> str | None:
    """The substance that an item of `reported_emission` stands for: `PM2.5` for `pm2_5`."""
    return spellings("substance").get(fold(item))


def is_ghg(substance: str) -> bool:
    return table("substances", "substance")[substance]["kind"] == "ghg"


class Scope3(NamedTuple):
    number: int
    name_en: str
    name_es: str


def scope3_category(activity: str, category: str, technology: str | None) -> Scope3 | None:
    """Of a scope 3 row: the one that its technology names, else the usual one of its activity. None if unknown."""
    if activity in ("fuel_combustion", "vehicle_fleet") and within(category, "1.A.3"):
        activity = "freight"  # contracted vehicles
    rows = table("scope3", "technology")
    usual = next((row for row in rows.values() if activity in row["activities"].split("|")), None)
    row = rows.get(technology or "", usual)
    return Scope3(int(row["number"]), row["name_en"], row["name_es"]) if row else None


class ExpectedSource(NamedTuple):
    """A source that a kind of business usually has: rows of any of `activities`, within `category`."""

    activities: tuple[str, ...]
    category: str
    name_en: str
    name_es: str


def businesses() -> list[str]:
    rows = table("businesses", "source").values()
    return list(dict.fromkeys(name for row in rows for name in row["businesses"].split("|")))


def expected_sources(business: str) -> list[ExpectedSource]:
    rows = [row for row in table("businesses", "source").values() if business in row["businesses"].split("|")]
    return [
        ExpectedSource(tuple(row["activities"].split("|")), row["category"], row["name_en"], row["name_es"])
        for row in rows
    ]


def parameters() -> dict[str, dict[str, str]]:
    return table("parameters", "parameter")


@cache
def departments() -> dict[str, str]:
    return {code: row["name"] for code, row in table("departments", "code").items()}


@cache
def setting(name: str) -> float:
    """A threshold or default from `data/settings.csv`."""
    return next(float(row["value"]) for row in data.rows("settings.csv") if row["name"] == name)


def _inside_sentence(name: str) -> str:
    """Without its capital, unless it is an abbreviation or a formula: `GLP`, `N2O`."""
    keeps_capital = name[:2].isupper() or name[1].isdigit()
    return name if keeps_capital else name[0].lower() + name[1:]


@cache
def in_spanish() -> dict[str, str]:
    """Each of our words, to its Spanish name as it stands inside a sentence."""
    names = {name: entry.name_es for (_, name), entry in reversed(items().items())}
    for name, key in (("technologies", "technology"), ("parameters", "parameter"), ("activities", "activity")):
        names |= {word: row["name_es"] for word, row in table(name, key).items()}
    return {word: _inside_sentence(name) for word, name in names.items()}
