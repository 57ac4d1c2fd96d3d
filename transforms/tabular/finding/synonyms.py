"""Headers that name a place in another way: the fields of maps, and words run together."""

import re
from functools import lru_cache

from ingei.schemas.text import fold

# The header that layouts know, and what stands for it, the best first. Each is matched without its spaces.
_OF_MAPS = {
    "codigo municipio": (
        r"mpio(cdpmp|ccnct)|dptompio|adm(in)?2p?code|mpcodigo",
        r"mpioccdgo",  # often only the three digits after the department's
    ),
    "municipio": (r"mpiocnmbr|adm(in)?2(es|en|name|namees)|mpnombre|nombrempi|name2",),
    "departamento": (
        r"dptoccdgo|adm(in)?1p?code|decodigo",
        r"dptocnmbr|adm(in)?1(es|en|name|namees)|denombre|nombredpt|name1",
    ),
}
_RUN_TOGETHER = {
    "codigo municipio": (r"cod(igo)?(dane)?(municipio|mpio|mun)(dane)?",),
    "codigo dane": (r"cod(igo)?(dane|divipola)",),
    "municipio": (r"nom(bre)?(municipio|mpio)",),
    "departamento": (r"(cod|codigo|nom|nombre)(departamento|dpto|depto)",),
}
_ABOUT_SHAPES = r"(mpio|dpto)(narea|nano|nanoc\w*|crslc\w*|actadm)|shape(area|leng|length)|objectid\d?|fid|adm0\w+"


@lru_cache(maxsize=16384)
def usual(label: str) -> tuple[str, int] | None:
    """The usual header that this one stands for, and its rank among those that do."""
    words = fold(label)
    for synonyms in (_OF_MAPS, _RUN_TOGETHER) if " " not in words else (_OF_MAPS,):
        for header, patterns in synonyms.items():
            for rank, pattern in enumerate(patterns):
                if re.fullmatch(pattern, words.replace(" ", "")):
                    return header, rank
    return None


def is_of_map(label: str) -> bool:
    """A map names each place in several fields and describes its shape. None of those is an amount."""
    patterns = (_ABOUT_SHAPES, *(pattern for patterns in _OF_MAPS.values() for pattern in patterns))
    return any(re.fullmatch(pattern, fold(label).replace(" ", "")) for pattern in patterns)


def is_code_within_department(label: str) -> bool:
    return usual(label) == ("codigo municipio", 1)
