"""Writing the acceptance of a warning into an `inventory.toml`, whose other lines and comments stay as they are."""

from collections.abc import Sequence
from pathlib import Path

from ingei.flows.editing.settings_file import SettingsFile
from ingei.schemas import accepted
from ingei.schemas.findings import Finding, InputError
from ingei.schemas.inventory import load
from ingei.schemas.messages import message, suggestion


def entry_for(wanted: str, reason: str, findings: Sequence[Finding]) -> accepted.Accepted:
    """`wanted` is the id of a warning, or a code, which stands for all the warnings that have it now."""
    if not reason.strip():
        raise InputError(message("accept_needs_reason"))
    kinds = accepted.ids_of_kinds(findings)
    if wanted in kinds:
        return accepted.Accepted(id=kinds[wanted], code=wanted, reason=reason)
    for found in findings:
        if found.finding_id == wanted:
            return accepted.Accepted(id=wanted, code=found.code, reason=reason)
    raise InputError(message("accept_unknown", name=wanted, near=suggestion(wanted, kinds)))


def write(path: Path, entry: accepted.Accepted) -> None:
    """A warning that is accepted already gets the new reason."""
    settings = SettingsFile(path)
    earlier = [number for number, each in enumerate(load(path).accepted) if each.id == entry.id]
    for number in earlier:
        settings.change_entry("accepted", number, "reason", entry.reason)
    if not earlier:
        settings.add_entry("accepted", {"code": entry.code, "id": entry.id, "reason": entry.reason})
    settings.save()
