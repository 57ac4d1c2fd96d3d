import pytest

from ingei.flows import InputError, run_inventory
from ingei.schemas import vocabulary
from ingei.transforms.analysis.explaining import explain
from support import HEADER, cli, inventory, parameter

OTHER_METHODS = """
    76001,2020,electricity,grid,2,MWh,1.A.4.b
    76001,2020,vehicle_fleet,light_truck,10,vehicle
    76001,2020,coal_mining,surface,10,t
    76001,2020,industrial_process,clinker,10,t
    76001,2020,gas_release,R-404A,10,kg
    76001,2020,soil_amendment,limestone,10,t
    76001,2020,rice_cultivation,rainfed,10,ha
    76001,2020,reservoir,embalse,10,ha
    76001,2020,livestock,cattle_female_over_3,10,head,,lagoon
    76001,2019,waste_disposal,mixed,900,t,,managed_anaerobic,A,76890
    76001,2020,methane_recovery,landfill,1,t,,managed_anaerobic,A,76890
    76001,2020,biological_treatment,wet_waste,10,t,,compost
    76001,2020,waste_burning,mixed,10,t,,open_burning
    76001,2020,oil_production,crude_oil,10,bbl
    76001,2020,gas_flaring,natural_gas,10,m3
    76001,2020,forest_loss,natural_forest,10,ha
    76001,2020,commuting,by_bus,9,pkm
    76001,2020,reported_emission,co2,10,t,2.A.2
"""


def test_the_chains_of_every_method_add_up_to_the_stored_rows(cali, tmp_path):
    dust = "".join(
        parameter("emission_factor", 1, "kg/t", activity=name, substance="TSP")
        for name in ("industrial_process", "biological_treatment")
    )
    road = inventory(
        tmp_path / "road", "76001,2020,fuel_combustion,gasoline,9,gal,1.A.3.b", 'factors = ["colombia-2026"]'
    )
    other = run_inventory(
        inventory(tmp_path, OTHER_METHODS, dust, header=HEADER + ",site_territory_code"), tmp_path / "out"
    )
    methods = set()
    for run in (cali, other, run_inventory(road, tmp_path / "out")):
        for chain in (chain for name in ("emissions", "memo") for chain in explain.chains(run, run.table(name))):
            assert chain.mass_t == pytest.approx(chain.emission["mass_t"], rel=1e-9)
            assert (chain.co2e_t or 0) == pytest.approx(chain.emission["co2e_t"] or 0, rel=1e-9)
            methods.add(chain.emission["method"])
    assert methods == set(vocabulary.table("methods", "method"))


def test_the_command_shows_file_row_factor_and_sum(cali):
    done = cli("explain", "santiago de cali", 2010, "4A", "--site", "navarro", "--out", cali.path.parent.parent)
    for text in ("activity.csv, row", "624.31 Gg", "Cuadro A1.40", "eq. 3.4, 3.5", "× 21 (SAR)", "194,022.0"):
        assert text in done.stdout


@pytest.mark.parametrize(
    ("territory", "year", "category"),
    [("05001", 2010, "4"), ("76001", 2011, "4"), ("76", 2010, "2.A"), ("76", 2010, "9")],
)
def test_nothing_to_explain_is_an_error(cali, territory, year, category):
    with pytest.raises(InputError):
        explain.select(cali, territory, year, category, False, {})


def test_a_chain_reads_in_spanish_with_colombian_numbers(cali):
    rows = explain.select(cali, "76001", 2010, "4.A", False, {"site": "navarro", "substance": "CH4"})
    chain = next(explain.chains(cali, rows, everything=True))
    spanish = "\n".join(line.es for line in chain.lines)
    for text in ("activity.csv, fila", "624,31 Gg", "se descompone en 2010", "metano_generado = "):
        assert text in spanish
    assert "disposición de residuos" in chain.heading.es
