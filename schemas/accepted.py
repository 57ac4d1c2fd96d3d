"""Warnings that a compiler has looked into and accepts, in `[[accepted]]` of `inventory.toml`.

An acceptance names an id. That is made from the warning's kind, place and figures, so the warning returns if they
change; and not from its wording or row, so it stays accepted in a later release, and when rows are added above it.
"""

import hashlib
import re
from collections import defaultdict
from collections.abc import Iterable, Sequence

from pydantic import Field

from ingei.schemas.findings import Finding, finding
from ingei.schemas.messages import message
from ingei.schemas.settings import Section

ID_LENGTH = 8
_FIGURES_AND_QUOTES = re.compile(r"-?\d+(?:[.,]\d+)*|(?<!\w)'[^']*'")


class Accepted(Section):
    id: str = Field(pattern=f"^[0-9a-f]{{{ID_LENGTH}}}$")  # of one warning, or of all those of a kind
    reason: str = Field(min_length=1)
    code: str | None = None  # for the reader


def _digest(parts: Iterable[str | None]) -> str:
    return hashlib.sha256("\n".join(part or "" for part in parts).encode()).hexdigest()[:ID_LENGTH]


def id_of(warning: Finding) -> str:
    figures = _FIGURES_AND_QUOTES.findall(warning.message)
    # With no figure, only the wording tells two warnings of one kind and place apart.
    return _digest([warning.code, warning.source_file, warning.territory_code, *(figures or [warning.message])])


def ids_of_kinds(findings: Iterable[Finding]) -> dict[str, str]:
    """For each code, an id for all its warnings together. It changes if one of them changes, comes or goes."""
    members = defaultdict(set)
    for warning in findings:
        if warning.severity == "warning":
            members[warning.code].add(warning.finding_id or id_of(warning))
    return {code: min(ids) if len(ids) == 1 else _digest(sorted(ids)) for code, ids in members.items()}


def settle(findings: Iterable[Finding], accepted: Sequence[Accepted]) -> list[Finding]:
    """Each finding once; a warning with its id and any reason. An acceptance that fits none gets a note."""
    named = [
        found._replace(finding_id=id_of(found)) if found.severity == "warning" else found
        for found in dict.fromkeys(findings)
    ]
    reasons = {entry.id: entry.reason for entry in accepted}
    kinds = ids_of_kinds(named)
    settled = []
    for found in named:
        reason = found.finding_id and (reasons.get(found.finding_id) or reasons.get(kinds[found.code]))
        settled.append(found._replace(accepted=reason) if reason else found)
    current = {*kinds.values(), *(found.finding_id for found in named)}
    for entry in accepted:
        if entry.id not in current:
            settled.append(finding(message("acceptance_lapsed", id=entry.id, reason=entry.reason), "inventory.toml"))
    return list(dict.fromkeys(settled))
