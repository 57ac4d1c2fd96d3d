import pytest
from reading_support import read

from ingei.flows.intake.discover import examine
from ingei.transforms.sources.own.headers import guess
from ingei.transforms.sources.own.proposal import proposals

HOME_GAS = ("fuel_combustion", "natural_gas", "1.A.4.b")
MEANINGS = {
    "consumoGasResidencial": HOME_GAS,
    "residencialGasConsumo": HOME_GAS,
    "CONSUMOGASRESIDENCIAL": HOME_GAS,
    "consumoGasM3Estrato1": HOME_GAS,
    "consumo_gas_comercial_m3": ("fuel_combustion", "natural_gas", "1.A.4.a"),
    "consumoEnergiaIndustrial": ("electricity", "grid", "1.A.2.m"),
    "consumoGLPResidencial": ("fuel_combustion", "lpg", "1.A.4.b"),
    "poblacionUrbana": ("population", "urban", None),
    "RURALPOBLACION": ("population", "rural", None),
    "poblacionBovina": ("livestock", "cattle", None),
    "totalBovinosLeche": ("livestock", "dairy_cattle", None),
    "LECHEBOVINOSTOTAL": ("livestock", "dairy_cattle", None),
    "bovinosDobleProposito": ("livestock", "dual_purpose_cows", None),
    "Ganado no lechero": ("livestock", "other_cattle", None),
    "No. de cerdos": ("livestock", "swine", None),
}
PARTS_AND_OTHER_MEASURES = """
    suscriptoresGasResidencial CONSUMOGASRESIDENCIALUSUARIOS hogaresGas consumoGasNoResidencial consumoGasRural
    gasResidencialComercial consumoGasPesos valorConsumoGas CONSUMOGASMILESM3 consumoGasPromedio bovinosHembras
    poblacionIndigena energiaSolar residuosAprovechados residuosResidenciales motosElectricas
"""


def said(*arguments):
    meaning = guess(*arguments)
    return meaning and (meaning.activity, meaning.item, meaning.category)


def test_joined_words_are_understood_in_any_order():
    assert {header: said(header) for header in MEANINGS} == MEANINGS


def test_a_word_that_is_left_over_is_never_dropped():
    assert [header for header in PARTS_AND_OTHER_MEASURES.split() if said(header)] == []


@pytest.mark.parametrize(
    ("label", "group", "contexts", "meaning"),
    [
        ("Gas", "Residencial", [], HOME_GAS),
        ("Gas", "", ["Consumo residencial"], HOME_GAS),
        ("Residencial", "", ["Consumo de gas"], HOME_GAS),
        ("Población", "", ["Población rural"], ("population", "rural", None)),
        ("Gas", "Suscriptores", [], None),
        ("Residencial", "", ["Suscriptores", "gas"], None),
        ("Residencial", "", ["Consumo de gas y energía"], None),
        ("Bovinos", "Hembras", [], None),
        ("2019", "", ["Bovinos hembras", "bovinos"], None),
    ],
)
def test_what_stands_above_a_header_qualifies_it(label, group, contexts, meaning):
    assert said(label, group, contexts) == meaning


def test_what_is_proposed_reads_rightly(tmp_path):
    path = tmp_path / "x.csv"
    path.write_text("codMunicipio,CONSUMOGASTOTALM3,consumoGasResidencialMilesM3\n68001,9000,7\n")
    values = dict(proposals(path)[0].values)
    assert read("table", path.read_bytes(), values=values).sums("category") == {"1.A.4.b": 7000, None: 2000}


@pytest.mark.parametrize("name", ["datos.csv", "datos 2019.csv"])
@pytest.mark.parametrize(("second", "is_proposed"), [("consumoGasResidencial", True), ("puntaje", False)])
def test_one_header_of_a_publishers_does_not_hide_the_others(tmp_path, name, second, is_proposed):
    (tmp_path / name).write_text(f"codMunicipio,totalBovinos,{second}\n68001,9000,700\n68013,800,50\n")
    (found,) = examine(tmp_path, [tmp_path / name])
    assert (found.is_proposed, found.kind) == (is_proposed, "" if is_proposed else "ica-livestock")
