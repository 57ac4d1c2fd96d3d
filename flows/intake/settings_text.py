"""The text that `init` writes in `inventory.toml`.

A line that starts with `# ` is a setting to confirm, and works once those two characters are taken off. Explanations
start with `## `, so that a whole block can be confirmed at once.
"""

import re
import textwrap
from collections.abc import Iterable, Sequence

from ingei.flows import language
from ingei.flows.editing.settings_file import toml
from ingei.flows.intake.discover import Found
from ingei.flows.intake.extracts import Extract
from ingei.schemas.messages import Message, message
from ingei.transforms.factors.sets import RECOMMENDED
from ingei.transforms.sources.own import words
from ingei.transforms.sources.own.proposal import Proposal, Value


def _one_line(said: Message) -> str:
    """A file's name or cells may hold anything, and must not end a comment."""
    return " ".join("".join(c if c.isprintable() else " " for c in language.said(said)).split())


def explanation(said: Message) -> list[str]:
    return [
        f"## {line}" for line in textwrap.wrap(_one_line(said), 116, break_long_words=False, break_on_hyphens=False)
    ]


def _noted(line: str, said: Message) -> str:
    return f"{line:<30}  # {_one_line(said)}"


def _to_confirm(lines: Iterable[str]) -> list[str]:
    return [f"# {line}" for line in lines]


def source(kind: str, label: str, year: int | None = None, member: str | None = None) -> list[str]:
    lines = ["[[sources]]", f"kind = {toml(kind)}", f"path = {toml(label)}"]
    if member:
        lines.append(f"member = {toml(member)}")
    return [*lines, _noted(f"year = {year}", message("init_year_from_name"))] if year else lines


def _value(value: Value) -> str:
    key = value.header if re.fullmatch(r"[A-Za-z0-9_-]+", value.header) else toml(value.header)
    meaning = value.meaning
    if meaning is None or meaning.activity is None:
        return _noted(f'## {key} = {{ activity = "", item = "", unit = "" }}', message("init_column_unknown"))
    said = {"activity": meaning.activity, "item": meaning.item, "unit": meaning.unit or ""}
    if meaning.category:
        said["category"] = meaning.category
    pairs = ", ".join(f"{name} = {toml(word)}" for name, word in said.items())
    line = f"# {key} = {{ {pairs} }}"
    if meaning.unit:
        return line
    return _noted(line, message("init_unit_unknown", units=words.usual_units(meaning.activity)))


def _proposal(file: Found, proposal: Proposal) -> list[str]:
    lines = source("table", file.label, proposal.year, file.member)
    if proposal.sheet:
        lines.append(f"sheet = {toml(proposal.sheet)}")
    if proposal.needs_year and not proposal.year:
        lines.append(_noted("year = 0", message("init_year_unknown")))
    if proposal.is_by_department:
        lines.append(_noted('role = "total"', message("init_about_role")))
    return [*_to_confirm([*lines, "[sources.values]"]), *map(_value, proposal.values), ""]


def _extract(file: Found, extract: Extract, year: int) -> list[str]:
    lines = explanation(message("init_extract", name=file.name, about=extract.about))
    for settings in extract.settings(file.name, year):
        lines += [*_to_confirm([*source("table", file.label, member=file.member), *settings]), ""]
    return lines


def _entry(file: Found, year: int) -> list[str]:
    """A file's `[[sources]]`, or comments that say why it has none."""
    if file.is_source:
        return [*source(file.kind, file.label, file.year, file.member), ""]
    if file.extract:
        return _extract(file, file.extract, year)
    if file.proposals:
        blocks = [line for proposal in file.proposals for line in _proposal(file, proposal)]
        return [*explanation(message("init_proposed", name=file.name)), *blocks]
    if file.problem is None:
        return []
    reason = _one_line(message("init_comment_left_out", name=file.name, cause=file.problem))
    if not file.kind:  # its quoted path tells a later `init` that it was seen
        return [f"## {reason}", f"## path = {toml(file.label)}", ""]
    return [f"## {reason}", *_to_confirm(source(file.kind, file.label, file.year, file.member)), ""]


def entries(files: Sequence[Found], year: int) -> list[str]:
    """The sources first, then the proposals, then what was left out."""
    in_order = sorted(files, key=lambda file: (not file.is_source, not file.is_proposed))
    return [line for file in in_order for line in _entry(file, year)]


def fill() -> list[str]:
    return [
        "[fill]",
        _noted("years = true", message("init_about_fill_years")),
        _noted("allocate = true", message("init_about_allocate")),
        "",
    ]


def waste_without_history() -> list[str]:
    """One year's deposits give almost nothing under decay, and a form seldom has the fifty years before."""
    return [*explanation(message("init_about_commitment")), "[waste]", 'method = "commitment"', ""]


def heading(name: str, years: Sequence[int], available: Sequence[int]) -> list[str]:
    years_line = f"years = {list(years)}"
    if len(available) > 1:
        years_line = _noted(years_line, message("init_years_available", first=min(available), last=max(available)))
    return [
        f"name = {toml(name)}",
        years_line,
        _noted('gwp = "AR5"', message("init_about_gwp")),
        _noted(f"factors = {toml([RECOMMENDED])}", message("init_about_factors")),
    ]


def of_territory(codes: Sequence[str], title: str, map_label: str | None) -> list[str]:
    about = message("init_about_territories")
    lines = [_noted(f"territories = {toml(list(codes))}" if codes else '# territories = ["76"]', about)]
    if title:
        lines.append(f"title = {toml(title)}")
    if map_label:
        lines.append(_noted(f"boundaries = {toml(map_label)}", message("init_about_boundaries")))
    return [*lines, ""]


def of_organisation() -> list[str]:
    facility = ["[[facilities]]", 'name = "Planta"', 'territory_code = "76001"']
    return ['kind = "organisation"', "", *explanation(message("init_about_facilities")), *_to_confirm(facility), ""]


def climate(is_set: bool) -> list[str]:
    lines = [
        _noted("[climate]", message("init_about_climate")),
        "mean_temperature_c = 24",
        _noted('moisture = "wet"', message("init_about_moisture")),
    ]
    return [*(lines if is_set else _to_confirm(lines)), ""]
