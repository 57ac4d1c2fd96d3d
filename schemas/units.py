"""The closed table of units. Text that is not in `data/vocabulary/units.csv` is never given a meaning.

A unit is symbols joined by `/`, each with an optional label: `kg N2O-N/kg N`. Everything in an inventory is
for one year, so time has no dimension: `yr` is 1 and `t/day` is 365 t.
"""

import re
import unicodedata
from fractions import Fraction
from functools import cache
from typing import NamedTuple

from ingei import data
from ingei.schemas import vocabulary
from ingei.schemas.messages import Refusal, message, suggestion
from ingei.schemas.text import fold

BASE_UNITS = {
    "mass": "kg",
    "volume": "m3",
    "energy": "MJ",
    "area": "ha",
    "distance": "km",
    "head": "head",
    "person": "person",
    "vehicle": "vehicle",
    "pair": "pair",
    "bag": "bag",
    "money": "COP",
    "power": "MW",  # apart from energy, so that a capacity never passes for a year's use
    "travel": "pkm",
    "freight": "tkm",
    "count": "unit",
}
Dimension = tuple[int, ...]
_SAME_LABEL = {"dbo": "BOD", "dbo5": "BOD", "bod5": "BOD", "dqo": "COD", "ms": "dm", "covdm": "NMVOC", "co2eq": "CO2e"}
_LABELS = ("N", "C", "N2O-N", "NH3-N", "NO-N", "N2-N", "BOD", "COD", "dm", "VS", "S", "CO2e", "NO2", "SO2")


class UnitError(Refusal):
    """A unit that is not in the table, or does not fit where it is used."""


class Unit(NamedTuple):
    text: str
    scale: float
    dimension: Dimension
    label: str | None = None


@cache
def dimension(text: str) -> Dimension:
    """`mass/volume` as exponents of the base units; the empty text is a pure number."""
    above, *below = text.split("/")
    return tuple((name == above) - below.count(name) for name in BASE_UNITS)


NUMBER, MASS, VOLUME, ENERGY, AREA, PERSON = map(dimension, ("", "mass", "volume", "energy", "area", "person"))


@cache
def base_unit(exponents: Dimension) -> str:
    """The unit in which a value of this dimension is computed, such as `kg/MJ`."""
    powers = list(zip(BASE_UNITS.values(), exponents, strict=True))
    above = [name for name, power in powers for _ in range(power)]
    below = [name for name, power in powers for _ in range(-power)]
    return "/".join(["*".join(above) or "1", *below])


class _Symbols(NamedTuple):
    exact: dict[str, Unit]  # by the symbol as the table spells it
    loose: dict[str, Unit]  # by folded symbol or alias


@cache
def _table() -> _Symbols:
    exact: dict[str, Unit] = {}
    loose: dict[str, Unit] = {}
    for row in data.rows("vocabulary/units.csv"):
        unit = Unit(row["unit"], float(Fraction(row["scale"])), dimension(row["dimension"]))
        exact[unit.text] = unit
        for name in (unit.text, *row["aliases"].split("|")):
            if fold(name):
                loose[fold(name)] = unit
    del loose["mg"]  # Mg and mg are a thousand million apart: only the exact spelling will do
    return _Symbols(exact, loose)


@cache
def _labels() -> dict[str, str]:
    substances = [row["substance"] for row in data.rows("vocabulary/substances.csv")]
    return {fold(name): name for name in (*_LABELS, *substances)} | _SAME_LABEL


def _symbol(text: str) -> Unit | None:
    symbols = _table()
    if text in symbols.exact:
        return symbols.exact[text]
    # Folding drops punctuation, which would make `t*km` or `kg-1` look like something known.
    is_plain = re.fullmatch(r"[\w .^]+", text)
    return symbols.loose.get(fold(text)) if is_plain else None


def _labelled(text: str) -> Unit:
    if unit := _symbol(text):
        return unit
    symbol, _, label = text.partition(" ")
    unit = _symbol(symbol)
    known = _labels().get(fold(label).removeprefix("de "))
    if unit and known:
        return unit._replace(text=f"{unit.text} {known}", label=known)
    raise UnitError(message("unknown_unit", unit=repr(text), hint=suggestion(text, _table().exact)))


@cache
def parse(text: str) -> Unit:
    """The unit that `text` names; `UnitError` if the table lacks it."""
    pieces = unicodedata.normalize("NFKC", text).split("/")
    parts = [_labelled(" ".join(piece.split())) for piece in pieces]
    first, *below = parts
    scale, exponents = first.scale, first.dimension
    for part in below:
        scale /= part.scale
        exponents = tuple(a - b for a, b in zip(exponents, part.dimension, strict=True))
    return Unit("/".join(part.text for part in parts), scale, exponents, first.label)


def accepts(activity: str, unit: Unit) -> bool:
    """Whether the activity can be measured in this unit."""
    return unit.dimension in map(dimension, vocabulary.activities()[activity].dimensions)
