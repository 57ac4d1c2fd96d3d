"""What a run has to say about its input: errors that stop it, and warnings that it stores."""

import re
import string
import tomllib
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import cache
from typing import Any, NamedTuple

from ingei import data
from ingei.schemas import vocabulary

SHOWN_PER_GROUP = 10
_OUR_WORDS = ("activity", "activities", "item", "subject", "what", "factor", "parameter", "parameters")


class Finding(NamedTuple):
    severity: str
    code: str
    message: str
    source_file: str | None = None
    source_row: int | None = None
    territory_code: str | None = None
    message_es: str | None = None

    def __str__(self) -> str:
        place = [self.source_file, None if self.source_row is None else f"row {self.source_row}"]
        where = ", ".join(part for part in place if part)
        return f"{where}: {self.message}" if where else self.message


class InputError(Exception):
    """Bad input. `findings` has every problem found, each with its file, row and cause."""

    def __init__(self, problem: str | Iterable[Finding], file: str | None = None, row: int | None = None) -> None:
        self.findings = [Finding("error", "bad_input", problem, file, row)] if isinstance(problem, str) else [*problem]
        super().__init__(self.findings)

    def __str__(self) -> str:
        return "\n".join(describe(finding for finding in self.findings if finding.severity == "error"))


class UnavailableError(InputError):
    """A file is there but could not be read just now, as when Excel holds it. Trying again may help."""


@cache
def catalogue() -> dict[str, dict[str, Any]]:
    """Severity and wording, in both languages, of each kind of warning."""
    return tomllib.loads((data.ROOT / "findings.toml").read_text(encoding="utf-8"))


class _Wording(string.Formatter):
    """Fills in a message. In Spanish, numbers take a decimal comma and our own words their Spanish names."""

    def __init__(self, spanish: bool) -> None:
        self.spanish = spanish

    def get_value(self, key: int | str, args: Sequence[object], kwargs: Mapping[str, object]) -> object:
        value = kwargs[str(key)]
        if self.spanish and key in _OUR_WORDS:
            return re.sub(r"[a-z][a-z0-9_]+", lambda word: vocabulary.in_spanish().get(word[0], word[0]), str(value))
        return value

    def format_field(self, value: object, spec: str) -> str:
        if not isinstance(value, float):
            return format(value, spec)
        text = format(value, spec or (",.0f" if abs(value) >= 100 else ".3g"))
        return text.translate(str.maketrans(",.", ".,")) if self.spanish else text


class Findings(list[Finding]):
    """Collects problems, so that one pass reports them all."""

    def add(
        self, code: str, file: str | None = None, row: int | None = None, territory: str | None = None, **values: object
    ) -> None:
        entry = catalogue()[code]
        english, spanish = (_Wording(language == "es").format(entry[language], **values) for language in ("en", "es"))
        self.append(Finding(entry["severity"], code, english, file, row, territory, spanish))

    def error(self, code: str, message: str, file: str | None = None, row: int | None = None) -> None:
        self.append(Finding("error", code, message, file, row))

    @contextmanager
    def catching(self) -> Iterator[None]:
        """Record an `InputError` and carry on."""
        try:
            yield
        except UnavailableError:
            raise
        except InputError as error:
            self.extend(error.findings)

    @property
    def failed(self) -> bool:
        return any(finding.severity == "error" for finding in self)

    def stop_on_errors(self) -> None:
        if self.failed:
            raise InputError(dict.fromkeys(self))


def describe(findings: Iterable[Finding], most: int = SHOWN_PER_GROUP) -> Iterator[str]:
    """Lines of text: findings grouped by severity and code, the worst first."""
    groups: dict[tuple[int, str], list[Finding]] = {}
    for finding in findings:
        groups.setdefault((["error", "warning", "info"].index(finding.severity), finding.code), []).append(finding)
    for _, group in sorted(groups.items()):
        yield f"{group[0].severity}: {group[0].code} ({len(group)})"
        yield from (f"  {finding}" for finding in group[:most])
        if len(group) > most:
            yield f"  ... and {len(group) - most} more"
