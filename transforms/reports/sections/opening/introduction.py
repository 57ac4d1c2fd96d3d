"""What the inventory covers, and how its figures are to be read."""

from ingei.schemas import vocabulary
from ingei.transforms.analysis.levels import is_remainder
from ingei.transforms.reports import labels
from ingei.transforms.reports.document import Block, Bullets, Paragraph, Section
from ingei.transforms.reports.view import View
from ingei.transforms.reports.words import Words, prose

_MEANINGS = {
    "reported": "report_means_reported",
    "local": "report_means_local",
    "modelled": "report_means_modelled",
    "allocated": "report_means_allocated",
}


def _boundary(view: View, words: Words) -> list[str]:
    if view.is_organisation:
        return [words("report_covers_organisation", name=view.name, year=view.year)]
    count = view.places.filter(~is_remainder()).height
    by_site = view.settings["waste"]["attribution"] == "site"
    return [
        words("report_covers_territory", name=view.name, year=view.year),
        words("report_covers_municipalities", count=words.number(count, 0)) if count > 1 and not view.code else "",
        words("report_waste_at_site") if by_site else words("report_waste_at_generator"),
    ]


def _gases(view: View, words: Words) -> str:
    names = [words.gas(name) for name in vocabulary.substances("ghg") if name in view.gases["substance"]]
    return words("report_covers_gases", gases=words.listed(names), gwp=view.settings["gwp"]) if names else ""


def _uncertainty(view: View, words: Words) -> str:
    manifest = view.run.manifest
    if view.uncertainty["approach"].max() == 2:
        approach = words("report_approach_2", draws=words.number(manifest["draws"], 0), seed=manifest["seed"])
    else:
        approach = words("report_approach_1")
    return f"{approach} {words('report_uncertainty_note')}"


def section(view: View, words: Words) -> Section:
    foreword = view.settings["report"]["foreword"] or ""
    bases = [basis for basis in labels.BASES if basis in view.rows["basis"]]
    blocks: list[Block] = [
        *(Paragraph(" ".join(text.split())) for text in foreword.split("\n\n")),
        Paragraph(prose(_boundary(view, words))),
        Paragraph(_gases(view, words)),
        Paragraph(words("report_how_computed")),
        Bullets([Paragraph(words(_MEANINGS[basis]), opening=words(labels.BASES[basis]) + ".") for basis in bases]),
        Paragraph(_uncertainty(view, words)),
    ]
    return Section("introduction", words("report_introduction"), blocks, "chapter")
