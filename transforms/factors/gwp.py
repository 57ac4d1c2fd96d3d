"""Hundred-year global warming potentials."""

from functools import cache

from ingei import data
from ingei.transforms.factors.rows import Factor


@cache
def _table() -> dict[tuple[str, str, str], Factor]:
    return {
        (row["gwp_set"], row["substance"], row["origin"]): Factor(
            f"gwp.csv:{number}",
            row["gwp_set"],
            0,
            "gwp",
            float(row["value"]),
            "kg CO2e/kg",
            row["citation"],
            row["status"],
            part=row["origin"] or None,
            substance=row["substance"],
        )
        for number, row in enumerate(data.rows("gwp.csv"), start=2)
    }


def potential(gwp_set: str, substance: str, fossil: bool = False) -> Factor | None:
    """None where the assessment report gives no value. Only AR6 sets fossil methane apart."""
    table = _table()
    return table.get((gwp_set, substance, "fossil" if fossil else "")) or table.get((gwp_set, substance, ""))
