"""The made-up files that the examples embed."""

from dataclasses import replace

import numpy as np

import resources
from core.base.columns import Dates, Numbers
from core.experience.registers import Origin, Register, Series
from core.experience.triangle import Triangle


def made_up_register(name: str) -> Register:
    rows = np.loadtxt(resources.FOLDER / "examples" / name, dtype=str, delimiter=",", skiprows=1, encoding="utf-8")
    origin = Origin(file=name, date_column="date", value_column="amount")
    return Register(values=Numbers(rows[:, 1].astype(float)), dates=Dates(rows[:, 0]), origin=origin)


def made_up_triangle(name: str) -> Triangle:
    from core.data.triangles.reader import read_triangles

    (reading,) = read_triangles(resources.FOLDER / "examples" / name).values()
    return Triangle.from_reading(replace(reading, source=name))


def made_up_prices(name: str) -> list[Series]:
    """One for each column after the dates."""
    table = np.loadtxt(resources.FOLDER / "examples" / name, dtype=str, delimiter=",", encoding="utf-8")
    return [
        Series(
            values=Numbers(column[1:].astype(float)),
            dates=Dates(table[1:, 0]),
            origin=Origin(file=name, date_column="date", value_column=str(column[0])),
        )
        for column in table.T[1:]
    ]
