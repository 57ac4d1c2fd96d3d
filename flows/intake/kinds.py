"""Checking each `[[sources]]` section against what its reader takes, before any file is fetched or read."""

from collections.abc import Sequence

from ingei.flows.intake import app_token
from ingei.schemas.findings import Findings
from ingei.schemas.inventory import FILE_NAME
from ingei.schemas.messages import joined, message, suggestion
from ingei.schemas.source import Source
from ingei.transforms.sources.read import READERS


def _kinds_by_setting() -> dict[str, list[str]]:
    """The keys that only some kinds of source take, with those kinds."""
    kinds: dict[str, list[str]] = {}
    for reader in READERS.values():
        for key in reader.settings:
            kinds.setdefault(key, []).append(reader.kind)
    return kinds


def check(sources: Sequence[Source]) -> None:
    """Raises InputError for an unknown kind, a key that the kind would ignore, or a token in a URL."""
    findings = Findings()
    for number, source in enumerate(sources, start=1):
        if source.is_url and app_token.is_in(source.path):
            findings.add("source_bad_setting", FILE_NAME, number=number, cause=message("source_url_with_token"))
        if source.kind not in READERS:
            near = suggestion(source.kind, READERS)
            findings.add("source_unknown_kind", FILE_NAME, number=number, kind=source.kind, near=near)
            continue
        for key, kinds in _kinds_by_setting().items():
            if getattr(source, key) and source.kind not in kinds:
                cause = message("source_setting_of_other_kinds", key=key, kinds=joined(kinds, message("list_and")))
                findings.add("source_bad_setting", FILE_NAME, number=number, cause=cause)
    findings.stop_on_errors()
