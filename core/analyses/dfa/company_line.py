"""The company's own claims and premium as one line, for a project in which no lines were typed.

The whole book counts as one contract. Its claims are drawn one by one from the company's law, so a heavy tail stays
heavy. As a row of the table it has gamma laws with the same mean and variance of a month's total: for n claims a
month of variation c, the frequency's squared variation is 1/n and the mean claim's is c²/(n + 1).
"""

import math

import numpy as np

from core.analyses.dfa.line_settings import WIDEST_VARIATION, BusinessLine
from core.analyses.dfa.settings import Settings
from core.base.arrays import Floats, Integers
from core.base.errors import UserError
from core.base.i18n import _
from core.engines.solver.process import RiskProcess
from core.kernels import kernel
from core.kernels.sampling import Sampler, draw
from core.kernels.streams import LANES, Bits
from core.project.model import Project
from core.project.observation import DAYS_IN
from core.project.sizes import SMALLEST_AMOUNT

NAME = "company"


def company_line(project: Project, name: str = NAME) -> BusinessLine:
    if project.claims is None or project.premium is None:
        raise UserError(_("The plan needs a line of business. Add one to the table of lines, or open a claims file."))
    process = RiskProcess.of(project)
    periods = DAYS_IN["month"] / DAYS_IN[project.time_unit]
    monthly_claims = process.claim_rate * periods
    # The company's premium is what is left after expenses, which the plan takes off again.
    tariff = 12 * periods * process.premium / (1 - project.settings(Settings).expenses)
    if tariff < SMALLEST_AMOUNT:
        raise UserError(_("No premium is left to the company. Raise the loading, or cede less to the reinsurer."))
    return BusinessLine(
        name=name,
        contracts=1,
        tariff=tariff,
        frequency=monthly_claims,
        frequency_variation=min(monthly_claims**-0.5, WIDEST_VARIATION),
        mean_claim=max(process.retained_mean, 0.0),
        claim_variation=min(retained_variation(process) / math.sqrt(monthly_claims + 1), WIDEST_VARIATION),
    )


def retained_variation(process: RiskProcess) -> float:
    """The standard deviation over the mean of what the company pays on a claim; it may be infinite."""
    if process.retained_mean <= 0:
        return 0.0
    if process.retention == math.inf:
        return process.law.variation
    amounts = np.geomspace(1e-6 * process.retained_mean, process.retention, 20_000)
    square = np.trapezoid(2 * amounts * process.law.tail(amounts / process.kept), amounts)
    return math.sqrt(max(square / process.retained_mean**2 - 1, 0.0))


@kernel
def claim_totals(counts: Integers, sampler: Sampler, states: Bits, kept: float, retention: float) -> Floats:
    """For each count, the sum of that many retained claims."""
    totals, sizes, used = np.zeros(len(counts)), np.empty(LANES), LANES
    for cell in range(len(counts)):
        left, total = counts[cell], 0.0
        while left > 0:
            if used == LANES:
                draw(sampler, states, sizes)
                used = 0
            taken = min(left, LANES - used)
            for size in sizes[used : used + taken]:
                total += min(kept * size, retention)
            used, left = used + taken, left - taken
        totals[cell] = total
    return totals
