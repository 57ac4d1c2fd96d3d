"""Figures, formulas and names, as they stand inside a message in either language."""

import math
import re
from collections.abc import Container, Mapping, Sequence
from functools import cache
from typing import Any

from ingei import data
from ingei.schemas import names, vocabulary
from ingei.schemas.messages import Message, joined, message, verbatim, with_local_marks
from ingei.schemas.text import some
from ingei.transforms.harmonise.territories import labelled
from ingei.transforms.merge.allocation import estimates
from ingei.transforms.selection import COUNTRY, subject_name

MOST_SUBJECTS = 12
_SIGNIFICANT_DIGITS = 7


def figure(value: float) -> Message:
    """Seven significant digits, and at least the tenths, with no zeros at the end."""
    size = abs(value)
    if size >= 1e6:
        text = f"{value:,.1f}".removesuffix(".0")
    elif size >= 1e-4:
        decimals = _SIGNIFICANT_DIGITS - 1 - math.floor(math.log10(size))
        text = f"{value:,.{decimals}f}".rstrip("0").rstrip(".")
    else:
        text = f"{value + 0:.7g}"  # adding zero turns -0.0 into 0.0
    return Message("", text, with_local_marks(text, "es"))


@cache
def _spanish_names() -> dict[str, str]:
    """The vocabulary's, and those of `data/symbols.csv`: pieces of steps' names, and memo reasons."""
    of_steps = {word: row["name_es"] for word, row in vocabulary.table("words", "word").items() if word != "age_from"}
    in_sentence = {word: name if name[:2].isupper() else name[0].lower() + name[1:] for word, name in of_steps.items()}
    return vocabulary.in_spanish() | in_sentence | {row["symbol"]: row["name_es"] for row in data.rows("symbols.csv")}


def word(name: str) -> Message:
    """One of our words: itself in English. In Spanish, a compound takes its longest pieces that have a name."""
    known, rest, spanish = _spanish_names(), name.split("_"), []
    while rest:
        length = next((count for count in range(len(rest), 1, -1) if "_".join(rest[:count]) in known), 1)
        piece, rest = "_".join(rest[:length]), rest[length:]
        spanish.append(known.get(piece, piece))
    return Message("", name, " ".join(spanish))


def unit(text: str) -> Message:
    return Message("", text, names.unit_name(text, "es"))


def citation(text: str) -> Message:
    """One of our own citations or equations. A user's stays as it was written, and does not come here."""
    return Message("", text, names.citation(text, "es"))


def arithmetic(expression: str, symbols: Container[str]) -> Message:
    """A stored expression. Spanish takes its own `symbols`, a decimal comma, and so a semicolon between arguments."""

    def symbol(found: re.Match[str]) -> str:
        return re.sub(r"\W+", "_", word(found[0]).es).strip("_") if found[0] in symbols else found[0]

    with_commas = re.sub(r"(?<=\d)\.(?=\d)", ",", expression.replace(", ", "; "))
    return Message("", expression, unit(re.sub(r"[a-z]\w*", symbol, with_commas)).es)


def category(code: str) -> Message:
    """A category's code and name."""
    entry = vocabulary.categories()[code]
    return Message("", f"{code} {entry.name_en}", f"{code} {entry.name_es}")


def area(code: str) -> Message:
    """The area of a total: the country or a department."""
    return verbatim("Colombia" if code == COUNTRY else vocabulary.departments().get(code, code))


def proxy(name: str) -> Message:
    """A proxy of `data/proxy-measures.csv`, or else one that the user named."""
    if name == estimates.PROXY:
        return message("municipal_estimate")
    in_spanish = {row["name"]: row["name_es"] for row in data.rows("proxy-measures.csv")}
    return Message("", name.replace("_", " "), in_spanish.get(name, name))


def subjects(given: Sequence[str]) -> Message:
    """The first few, and how many more there are."""
    listed = joined(map(subject_name, given[:MOST_SUBJECTS]))
    return joined([listed, f"(+{len(given) - MOST_SUBJECTS})"], " ") if len(given) > MOST_SUBJECTS else listed


def places(codes: Sequence[str], named: Mapping[str, str]) -> Message:
    """The first few territories by name and code, and how many more there are."""
    return verbatim(some([labelled(code, named) for code in codes], 4))


def heading(emission: Mapping[str, Any]) -> Message:
    """What tells an emission row from the others of its year."""
    parts: list[Message | str] = [emission["territory_name"], emission["category"], emission["substance"]]
    for key in ("activity", "item", "technology", "site", "detail", "reason"):
        if emission.get(key):
            parts.append(emission[key] if key == "site" else word(emission[key]))
    method = emission["method"]
    in_spanish = vocabulary.table("methods", "method").get(method, {}).get("name_es", method)
    return joined([joined(parts), Message("", f"({method})", f"({in_spanish})")], " ")
