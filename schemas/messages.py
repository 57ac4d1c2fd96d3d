"""The catalogue of all that a user can read: `data/messages`, where each code has its English and its Spanish.

An entry has `en` and `es`, with the same placeholders. One that is reported as a finding also has a `severity`, and
may have a `code`, where several wordings are reported as one kind of finding.
"""

import re
import string
import tomllib
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any

from ingei import data
from ingei.schemas import vocabulary
from ingei.schemas.text import closest

LANGUAGES = ("en", "es")
MOST_NAMES_LISTED = 25
_COLOMBIAN_MARKS = str.maketrans(".,", ",.")
_ENTRY_START = re.compile(r"^\[(\w+)\]", re.MULTILINE)
# Placeholders that hold words of the vocabulary, which Spanish gives by their Spanish names.
_OUR_WORDS = ("activity", "activities", "item", "subject", "what", "factor", "parameter", "parameters")


@dataclass(frozen=True)
class Message:
    """An entry of the catalogue, filled in, in both languages. It can fill a placeholder of another."""

    key: str
    en: str
    es: str

    def __str__(self) -> str:
        return self.en

    def __bool__(self) -> bool:
        return bool(self.en)

    def in_language(self, language: str) -> str:
        return self.es if language == "es" else self.en


class Refusal(ValueError):
    """A value that cannot be used, and why. Whoever catches it knows the file and row."""

    def __init__(self, cause: Message) -> None:
        super().__init__(cause)
        self.cause = cause


class _Catalogue(Mapping[str, dict[str, Any]]):
    """An entry is parsed when it is first asked for: a command uses few, and parsing all would slow its start."""

    def __init__(self) -> None:
        self._texts: dict[str, str] = {}
        self._parsed: dict[str, dict[str, Any]] = {}
        for path in sorted((data.ROOT / "messages").glob("*.toml")):
            _comments, *pieces = _ENTRY_START.split(path.read_text(encoding="utf-8"))
            self._texts.update(zip(pieces[::2], pieces[1::2], strict=True))

    def __getitem__(self, key: str) -> dict[str, Any]:
        if key not in self._parsed:
            self._parsed[key] = tomllib.loads(self._texts[key])
        return self._parsed[key]

    def __iter__(self) -> Iterator[str]:
        return iter(self._texts)

    def __len__(self) -> int:
        return len(self._texts)


@cache
def catalogue() -> Mapping[str, dict[str, Any]]:
    return _Catalogue()


def _spanish_words(text: str) -> str:
    names = vocabulary.in_spanish()
    return re.sub(r"[a-z][a-z0-9_]+", lambda word: names.get(word[0], word[0]), text)


def with_local_marks(number: str, language: str) -> str:
    """A number as Python writes it, `1,234.5`, with the marks of a language: `1.234,5` in Colombia."""
    return number.translate(_COLOMBIAN_MARKS) if language == "es" else number


class _Wording(string.Formatter):
    """Fills in a message. In Spanish, numbers take a decimal comma and our own words their Spanish names."""

    def __init__(self, language: str) -> None:
        self.language = language

    def get_value(self, key: int | str, args: Sequence[object], kwargs: Mapping[str, object]) -> object:
        value = kwargs[str(key)]
        if isinstance(value, Message):
            return value.in_language(self.language)
        if self.language == "es" and key in _OUR_WORDS:
            return _spanish_words(str(value))
        return value

    def format_field(self, value: object, spec: str) -> str:
        if isinstance(value, float):
            spec = spec or (",.0f" if abs(value) >= 100 else ".3g")
        text = format(value, spec)
        is_marked_number = isinstance(value, int | float) and not text.isdigit()
        return with_local_marks(text, self.language) if is_marked_number else text


def message(key: str, /, **values: object) -> Message:
    """The entry `key` with its placeholders filled in: `message("row_number", row=7)`."""
    entry = catalogue()[key]
    english, spanish = (_Wording(language).format(entry[language], **values) for language in LANGUAGES)
    return Message(key, english, spanish)


def verbatim(text: str) -> Message:
    """Text that is the same in every language: a user's own words, or those of another program."""
    return Message("", text, text)


def joined(parts: Iterable[Message | str], separator: Message | str = ", ") -> Message:
    """Several messages or names as one."""
    pieces = [verbatim(part) if isinstance(part, str) else part for part in parts]
    between = verbatim(separator) if isinstance(separator, str) else separator
    return Message("", between.en.join(piece.en for piece in pieces), between.es.join(piece.es for piece in pieces))


def suggestion(word: str, known: Iterable[str]) -> Message:
    """A sentence, with a space before it, to end a message about an unknown word. It may be empty."""
    names = list(known)
    if matches := closest(word, names):
        return message("did_you_mean", names=joined(map(repr, matches), message("list_or")))
    if 0 < len(names) <= MOST_NAMES_LISTED:
        return message("known_names", names=", ".join(names))
    return verbatim("")
