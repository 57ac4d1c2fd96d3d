"""Years, months and dates, in the forms that exports give them."""

import re
from collections.abc import Iterable

from ingei.schemas.messages import Refusal, message
from ingei.schemas.settings import FIRST_YEAR, LAST_YEAR
from ingei.schemas.text import fold

WHOLE_YEAR = (1 << 12) - 1
MONTHS = (
    "ene|enero|jan|january",
    "feb|febrero|february",
    "mar|marzo|march",
    "abr|abril|apr|april",
    "may|mayo",
    "jun|junio|june",
    "jul|julio|july",
    "ago|agosto|aug|august",
    "sept?|set|sep?tiembre|september",
    "oct|octubre|october",
    "nov|noviembre|november",
    "dic|diciembre|dec|december",
)
YEAR_HEADER = r"(19|20)\d\d( ?pr?)?"  # folded; p marks a provisional year
_A_YEAR = r"(?<!\d)(?:19[5-9]|20[0-9])\d(?!\d)"
_DAY_AND_MONTH = re.compile(r"(?P<first>\d\d?)[-/.](?P<second>\d\d?)[-/.]\d{4}(?!\d)(?P<time>.*)")
_YEAR_FORMS = (
    r"(\d)[.,\s]?(\d{3})(?:[.,]0+| ?[a-zA-Z*]{1,2})?",
    r"(\d{4})[-/](?:\d\d?(?!\d).*|I|II)",
    r"(?:\d\d?[-/.])?\d\d?[-/.](\d{4})(?!\d).*",
    r"(?:\d\d?[-/ ](?:de )?)?[a-zA-Z]{3,10}\.?[-/ ](?:de )?(\d{4})",
)
_ORDINALS = {"1|i|primer|primero": 1, "2|ii|segundo": 2, "3|iii|tercer|tercero": 3, "4|iv|cuarto": 4}


def year_of(text: str) -> int:
    """`2018`, and the forms that exports give it: `2.018`, `2,018`, `2018.0`, `2022p`, `2007A`, a date."""
    for form in _YEAR_FORMS:
        match = re.fullmatch(form, text)
        year = int("".join(match.groups())) if match else 0
        if FIRST_YEAR <= year <= LAST_YEAR:
            return year
    raise Refusal(message("not_a_year", text=text, first=FIRST_YEAR, last=LAST_YEAR))


def years_in(texts: Iterable[str | None]) -> set[int]:
    return {int(year) for text in texts for year in re.findall(_A_YEAR, text or "")}


def months_in(text: str) -> list[int]:
    """The months, from 1, that a text names in whole words."""
    words = re.findall("[a-z]+", fold(text))
    return [number for number, names in enumerate(MONTHS, 1) if any(re.fullmatch(names, word) for word in words)]


def is_month_first(texts: Iterable[str]) -> bool | None:
    """Whether dates like `02/01/2018` give the month first. None where it matters and nothing shows it.

    A number over 12 settles it. Otherwise `AM` and `PM` do: Spanish exports write `a. m.`
    """
    dates = [match for match in map(_DAY_AND_MONTH.fullmatch, texts) if match]
    firsts, seconds = [int(date["first"]) for date in dates], [int(date["second"]) for date in dates]
    if max(firsts, default=0) > 12:
        return False
    if max(seconds, default=0) > 12 or any(date["time"].endswith((" AM", " PM")) for date in dates):
        return True
    starts_each_month = set(firsts) == {1}  # 01/01, 01/02, ... as Colombia writes them
    reads_the_same = firsts == seconds
    return False if starts_each_month or reads_the_same else None


def day_of(text: str, month_first: bool = False) -> int | None:
    """The day of the month, if the text is a whole date."""
    date = _DAY_AND_MONTH.fullmatch(text)
    if date:
        return int(date["second" if month_first else "first"])
    other = re.match(r"\d{4} \d\d? (\d\d?)(?!\d)|(\d\d?) (?:de )?[a-z]{3}", fold(text))
    return int(other[1] or other[2]) if other else None


def _part_of_year(word: str) -> int | None:
    """The months of `trimestre 2`, `II semestre` or `T3`."""
    for names, length in (("trimestre|trim|t|q", 3), ("semestre|sem|s", 6)):
        for ordinal, number in _ORDINALS.items():
            named = re.fullmatch(rf"(\d{{4}} )?(({names}) ?({ordinal})|({ordinal}) ?({names}))( (de )?\d{{4}})?", word)
            if named and number * length <= 12:
                return ((1 << length) - 1) << (length * (number - 1))
    return None


def months_of(text: str, month_first: bool = False) -> int:
    """The months of a period, as bits. SUI's period 25 is the whole year."""
    word = fold(text)
    if word in ("25", "anual", "ano", "todos", "total", "ano completo"):
        return WHOLE_YEAR
    date = _DAY_AND_MONTH.fullmatch(text)
    numbered = re.fullmatch(r"(?:19|20)\d\d ?(?P<after_year>\d\d?)(?:[ t].*)?|(?P<alone>\d\d?)(?: 0| \d{4})?", word)
    if date:
        months = [int(date["first" if month_first else "second"])]
    elif numbered:
        months = [int(numbered["after_year"] or numbered["alone"])]
    else:
        months = months_in(text)
    if len(months) == 1 and 1 <= months[0] <= 12:
        return 1 << (months[0] - 1)
    part = _part_of_year(word)
    if part is None:
        raise Refusal(message("not_a_month", text=text))
    return part
