"""How much of a year's total rests on the figures of other years."""

import polars as pl

from ingei.schemas.messages import Message, joined, message, verbatim
from ingei.transforms.analysis.measures import IS_REMOVAL

_LEAST_PCT = 0.1  # a smaller share would be printed as zero


def shares(emissions: pl.LazyFrame, year: int) -> dict[int, float]:
    """The percentage of the year's gross CO2e that rests on each `data_year`. It is empty where none was recorded."""
    gross = emissions.drop_nulls(["co2e_t", "data_year"]).filter(~IS_REMOVAL, year=year)
    sums = gross.group_by("data_year").agg(pl.sum("co2e_t")).filter(pl.col("co2e_t") > 0).sort("data_year").collect()
    return dict(sums.select("data_year", pl.col("co2e_t") / pl.sum("co2e_t") * 100).rows())


def _percentage(share: float) -> Message:
    return message("under_percent", share=_LEAST_PCT) if share < _LEAST_PCT else message("in_percent", share=share)


def _sentence(key: str, year: int, by_year: dict[int, float]) -> Message:
    named = [
        message("year_with_share", year=each, share=_percentage(share)) if len(by_year) > 1 else verbatim(str(each))
        for each, share in sorted(by_year.items(), key=lambda pair: -pair[1])
    ]
    return message(key, year=year, share=_percentage(sum(by_year.values())), years=joined(named))


def described(emissions: pl.LazyFrame, year: int) -> Message:
    """Empty where all of the year's total rests on figures of that year."""
    by_year = shares(emissions, year)
    sides = {
        "rests_on_earlier_years": {each: share for each, share in by_year.items() if each < year},
        "rests_on_later_years": {each: share for each, share in by_year.items() if each > year},
    }
    return joined((_sentence(key, year, side) for key, side in sides.items() if side), " ")
