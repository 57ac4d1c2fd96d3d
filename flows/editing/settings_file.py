"""Every edit that ingei makes to an `inventory.toml`.

An edit replaces only the characters that it is about, so comments, order and line ends stay as they were. What is taken
out of use becomes a comment. A TOML library will not do: it drops the comments that belong to what it replaces.
"""

import re
import tomllib
from collections.abc import Mapping, Sequence
from pathlib import Path

import tomlkit

from ingei.flows.editing import saving, toml_spans
from ingei.flows.editing.toml_spans import Span
from ingei.schemas.inventory import text_of

_INDENT = "  "


def toml(value: object) -> str:
    return tomlkit.item(value).as_string()


def _settings(values: Mapping[str, object]) -> list[str]:
    return [f"{key} = {toml(value)}" for key, value in values.items()]


class SettingsFile:
    """An *entry* is one of a list of tables, written as `[[name]]` or inside `name = [...]`. They count from 0."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.text = self._saved = text_of(path)
        self._line_end = "\r\n" if "\r\n" in self.text else "\n"

    def _replace(self, start: int, end: int, new: str) -> None:
        self.text = self.text[:start] + re.sub(r"\r?\n", self._line_end, new) + self.text[end:]

    def _end_of_line(self, position: int) -> int:
        return position + len(re.split(r"\r?\n", self.text[position:], maxsplit=1)[0])

    def _start_of_line(self, position: int) -> int:
        return self.text.rfind("\n", 0, position) + 1

    def _add_line_after(self, statement: Span, line: str) -> None:
        end = self._end_of_line(statement.end)
        self._replace(end, end, f"\n{line}")

    def _sections(self) -> list[list[Span]]:
        """The settings at the top, then each header with those under it."""
        sections: list[list[Span]] = [[]]
        for statement in toml_spans.statements(self.text):
            if statement.is_header:
                sections.append([])
            sections[-1].append(statement)
        return sections

    def _value(self, key: str) -> Span | None:
        return next((setting.value for setting in self._sections()[0] if setting.key == key), None)

    def _entry(self, name: str, number: int) -> list[list[Span]]:
        """The section `[[name]]`, then those that belong to it, such as `[sources.columns]`."""
        entries: list[list[list[Span]]] = []
        for section in self._sections()[1:]:
            if tomllib.loads(section[0].text) == {name: [{}]}:
                entries.append([section])
            elif section[0].key == name:
                entries[-1].append(section)
        return entries[number]

    def _take_out_item(self, listed: Span, item: Span, remarks: Sequence[str] = ()) -> None:
        """It becomes a comment, together with its comma and with any comment that follows it."""
        following = next(token for token in listed.tokens if token.start >= item.end and token.text[0] not in "#\n")
        if following.text == ",":
            self._replace(following.start, following.end, "")
        rest = self.text[item.end : self._end_of_line(item.end)].strip()
        before = "\n" + _INDENT if self.text[self._start_of_line(item.start) : item.start].strip() else ""
        after = "\n" if rest and not rest.startswith("#") else ""
        lines = [*remarks, *(f"# {line}" for line in re.split(r"\r?\n", f"{item.text},"))]
        self._replace(item.start, item.end, before + f"\n{_INDENT}".join(lines) + after)

    def _add_item(self, listed: Span, item: str) -> None:
        closing = listed.end - 1
        start_of_line = self._start_of_line(closing)
        if self.text[start_of_line:closing].strip():
            self._replace(closing, closing, f" {item}" if listed.items else item)
        else:
            self._replace(start_of_line, start_of_line, f"{_INDENT}{item},\n")
        if listed.items:
            end = listed.items[-1].end
            if not any(token.text == "," and token.start >= end for token in listed.tokens):
                self._replace(end, end, ",")

    def _set_items(self, key: str, values: Sequence[object]) -> None:
        """One at a time, since each edit moves what follows it. A code is the same with or without its quotes."""

        def plain(value: object) -> str:
            return str(value).strip().lstrip("0")

        while listed := self._value(key):
            extra = [item for item in listed.items if plain(item.parsed) not in map(plain, values)]
            missing = [value for value in values if plain(value) not in map(plain, listed.parsed)]
            if extra:
                self._take_out_item(listed, extra[0])
            elif missing:
                self._add_item(listed, toml(missing[0]))
            else:
                return

    def has(self, key: str) -> bool:
        return key in tomllib.loads(self.text)

    def set(self, key: str, value: object) -> None:
        """A setting at the top of the file."""
        old = self._value(key)
        if old is None:
            self._add_line_after(self._sections()[0][-1], f"{key} = {toml(value)}")
        elif isinstance(value, list) and any(token.is_comment for token in old.tokens):
            self._set_items(key, value)
        elif old.parsed != value:
            self._replace(old.start, old.end, toml(value))

    def append(self, lines: Sequence[str]) -> None:
        if lines:
            gap = "\n" * max(2 - self.text[len(self.text.rstrip()) :].count("\n"), 0)
            self._replace(len(self.text), len(self.text), gap + "\n".join(lines).rstrip("\n") + "\n")

    def is_inline(self, name: str) -> bool:
        return self._value(name) is not None

    def add_entry(self, name: str, values: Mapping[str, object]) -> None:
        if listed := self._value(name):
            self._add_item(listed, f"{{ {', '.join(_settings(values))} }}")
        else:
            self.append([f"[[{name}]]", *_settings(values)])

    def change_entry(self, name: str, number: int, key: str, value: object) -> None:
        """`key` is one that the entry has."""
        listed = self._value(name)
        settings = listed.items[number].items if listed else self._entry(name, number)[0][1:]
        old = next(setting.value for setting in settings if setting.key == key)
        self._replace(old.start, old.end, toml(value))

    def take_out_entry(self, name: str, number: int, remarks: Sequence[str]) -> None:
        """It becomes a comment, under the `remarks`, which are comments already. Later entries move up by one."""
        if listed := self._value(name):
            self._take_out_item(listed, listed.items[number], remarks)
            return
        statements = [statement for section in self._entry(name, number) for statement in section]
        for statement in reversed(statements):
            above = remarks if statement is statements[0] else ()
            self._replace(statement.start, statement.end, "\n".join([*above, re.sub("(?m)^", "# ", statement.text)]))

    def save(self) -> bool:
        """False if there was nothing to change."""
        if self.text == self._saved:
            return False
        tomllib.loads(self.text)  # a fault of ours must not reach the user's file
        with saving.draft_of(self.path) as draft:
            draft.write_bytes(self.text.encode())
        self._saved = self.text
        return True
