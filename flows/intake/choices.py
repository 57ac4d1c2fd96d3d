"""What `init` is told on the command line: the territories, by name or code, and the years."""

import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from ingei.schemas import vocabulary
from ingei.schemas.findings import Findings, InputError
from ingei.schemas.messages import Refusal, message, suggestion
from ingei.schemas.settings import FIRST_YEAR, LAST_YEAR
from ingei.schemas.source import COUNTRY
from ingei.schemas.text import fold
from ingei.transforms.harmonise.territories import Register, labelled
from ingei.transforms.sources.own import words
from ingei.transforms.tabular.values import codes


class Wanted(NamedTuple):
    """As typed on the command line."""

    territories: Sequence[str] = ()
    years: Sequence[str] = ()
    is_organisation: bool = False


def years(given: Iterable[str]) -> list[int]:
    """From texts such as `2018`, `2018,2020` and `2018-2022`."""
    found: set[int] = set()
    for text in given:
        for piece in re.split(r"[,;\s]+", re.sub(r"\s*[-–:]\s*", "-", text.strip())):
            span = re.fullmatch(r"(\d{4})(?:-(\d{4}))?", piece)
            first, last = (int(span[1]), int(span[2] or span[1])) if span else (0, 0)
            if not FIRST_YEAR <= first <= last <= LAST_YEAR:
                raise InputError(message("init_bad_years", text=text))
            found.update(range(first, last + 1))
    return sorted(found)


class Places:
    """The departments, and the municipalities of the DANE files at hand."""

    def __init__(self, names: Iterable[tuple[str, str]]) -> None:
        self.register = Register(names, {}, Findings())
        self.names = vocabulary.departments() | self.register.names

    def label(self, code: str) -> str:
        return labelled(code, self.names)

    def title(self, territories: Sequence[str]) -> str:
        """The name of an inventory's only territory; else nothing."""
        return self.names.get(territories[0], "") if len(territories) == 1 else ""

    def _by_name(self, text: str) -> str:
        """A department wins over a municipality of its name, which is written with its department: Caldas/Antioquia."""
        department = codes.department(text)
        if department:
            return department
        name, home = text, None
        pieces = re.fullmatch(r"(.+?)\s*[,/(]\s*(.+?)\)?", text)
        for own, other in (pieces.groups(), pieces.groups()[::-1]) if pieces else ():
            if codes.department(other) and self.register.find(codes.department(other), own):
                name, home = own, codes.department(other)
                break
        found = self.register.find(home, name)
        if found:
            return found
        # Short names, such as Cali, are known only within their department.
        namesakes = {self.register.find(code, name) for code in vocabulary.departments()}
        candidates = sorted(code for code in namesakes if code)
        if not self.register.names:
            raise InputError(message("init_no_list_of_municipalities", text=text))
        if len(candidates) == 1:
            return candidates[0]
        if candidates:
            listed = "; ".join(f"{self.label(code)}, {self.names[code[:2]]}" for code in candidates)
            raise InputError(message("init_namesakes", text=text, names=listed))
        raise InputError(message("init_unknown_territory", text=text, near=suggestion(text, self.names.values())))

    def _code(self, text: str) -> str:
        try:
            code = words.territory(text)
        except Refusal as refusal:
            raise InputError(refusal.cause) from None
        if code is None:
            return COUNTRY if fold(text) == "colombia" else self._by_name(text)
        if len(code) == 5 and self.register.names and code not in self.names:
            raise InputError(message("init_unknown_territory", text=text, near=""))
        name = text.rpartition("(")[0].strip()
        if name:
            self.names.setdefault(code, name)
        return code

    def codes(self, given: Iterable[str]) -> list[str]:
        """None for the whole country, which is what an inventory covers by default."""
        texts: list[str] = []
        for text in given:
            is_list_of_codes = re.fullmatch(r"\d+(\s*[,;]\s*\d\d(\d{2,3})?)+", text.strip())
            texts += re.findall(r"\d+", text) if is_list_of_codes else [text.strip()]
        found = list(dict.fromkeys(map(self._code, texts)))
        return [] if COUNTRY in found else found

    def within(self, territories: Sequence[str]) -> list[str]:
        """The choices for the form: each municipality by name, then the departments that were asked for."""
        known = {*self.register.names, *territories}
        inside = [code for code in known if not territories or code.startswith(tuple(territories))]
        return [self.label(code) for code in sorted(inside, key=lambda code: (len(code) == 2, fold(self.label(code))))]
