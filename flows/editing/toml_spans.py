"""Where things stand in the text of a valid TOML file."""

import re
import tomllib
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

_TOKEN = re.compile(
    r'''"""(?:\\.|[^\\])*?"{3,5}|"(?:\\.|[^"\\])*"'''  # texts with escapes
    r"""|'{3}.*?'{3,5}|'[^']*'"""  # literal texts
    r"""|#[^\r\n]*|[\n\[\]{},=]|[^\s"'#\[\]{},=]+""",
    re.DOTALL,
)


class Token(NamedTuple):
    text: str
    start: int
    end: int

    @property
    def is_comment(self) -> bool:
        return self.text.startswith("#")


class Span(NamedTuple):
    """A header, a `key = value`, a value or an item of a list: from its first to its last token that is no comment."""

    tokens: Sequence[Token]
    text: str

    @property
    def start(self) -> int:
        return self.tokens[0].start

    @property
    def end(self) -> int:
        return self.tokens[-1].end

    @property
    def is_header(self) -> bool:
        return self.text.startswith("[")

    @property
    def key(self) -> str:
        """The first part of a header's or a setting's key."""
        return next(iter(tomllib.loads(self.text)))

    @property
    def parsed(self) -> Any:
        """What a value or an item stands for."""
        return tomllib.loads(f"value = {self.text}")["value"]

    def _part(self, tokens: Sequence[Token]) -> "Span":
        return Span(tokens, self.text[tokens[0].start - self.start : tokens[-1].end - self.start])

    @property
    def value(self) -> "Span":
        """Of a `key = value`."""
        equals = next(index for index, token in enumerate(self.tokens) if token.text == "=")
        return self._part(self.tokens[equals + 1 :])

    @property
    def items(self) -> list["Span"]:
        """The values of a list, or the settings of an inline table."""
        return [self._part(tokens) for tokens in _split(self.tokens[1:-1], ",")]


def _trimmed(tokens: list[Token]) -> list[Token]:
    solid = [index for index, token in enumerate(tokens) if not token.is_comment and token.text != "\n"]
    return tokens[solid[0] : solid[-1] + 1] if solid else []


def _split(tokens: Sequence[Token], separator: str) -> Iterator[list[Token]]:
    """At each separator that stands in no brackets."""
    pieces: list[list[Token]] = [[]]
    depth = 0
    for token in tokens:
        depth += (token.text in ("[", "{")) - (token.text in ("]", "}"))
        if token.text == separator and depth == 0:
            pieces.append([])
        else:
            pieces[-1].append(token)
    return filter(None, map(_trimmed, pieces))


def statements(text: str) -> list[Span]:
    """The headers and settings, in their order."""
    tokens = [Token(found[0], *found.span()) for found in _TOKEN.finditer(text)]
    return [Span(each, text[each[0].start : each[-1].end]) for each in _split(tokens, "\n")]
