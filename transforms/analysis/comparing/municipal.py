"""A stored run beside the official estimate for its municipalities, in CO2e."""

from collections.abc import Sequence

import polars as pl

from ingei.schemas.messages import Message, joined, message, verbatim
from ingei.schemas.stored import Stored
from ingei.transforms.analysis import wording
from ingei.transforms.analysis.comparing.official import IS_MUNICIPAL
from ingei.transforms.analysis.coverage.by_subject import stem
from ingei.transforms.factors import gwp
from ingei.transforms.frames import mapped

PARTS = ("reference_t", "own_t", "allocated_t")
SAME_WITHIN_T = 0.5
_DIFFERENCES_NAMED = 3


def potentials(rows: pl.DataFrame, gwp_set: str) -> dict[str, float]:
    """Of the greenhouse gases among the rows' substances."""
    found = {gas: gwp.potential(gwp_set, gas) for gas in rows["substance"].unique()}
    return {gas: factor.value for gas, factor in found.items() if factor and factor.value}


def beside(run: Stored, year: int, codes: Sequence[str] | None = None) -> pl.DataFrame:
    """By `category`: `PARTS` and their `difference_t`, over these municipalities or all.

    Of several estimates, it is the one that counts; else the first that is only compared with.
    """
    lines = run.scan("comparison").filter(IS_MUNICIPAL, "is_whole_area", year=year)
    rows = (lines.filter(pl.col("territory_code").is_in(list(codes))) if codes else lines).collect()
    estimate = pl.when("second_estimate").then("source_file").otherwise(pl.lit(""))
    rows = rows.filter(estimate == estimate.min())
    weights = potentials(rows, run.manifest["settings"]["gwp"])
    gases = rows.filter(pl.col("substance").is_in(list(weights)))
    weight = mapped("substance", weights, pl.Float64)
    weighed = gases.with_columns(pl.col(PARTS) * weight, category=stem())
    sums = weighed.group_by("category").agg(pl.sum(*PARTS), pl.col("source_file").unique().sort()).sort("category")
    return sums.with_columns(difference_t=pl.col("own_t") + pl.col("allocated_t") - pl.col("reference_t"))


def described(rows: pl.DataFrame) -> Message:
    """Of what `beside` gives. Empty where there is no estimate."""
    if rows.is_empty():
        return verbatim("")
    official, difference = float(rows["reference_t"].sum()), float(rows["difference_t"].sum())
    said = [message("beside_estimate", official=official, ours=official + difference)]
    size = pl.col("difference_t").abs()
    largest = rows.filter(size > SAME_WITHIN_T).sort(size, descending=True).head(_DIFFERENCES_NAMED)
    names = [
        message("difference_in", category=wording.category(code), tonnes=tonnes)
        for code, tonnes in largest.select("category", "difference_t").iter_rows()
    ]
    return joined([*said, message("differs_most", names=joined(names, "; "))] if names else said, " ")
