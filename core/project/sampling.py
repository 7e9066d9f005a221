"""The parameters that every simulation has."""

from dataclasses import replace
from typing import Annotated, Any

from core.base.i18n import N_
from core.parameters.declaration import Parameter, Unit

SEED = Parameter(N_("Seed"), N_("The same seed gives the same result."), unit=Unit.COUNT, at_least=0)
Seed = Annotated[int, SEED]

_PATHS = Parameter(
    N_("Paths"), N_("The number of simulated futures. Four times as many halve the error."), unit=Unit.COUNT
)


def path_count(at_least: int, at_most: int, **details: Any) -> Parameter:
    """The declaration of a number of simulated paths."""
    return replace(_PATHS, at_least=at_least, at_most=at_most, **details)
