"""The HTML report: one file, with no script and nothing to fetch."""

from pathlib import Path

import jinja2

from ingei.transforms.reports import figures
from ingei.transforms.reports.sections import Sections
from ingei.transforms.reports.view import View
from ingei.transforms.reports.words import Words


def render(view: View, words: Words) -> str:
    loader = jinja2.FileSystemLoader(Path(__file__).parent)
    environment = jinja2.Environment(
        loader=loader, autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    return environment.get_template("report.html").render(
        view=view,
        w=words,
        s=Sections(view, words),
        manifest=view.run.manifest,
        trend=figures.trend(view, words),
        landfills=figures.landfills(view, words),
        map=figures.municipal_map(view, words),
        years_ahead=figures.YEARS_AHEAD,
    )
