"""What a header of a compiler's table seems to hold. It is only ever proposed, or used to check other columns.

A meaning must account for every word of the header. One that is left over may make it a part, or another measure.
"""

import re
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from ingei.schemas import vocabulary
from ingei.schemas.source import Meaning
from ingei.transforms.sources.own import lexicon
from ingei.transforms.sources.own.lexicon import stems, words_of
from ingei.transforms.tabular.finding.header import spaced
from ingei.transforms.tabular.values import dates, measures

__all__ = ["guess", "says", "words_of"]
_BY_USE = ("fuel_combustion", "electricity")
_CUSTOMERS = r"suscriptor(es)?|usuarios?|clientes|abonados|conexiones|medidores|cobertura"
# Words that name a thing, but measure something else about it.
_OTHER_MEASURES = (
    r"predios?|viviendas?|fincas?|granjas?|tarifas?|facturad\w+|"
    r"precios?(?! corrientes)|costos?|porcentaje|pct|tasa|densidad|per capita|por habitante|rendimiento|"
    r"instalada|reactiva|emision\w*|co ?2\w*|cod|codigo|id|no residencial\w*"
)
_PARTS = r"hembras?|machos?|hombres|mujeres|(no )?regulad[oa]s?|urban[oa]s?|rural(es)?|sacrifici\w+"
_BARE = stems("valor consumo")  # a header of these alone leaves its subject to the table
_COUNTS = {"head": "head", "person": "person", "vehicle": "vehicle"}


class _Candidate(NamedTuple):
    activity: str
    item: str
    words: frozenset[str]  # the stems that name it


def says(pattern: str, words: str) -> bool:
    return re.search(rf"\b({pattern})\b", words) is not None


def _hinted(hint: dict[str, str], present: frozenset[str]) -> frozenset[str]:
    """The words that fit the hint, in any order. None unless each of its `&` groups has some."""
    groups = [
        [stems(name) for name in group.split("|") if stems(name) <= present] for group in hint["words"].split("&")
    ]
    return frozenset().union(*(name for group in groups for name in group)) if all(groups) else frozenset()


def _candidates(present: frozenset[str]) -> Iterator[_Candidate]:
    for hint in lexicon.hints():
        if hint["activity"] and (words := _hinted(hint, present)):
            yield _Candidate(hint["activity"], hint["item"], words)
    told = {activity: stems(words) & present for activity, words in lexicon.TOLD_BY_WORD.items()}
    for activity in (*lexicon.TOLD_BY_ITEM, *filter(told.get, told)):
        for name, item in lexicon.item_names(activity).items():
            if stems(name) <= present:
                yield _Candidate(activity, item, stems(name) | told.get(activity, frozenset()))


def _holds(whole: _Candidate, part: _Candidate) -> bool:
    lineage = vocabulary.item(part.activity, part.item).lineage
    is_bovine = whole.item == "cattle" and not {"dairy_cattle", "other_cattle"}.isdisjoint(lineage)
    return whole.activity == part.activity and (whole.item in lineage or is_bovine)


def _uses(present: frozenset[str]) -> dict[str, frozenset[str]]:
    found = {hint["category"]: _hinted(hint, present) for hint in lexicon.hints() if hint["category"]}
    return {category: words for category, words in found.items() if words}


def _telling(label: str) -> frozenset[str]:
    """The stems of a header, without its unit, year, month and stratum. Only a plain unit may be run together."""
    statements = measures.stated(label) or measures.stated(spaced(label))
    bare = words_of(measures.without(label) if measures.stated(label) else measures.without(spaced(label)))
    bare = re.sub(r"\b(m3|ton|toneladas|kg|galones|gal|litros|(19|20)\d\d( pr?)?)\b|(?<=estrato) [1-6]\b", " ", bare)
    bare = re.sub(r"^no? (?=de |\w+$)", "", bare)  # Nº de cerdos
    words = [word for word in bare.split() if not dates.months_in(word)]
    is_rate = any(statement.period for statement in statements)
    return stems(" ".join(words)) - stems(lexicon.PLAIN) - stems("promedio" if is_rate else "")


