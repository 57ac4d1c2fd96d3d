from support import calculate, source

TOWNS = ("76001", "76111", "76520", "76834", "76890")
PEOPLE = "".join(f"{code},2020,population,urban,10000,person\n" for code in TOWNS)


def test_a_value_a_thousand_times_off_its_neighbours():
    def lpg(*kilos):
        rows = [f"{code},2020,fuel_combustion,lpg,{kg},kg,1.A.4.b" for code, kg in zip(TOWNS, kilos, strict=True)]
        return calculate(PEOPLE + "\n".join(rows)).found("far_from_neighbours")

    assert [found.territory_code for found in lpg(9e4, 11e4, 1e8, 12e4, 100)] == ["76520", "76890"]
    assert not lpg(9e4, 11e4, 9e5, 12e4, 1e4)


def test_gas_with_the_size_of_a_count_of_homes():
    def sold(m3):
        export = f"Código DANE,Empresa,Estrato 1,Industrial,Comercial\n76001,A,{m3},5,5\nAño,2020\nPeríodo,25"
        return calculate(PEOPLE, files={"g.csv": export}, sources=source("sui-gas", "g.csv"))

    assert sold(2900).found("gas_like_subscribers")
    assert not sold(290000).found("gas_like_subscribers")
