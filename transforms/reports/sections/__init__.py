"""The sections of the report in their order. Each is a file, in the folder of the question that it answers."""

from ingei.transforms.reports.document import Document
from ingei.transforms.reports.numbering import numbered
from ingei.transforms.reports.sections.change import scenarios, trend
from ingei.transforms.reports.sections.comparing import comparison
from ingei.transforms.reports.sections.evidence import annexes, factors, improvement
from ingei.transforms.reports.sections.opening import cover, introduction, summary
from ingei.transforms.reports.sections.totals import key_categories, overview, pollutants, sectors
from ingei.transforms.reports.sections.where import places, sheets
from ingei.transforms.reports.view import View
from ingei.transforms.reports.words import Words


def compose(view: View, words: Words) -> Document:
    """A section that has nothing to say of this inventory is `None`, and is left out."""
    sections = [
        summary.section(view, words),
        introduction.section(view, words),
        overview.section(view, words),
        *sectors.chapters(view, words),
        pollutants.section(view, words),
        trend.section(view, words),
        key_categories.section(view, words),
        places.section(view, words),
        comparison.section(view, words),
        scenarios.section(view, words),
        improvement.section(view, words),
        annexes.sources(view, words),
        factors.annex(view, words),
        annexes.completeness(view, words),
        annexes.warnings(view, words),
        sheets.annex(view, words),
    ]
    manifest = view.run.manifest
    colophon = words("report_made_with", version=manifest["product_version"], run=manifest["run"])
    return Document(cover.of(view, words), numbered([section for section in sections if section]), colophon)
