"""The ways of investing that the thesis compares."""

from typing import TypeVar

from core.base.i18n import N_
from core.project.company import Company, Investment

INVESTMENT_MODES = {
    "none": N_("No investment"),
    "riskless": N_("All riskless"),
    "risky": N_("All risky"),
    "mixed": N_("Half riskless, half risky"),
}
_SHARES = {"none": (0.0, 0.0), "riskless": (1.0, 0.0), "risky": (0.0, 1.0), "mixed": (0.5, 0.5)}

AnyCompany = TypeVar("AnyCompany", bound=Company)


def invested(company: AnyCompany, mode: str) -> AnyCompany:
    """The company with all its capital invested in the named way."""
    riskless, risky = _SHARES[mode]
    return company.model_copy(update={"investment": Investment(riskless_share=riskless, risky_share=risky)})
