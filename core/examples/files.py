"""The made-up files that the examples embed."""

import numpy as np

import resources
from core.columns import Dates, Numbers
from core.project.series import Origin, Register


def made_up_register(name: str) -> Register:
    rows = np.loadtxt(resources.FOLDER / "examples" / name, dtype=str, delimiter=",", skiprows=1, encoding="utf-8")
    origin = Origin(file=name, date_column="date", value_column="amount")
    return Register(values=Numbers(rows[:, 1].astype(float)), dates=Dates(rows[:, 0]), origin=origin)
