from support import calculate, source


def test_a_years_file_that_holds_another_species():
    def herds(later):
        census = "CODIGO MUNICIPIO,MUNICIPIO,TOTAL {}\n76001,Cali,10"
        files = {"h-2019.csv": census.format("BOVINOS"), "h-2020.csv": census.format(later)}
        return calculate(years=[2019, 2020], files=files, sources=source("ica-livestock", "h-{year}.csv"))

    assert "holds swine for 2020" in herds("PORCINOS").found("source_changes_subject")[0].message
    assert not herds("BOVINOS").found("source_changes_subject")
