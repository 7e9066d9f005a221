from core.base.i18n import N_, _
from core.project.model import Project

TITLE = N_("Dividend strategies")
DESCRIPTION = N_("The example of Norkin's 2011 paper: ten periods of x + 1.2√x with a normal noise.")


def build() -> Project:
    settings = {
        "growth": {"form": "sqrt", "beta": 1.2},
        "noise": {"mean": -2.0, "sd": 10.0},
        "strategy": {"kind": "constrained", "risk": 0.05, "lookahead": 10},
        "risk": 0.05,
        "periods": 10,
        "wanted_dividend": 3.0,
        "capitals": [10, 20, 30, 40, 50],
    }
    name = _("Dividend strategies, after Norkin (2011)")
    return Project.from_dict({"name": name, "capital": 40, "analyses": {"dividends": settings}})
