"""The smallest files of the kinds that `init` starts from."""

import tomllib


def people(*years):
    areas = ("Cabecera Municipal", "Centros Poblados y Rural Disperso")
    rows = [f"76520,Palmira,{year},{area},500\n" for year in years for area in areas]
    return "".join(["MPIO,DPMP,AÑO,ÁREA GEOGRÁFICA,Población\n", *rows]).encode()


def national(*years):
    rows = [f"{year},1.A.3.b. Carretera,,1000,,1000,1000\n" for year in years]
    return "".join(["AÑO,CLASIFICACION,CH4_eq,CO2_eq,N2O_eq,Total_Emisiones,Emisiones_netas\n", *rows]).encode()


VALUE_ADDED = "Valor agregado por municipio\nCódigo Municipio,Municipio,2021,2022\n76520,Palmira,10,11\n".encode()


def put(folder, **files):
    folder.mkdir(exist_ok=True)
    for name, content in files.items():
        (folder / f"{name}.csv").write_bytes(content)
    return folder


def settings(folder):
    return tomllib.loads((folder / "inventory.toml").read_text("utf-8"))


def listed(folder, kind):
    return [source["path"] for source in settings(folder)["sources"] if source["kind"] == kind]
