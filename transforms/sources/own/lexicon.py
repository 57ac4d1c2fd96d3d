"""The words of a compiler's headers, also where they are run together: `CONSUMOGASRESIDENCIAL`."""

import re
from functools import cache, lru_cache

from ingei import data
from ingei.schemas import vocabulary
from ingei.schemas.text import fold
from ingei.transforms.tabular.finding.header import spaced

# Items whose name alone tells the activity. A crop's name does not: it may head an area or a harvest.
TOLD_BY_ITEM = ("livestock", "vehicle_fleet", "fuel_combustion", "synthetic_fertiliser")
TOLD_BY_WORD = {
    "crop_area": "area hectareas ha sembrada sembrado cosechada",
    "crop_production": "produccion production cosecha",
    "waste_disposal": "residuos waste",
}
# These narrow nothing, with any activity or with the one named.
PLAIN = (
    "de del el la los las y en of in total suma cantidad anual ano municipal municipio departamento departamental "
    "reportado reportada registrado registrada estimado estimada"
)
_OF_COUNTS = "numero num nro inventario censo existencias promedio"
_OF_BILLS = "consumo consumido consumida consumption ventas vendido vendida demanda volumen sector uso usado"
PLAIN_WITH = {
    "livestock": f"{_OF_COUNTS} cabezas animales poblacion hato ganado head",
    "population": f"{_OF_COUNTS} personas habitantes poblacion proyectada proyeccion dane area zona",
    "vehicle_fleet": f"{_OF_COUNTS} vehiculos parque automotor matriculados matriculadas activos activas",
    "fuel_combustion": f"{_OF_BILLS} combustible",
    "electricity": f"{_OF_BILLS} activa",
    "synthetic_fertiliser": f"{_OF_BILLS} fertilizante aplicado aplicada",
    "waste_disposal": "relleno sanitario",
    "forest_loss": "area superficie bosque natural",
    "value_added": "precios corrientes bruto",
    "crop_area": "cultivo cultivada superficie",
    "crop_production": "cultivo",
}
_UNITS = "m3 kwh mwh gwh ton toneladas kg galones gal litros hectareas"
_MONTHS = "enero febrero marzo abril mayo junio julio agosto septiembre octubre noviembre diciembre"
_OF_THE_REST = "otros otras resto demas"


def stem(word: str) -> str:
    """The same for a word and its plural."""
    return re.sub(r"(?<=\w{3})(es|e|s)$", "", word)


def stems(words: str) -> frozenset[str]:
    return frozenset(map(stem, words.split())) - {"de", "del", "y"}


@cache
def hints() -> list[dict[str, str]]:
    return list(data.rows("table-headers.csv"))


@cache
def item_names(activity: str) -> dict[str, str]:
    spellings = vocabulary.spellings("item", vocabulary.activities()[activity].family)
    usable = {name: item for name, item in spellings.items() if "group" not in vocabulary.item(activity, item).flags}
    return {name: item for name, item in usable.items() if len(name) > 2}


@cache
def _known() -> frozenset[str]:
    names = [name for activity in (*TOLD_BY_ITEM, *TOLD_BY_WORD) for name in item_names(activity)]
    lists = [PLAIN, _UNITS, _MONTHS, _OF_THE_REST, *PLAIN_WITH.values(), *TOLD_BY_WORD.values()]
    words = fold(" ".join([*names, *lists, *(hint["words"] for hint in hints())])).split()
    return frozenset(stem(word) for word in words if len(word) > 1)


def _apart(word: str) -> list[str]:
    """The fewest known words that spell all of it; else the word as it is."""
    best: dict[int, list[str]] = {0: []}
    for end in range(1, len(word) + 1):
        ways = [[*found, word[start:end]] for start, found in best.items() if stem(word[start:end]) in _known()]
        if ways:
            best[end] = min(ways, key=len)
    return best.get(len(word), [word])


@lru_cache(maxsize=4096)
def words_of(label: str) -> str:
    """Folded, with a space between its words."""
    return " ".join(piece for word in fold(spaced(label)).split() for piece in _apart(word))
