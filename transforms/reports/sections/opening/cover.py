"""The cover: what this is, who issues it, and when."""

import datetime

from ingei.transforms.reports.document import Cover, Fact
from ingei.transforms.reports.sections.totals import headline
from ingei.transforms.reports.view import View
from ingei.transforms.reports.words import Words


def _date(view: View, given: str | None) -> datetime.date:
    """The issuer's date; or else the day of the run by this machine's clock, since a run is named in UTC."""
    if given:
        return datetime.date.fromisoformat(given)
    return datetime.datetime.fromisoformat(view.run.manifest["run"]).astimezone().date()


def kind(view: View, words: Words) -> str:
    if view.is_organisation:
        return words("report_footprint")
    has_pollutants = view.rows.height > view.gases.height
    return words("report_inventory") if has_pollutants else words("report_gas_inventory")


def of(view: View, words: Words) -> Cover:
    given = view.settings["report"]
    standard = words("report_standard_organisation") if view.is_organisation else words("report_standard_territory")
    facts = [
        Fact(words("report_prepared_by"), given["authors"] or ""),
        Fact(words("report_contact"), given["contact"] or ""),
        Fact(words("report_date"), words.date(_date(view, given["date"]))),
        Fact(words("report_standard"), standard),
        Fact(words("report_warming_potentials"), words("report_gwp_set", gwp=view.settings["gwp"])),
    ]
    return Cover(
        kind=kind(view, words),
        name=view.name,
        year=view.year,
        caution=headline.caveat(view.headline, words),
        issuer=given["issuer"] or "",
        facts=[fact for fact in facts if fact.value],
    )