def _fitting(named: frozenset[str], needed: frozenset[str]) -> list[_Candidate]:
    """The things that the words `named` give, and that account for all those `needed`.

    By their own name if any does; else the narrowest of those that do with the name of a wider thing.
    """
    candidates = list(_candidates(named))
    of_use = frozenset().union(*_uses(needed).values())

    def fits(candidate: _Candidate, names: Iterable[_Candidate]) -> bool:
        plain = stems(lexicon.PLAIN_WITH[candidate.activity])
        return needed <= plain.union(of_use if candidate.activity in _BY_USE else (), *(each.words for each in names))

    found = [each for each in candidates if fits(each, [each])]
    found = found or [each for each in candidates if fits(each, (x for x in candidates if _holds(x, each)))]
    return [each for each in found if not any(_holds(each, x) and x.item != each.item for x in found)] or found


def _meaning(named: frozenset[str], needed: frozenset[str]) -> Meaning | None:
    """None also where two things fit as well as each other, or the header names two uses."""
    ranks = {each: (len(each.words & needed), len(each.words)) for each in _fitting(named, needed)}
    things = {(each.activity, each.item) for each, rank in ranks.items() if rank == max(ranks.values())}
    if len(things) != 1 or len(_uses(needed)) > 1:
        return None
    ((activity, item),) = things
    uses = list(_uses(needed) or _uses(named)) if activity in _BY_USE else []
    unit = _COUNTS.get(vocabulary.activities()[activity].dimensions[0])
    return Meaning(activity=activity, item=item, unit=unit, category=uses[0] if len(uses) == 1 else None)


def _parts(text: str) -> frozenset[str]:
    return stems(" ".join(word for word in words_of(text).split() if says(_PARTS, word)))


def _is_other_measure(text: str) -> bool:
    return "%" in text or says(f"{_CUSTOMERS}|{_OTHER_MEASURES}", words_of(text))


def _in_context(own: Meaning | None, named: frozenset[str], needed: frozenset[str], context: str) -> Meaning | None:
    """A title may give the subject that a header lacks, or the use or the part of the one that it has."""
    parts = _parts(context) if len(_parts(context)) == 1 and "total" not in named else frozenset()
    found = _meaning(named | stems(words_of(context)), needed | parts)
    if own is None:
        return None if _is_other_measure(context) else found
    if parts - needed:
        return found
    return found if found and (found.activity, found.item) == (own.activity, own.item) and not own.category else own


def _measures_it(meaning: Meaning, heading: str, contexts: Sequence[str]) -> bool:
    """False for what it costs, and for a count of those who consume it."""
    if meaning.activity != "value_added" and measures.is_no_amount(spaced(heading)):
        return False
    if meaning.activity not in _BY_USE or says("consumos?", words_of(heading)) or measures.stated(words_of(heading)):
        return True
    around = " ".join(map(words_of, contexts))
    return says("consumos?", around) or not (says(_CUSTOMERS, around) or says("hogares", words_of(heading)))


def guess(label: str, group: str = "", contexts: Sequence[str] = ()) -> Meaning | None:
    """`group` is the merged header above. The `contexts`, such as a title or the file's name, give what both lack."""
    if _is_other_measure(label) or _is_other_measure(group):
        return None
    named, of_group = stems(words_of(label)), stems(words_of(group))
    needed = _telling(label).union(_parts(group), *_uses(of_group).values())
    if not (needed - _BARE).difference(*_uses(needed).values()):
        needed -= _BARE
    meaning = _meaning(named, needed) or _meaning(named | of_group, needed)
    for context in contexts:
        meaning = _in_context(meaning, named | of_group, needed, context)
        if meaning is None and _parts(context):
            return None
    return meaning if meaning and _measures_it(meaning, f"{group} {label}", contexts) else None
