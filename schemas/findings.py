"""What a run has to say about its input: errors that stop it, and warnings that it stores."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import NamedTuple

from ingei.schemas.messages import Message, catalogue, joined, message, verbatim

SHOWN_PER_GROUP = 10
BAD_INPUT = "bad_input"
SEVERITIES = ("error", "warning", "info")  # the worst first


class Finding(NamedTuple):
    severity: str
    code: str
    message: str
    source_file: str | None = None
    source_row: int | None = None
    territory_code: str | None = None
    message_es: str | None = None
    finding_id: str | None = None  # of a warning; see `accepted.py`
    accepted: str | None = None  # the reason, where the inventory accepts it
    unless_outside: str | None = None  # of an error that waits: where its rows are; see `faulty_rows.py`

    @property
    def said(self) -> Message:
        """The message in both languages."""
        return Message(self.code, self.message, self.message_es or self.message)

    @property
    def located(self) -> Message:
        """The message after its file and row."""
        place: list[Message | str] = [self.source_file] if self.source_file else []
        if self.source_row is not None:
            place.append(message("row_number", row=self.source_row))
        return joined([joined(place), self.said], ": ") if place else self.said

    def __str__(self) -> str:
        return self.located.en


def finding(said: Message, file: str | None = None, row: int | None = None, territory: str | None = None) -> Finding:
    """A message at its place. Its entry gives severity and code: with neither, it is the error `bad_input`."""
    entry = catalogue().get(said.key, {})
    severity = entry.get("severity", "error")
    code = entry.get("code", said.key if "severity" in entry else BAD_INPUT)
    return Finding(severity, code, said.en, file, row, territory, said.es)


class InputError(Exception):
    """Bad input. `findings` has every problem found, each with its file, row and cause."""

    def __init__(
        self, problem: Message | str | Iterable[Finding], file: str | None = None, row: int | None = None
    ) -> None:
        if isinstance(problem, str):
            problem = verbatim(problem)
        self.findings = [finding(problem, file, row)] if isinstance(problem, Message) else [*problem]
        super().__init__(self.findings)

    def __str__(self) -> str:
        return "\n".join(describe(found for found in self.findings if found.severity == "error"))


class UnavailableError(InputError):
    """A file is there but could not be read just now, as when Excel holds it. Trying again may help."""


class InternalError(Exception):
    """A fault of ours, found at a stage's door. Nothing has been published."""

    def __init__(self, said: Message) -> None:
        super().__init__(said)
        self.said = said


class Findings(list[Finding]):
    """Collects problems, so that one pass reports them all."""

    def add(
        self, code: str, file: str | None = None, row: int | None = None, territory: str | None = None, **values: object
    ) -> None:
        self.append(finding(message(code, **values), file, row, territory))

    def error(self, code: str, cause: Message | str, file: str | None = None, row: int | None = None) -> None:
        """An error of the kind `code`, for a cause that was worded elsewhere, such as a `Refusal`'s."""
        said = verbatim(cause) if isinstance(cause, str) else cause
        self.append(Finding("error", code, said.en, file, row, None, said.es))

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
        return any(found.severity == "error" and not found.unless_outside for found in self)

    def stop_on_errors(self) -> None:
        if self.failed:
            raise InputError(dict.fromkeys(self))


def describe(findings: Iterable[Finding], most: int = SHOWN_PER_GROUP, language: str = "en") -> Iterator[str]:
    """Lines of text: findings grouped by severity and code, the worst first."""
    headings = {"error": "errors_of_kind", "warning": "warnings_of_kind", "info": "notes_of_kind"}
    groups: dict[tuple[int, str], list[Finding]] = {}
    for found in findings:
        groups.setdefault((SEVERITIES.index(found.severity), found.code), []).append(found)
    for _, group in sorted(groups.items()):
        yield message(headings[group[0].severity], kind=group[0].code, count=len(group)).in_language(language)
        for found in group[:most]:
            mark = f" [{found.finding_id}]" if found.finding_id else ""
            reason = message("accepted_because", reason=found.accepted) if found.accepted else ""
            yield "  " + joined([found.located, mark, reason], "").in_language(language)
        if len(group) > most:
            yield "  " + message("and_more", count=len(group) - most).in_language(language)
