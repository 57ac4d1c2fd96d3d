"""A growth entry or a measure as a sentence, for readers who never see the `inventory.toml`."""

from collections.abc import Iterable

from ingei.schemas import vocabulary
from ingei.schemas.messages import Message, joined, message, verbatim
from ingei.schemas.scenarios import Destination, Growth, Measure, NewValue, Where


def _word(text: str) -> Message:
    return Message("", text.replace("_", " "), vocabulary.in_spanish().get(text, text))


def _category(code: str) -> Message:
    category = vocabulary.categories()[code]
    return Message("", f"{code} {category.name_en}", f"{code} {category.name_es}")


def _any_of(parts: Iterable[Message]) -> Message:
    return joined(parts, message("list_or"))


def _selection(where: Where) -> Message:
    keys = [
        *(_any_of(map(_word, words)) for words in (where.activity, where.item, where.technology)),
        _any_of(map(_category, where.category)),
        *(_any_of(map(verbatim, names)) for names in (where.site, where.territory_code)),
    ]
    return joined(filter(None, keys)) or message("every_activity")


def _destination(to: Destination) -> Message:
    words = [_word(word) for word in (to.activity, to.item, to.technology) if word]
    categories = [_category(to.category)] if to.category else []
    return joined([*words, *categories, *filter(None, (to.site, to.site_territory_code))])


def _new_value(new: NewValue) -> Message:
    name = joined([_word(word) for word in (new.parameter, new.part, new.substance) if word], " ")
    return message("measure_new_value", name=name, value=new.value, unit="" if new.unit == "1" else f" {new.unit}")


def of_growth(entry: Growth) -> Message:
    selection = _selection(entry.where)
    if not entry.follow:
        return message("assumed_growth", selection=selection, pct=entry.pct_per_year)
    if entry.pct_per_year:
        return message("assumed_growth_per_person", selection=selection, pct=entry.pct_per_year)
    return message("assumed_growth_with_people", selection=selection)


def of_measure(measure: Measure) -> Message:
    selection = _selection(measure.where)
    if measure.activity_pct is not None:
        return message("measure_scales", selection=selection, pct=measure.activity_pct)
    if measure.to is None:
        return message("measure_sets", selection=selection, values=joined(map(_new_value, measure.set), "; "))
    to = _destination(measure.to)
    if measure.energy_pct:
        to = message("measure_with_energy", to=to, pct=measure.energy_pct)
    elif measure.conversion:
        to = message("measure_with_conversion", to=to, value=measure.conversion.value, unit=measure.conversion.unit)
    if measure.move:
        return message("measure_moves", selection=selection, value=measure.move.value, unit=measure.move.unit, to=to)
    return message("measure_moves_share", selection=selection, pct=measure.move_pct, to=to)
