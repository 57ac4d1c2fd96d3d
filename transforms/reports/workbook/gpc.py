"""The table of the Global Protocol for Cities, as cities report it: by gas, with notation keys and data quality."""

import polars as pl

from ingei.transforms.analysis.totals import gpc
from ingei.transforms.reports import labels
from ingei.transforms.reports.sections.totals.categories import MAIN_GASES
from ingei.transforms.reports.view import View
from ingei.transforms.reports.words import CO2E_UNIT, Words
from ingei.transforms.reports.workbook import common
from ingei.transforms.reports.workbook.model import STRONG, Field, Listing, Sheet

LOW, MEDIUM, HIGH = 1, 2, 3
_QUALITIES = {LOW: "book_low", MEDIUM: "book_medium", HIGH: "book_high"}
_OF_ACTIVITY = {"reported": HIGH, "local": HIGH, "modelled": MEDIUM, "allocated": LOW}
_LINE = ["year", "gpc_ref"]
BIOGENIC = "biogenic_co2"


def _quality_of_formulas(view: View) -> pl.DataFrame:
    """The mean of its factors': high for the user's or the place's own, medium for national ones, low for defaults."""
    is_default = pl.col("set").str.contains("^(ipcc|emep)-") | (pl.col("status") == "assumed")
    is_specific = (pl.col("status") == "user") | pl.col("territory_code").is_not_null() | pl.col("site").is_not_null()
    quality = pl.when(is_default).then(LOW).when(is_specific).then(HIGH).otherwise(MEDIUM)
    factors = view.run.table("factors").filter(pl.col("parameter") != "gwp").select("factor_id", of_factors=quality)
    return view.steps.join(factors, "factor_id").group_by("formula_id").agg(pl.mean("of_factors"))


def _parts(view: View) -> pl.DataFrame:
    """What the protocol reports, and biogenic CO2, under the reference that each has for the view as a whole."""
    keys = [*_LINE, "counterpart_code", "substance", "basis", "formula_id", "reason"]
    members = view.places["territory_code"]
    counted = view.run.scan("emissions").with_columns(reason=pl.lit(None, pl.String))
    wanted = pl.col("gpc_ref").is_not_null() & (gpc.IS_REPORTED | (pl.col("reason") == BIOGENIC))
    parts = []
    for rows in (counted, view.run.scan("memo")):
        own = rows.filter(wanted, pl.col("territory_code").is_in(members.implode()))
        # Any member stands for the rest: all that matters of a territory here is that it is inside.
        parts.append(own.group_by(keys).agg(pl.sum("co2e_t"), pl.first("territory_code")))
    return gpc.of_region(pl.concat(parts).collect(), members)


def _by_gas(view: View) -> pl.DataFrame:
    parts = _parts(view).join(_quality_of_formulas(view), "formula_id", "left")
    value, substance, is_biogenic = pl.col("co2e_t"), pl.col("substance"), pl.col("reason").eq_missing(BIOGENIC)
    kinds = {gas: ~is_biogenic & (substance == gas) for gas in MAIN_GASES}
    kinds |= {"other": ~substance.is_in(MAIN_GASES), BIOGENIC: is_biogenic}

    def typical(quality: pl.Expr) -> pl.Expr:
        """The mean, weighted by tonnes."""
        weight = pl.when(~is_biogenic, quality.is_not_null()).then(value.abs())
        return ((quality * weight).sum() / weight.sum()).fill_nan(None).round().cast(pl.Int8)

    return parts.group_by(_LINE).agg(
        *(pl.when(kind.any()).then(value.filter(kind).sum()).alias(name) for name, kind in kinds.items()),
        of_activity=typical(pl.col("basis").replace_strict(_OF_ACTIVITY, return_dtype=pl.Int8)),
        of_factors=typical(pl.col("of_factors")),
    )


def _totals(view: View, references: pl.DataFrame, words: Words) -> pl.DataFrame:
    names = {"basic": "BASIC", "basic_plus": "BASIC+", "territorial": words("report_territorial")}
    lines = []
    for sums in view.at_level("gpc_totals").to_dicts():
        for key, name in names.items():
            is_partial = references.filter(f"in_{key}", year=sums["year"], notation_key="NE").height
            label = name + (words("report_partial_mark") if is_partial else "")
            lines.append((sums["year"], label, sums[f"{key}_co2e_t"], True))
    return pl.DataFrame(
        lines, {"year": pl.Int32, "name": pl.String, "co2e_t": pl.Float64, STRONG: pl.Boolean}, orient="row"
    )


def sheet(view: View, words: Words) -> Sheet:
    references = view.at_level("gpc")
    rows = references.join(_by_gas(view), _LINE, "left", maintain_order="left")
    rows = rows.with_columns(
        *(
            common.translated(rows, column, lambda level: words(_QUALITIES[level]))
            for column in ("of_activity", "of_factors")
        ),
        name=common.translated(rows, "gpc_ref", lambda reference: words.named("gpc", "gpc_ref", reference)),
        reason=common.translated(rows, "reason", lambda reason: labels.notation_reason(reason, words)),
        framework=pl.when("in_basic").then(pl.lit("BASIC")).when("in_basic_plus").then(pl.lit("BASIC+")),
    )
    rows = common.by_year(pl.concat([_totals(view, references, words), rows], how="diagonal"), view)
    fields = [
        common.year_field(words),
        Field("gpc_ref", words("book_gpc_ref"), "text", 9),
        Field("name", words("report_source"), "text", 64),
        Field("scope", words("report_scope"), "plain", 11),
        Field("framework", words("book_framework"), "text", 10),
        *(Field(gas, f"{words.symbol(gas)}, {CO2E_UNIT}", "amount", 13) for gas in MAIN_GASES),
        Field("other", f"{words('report_other_gases')}, {CO2E_UNIT}", "amount", 13),
        Field("co2e_t", f"{words('report_total')}, {CO2E_UNIT}", "amount", 13),
        Field(BIOGENIC, words("book_biogenic"), "amount", 13),
        Field("notation_key", words("book_notation_key"), "text", 12),
        Field("of_activity", words("book_activity_quality"), "text", 13),
        Field("of_factors", words("book_factor_quality"), "text", 13),
        Field("reason", words("book_key_reason"), "text", 36),
    ]
    notes = [words("report_notation_keys"), words("book_quality_note")]
    return Sheet("GPC", words("report_gpc"), notes, [Listing(fields, rows)], 3)
