"""The solver's verdicts in words."""

import math

from core.base import formatting
from core.base.i18n import _
from core.editing.fields import per_time
from core.engines.run_off import RunOff
from core.engines.solver import CLUSTERS, SMALLEST_RUIN, CertainRuin, RiskProcess
from core.experience.observation import DAYS_IN
from core.presentation.answer import Finding
from core.presentation.axes import nice_ceiling
from core.project.model import Project


def certain_ruin_sentence(process: RiskProcess, project: Project) -> str:
    """Empty unless ruin is certain."""
    if process.certain_ruin is CertainRuin.PREMIUM:
        return _(
            "Ruin is certain, whatever the capital: the premium left after expenses and reinsurance, {premium} {per}, "
            "does not exceed the claims to be paid, {claims}, and capital earns nothing."
        ).format(
            premium=formatting.money(process.premium, project.currency),
            claims=formatting.money(process.claim_rate * process.retained_mean, project.currency),
            per=per_time(project.time_unit),
        )
    sentences = {
        CertainRuin.NEGATIVE_RETURN: _(
            "Ruin is certain in the long run, whatever the capital: the investments lose money ({drift} {per})."
        ),
        CertainRuin.VOLATILITY: _(
            "Ruin is certain in the long run, whatever the capital: the investments return {drift} {per}, which is "
            "no more than the {drag} that their volatility takes away. Lower the risky share."
        ),
    }
    periods = DAYS_IN[project.market.per] / DAYS_IN[project.time_unit]
    return (sentences[process.certain_ruin] if process.certain_ruin else "").format(
        drift=formatting.percent(periods * process.drift, 2),
        drag=formatting.percent(periods * process.volatility**2 / 2, 2),
        per=per_time(project.market.per),
    )


def error_bound(error: float) -> str:
    """Rounded up to one digit, and never claiming more than rounding errors allow."""
    return formatting.scientific(nice_ceiling(max(error, 1e-12), tuple(range(1, 11))), 1)


def ruin_text(ruin: float, error: float, *, exact: bool = False) -> str:
    """`exact` is for a closed form, whose zero really is zero."""
    # An error as large as so small a figure means that the solver worked to its looser tolerance.
    smallest = CLUSTERS.smallest_ruin if error > max(ruin / 100, SMALLEST_RUIN) else SMALLEST_RUIN
    if ruin < smallest and not exact:
        return f"<{formatting.NBSP}{formatting.scientific(smallest)}"
    return formatting.probability(ruin if exact else min(ruin, 1 - SMALLEST_RUIN), error)


def survival_value(ruin: float, *, exact: bool = False) -> float:
    """1 − ψ, kept off the certainties that only rounding would give it."""
    return 1 - ruin if exact else min(max(1 - ruin, SMALLEST_RUIN), 1 - SMALLEST_RUIN)


def survival_text(ruin: float, error: float, *, exact: bool = False) -> str:
    """At most four decimals of a percent; beyond that, the probability of ruin is the figure to read."""
    return formatting.probability(survival_value(ruin, exact=exact), max(error, 1e-6))


def survival_range(ruin: float, within: tuple[float, float]) -> tuple[float, str]:
    """The error to which the data's range lets survival be written, and the range in words."""
    low, high = within

    def error_at(risk: float) -> float:
        return max(min((high - low) / 2, 2 * risk), 1e-6)

    ends = [survival_text(1 - end, max(error_at(1 - end), error_at(ruin) / 10)) for end in (low, high)]
    return error_at(max(1 - low, ruin)), _("range {range}").format(
        range=ends[0] if len(set(ends)) == 1 else _("{low} to {high}").format(low=ends[0], high=ends[1])
    )


def sampling_text(chance: float, error: float) -> str:
    """An interval that would pass 0 or 100 % is given by its other end."""
    if chance < error < 1 - chance:
        return _("at most {chance}").format(chance=formatting.probability(chance + error, error / 2))
    if 1 - chance < error < chance:
        return _("at least {chance}").format(chance=formatting.probability(chance - error, error / 2))
    return formatting.plus_minus_percent(error)


def yearly_terms_texts(project: Project) -> list[str]:
    """How the survival equation, which knows no calendar, treats terms that run by the year."""
    layers = [layer for line in project.lines for layer in line.reinsurance.layers]
    texts = []
    if any(layer.reinstatements is not None for layer in layers):
        texts.append(
            _(
                "Here a layer with limited reinstatements never runs out: it pays of every claim the share that it "
                "pays on average. That flatters survival."
            )
        )
    if any(layer.aggregate_deductible for layer in layers):
        texts.append(_("Here an aggregate deductible is spread over the layer's claims, which errs on the safe side."))
    stop_losses = [line.reinsurance.stop_loss for line in project.lines if line.reinsurance.stop_loss]
    if any(each.limit is None for each in stop_losses):
        texts.append(_("Here an unlimited stop loss caps each claim and not the year, which errs on the safe side."))
    if any(each.limit for each in stop_losses):
        texts.append(
            _("Here a stop loss costs the reinsurer's margin and protects nothing, which errs on the safe side.")
        )
    return [" ".join([*texts, _("Simulation and One year follow these terms exactly.")])] if texts else []


def yearly_terms_findings(project: Project) -> list[Finding]:
    """`yearly_terms_texts` as a note; empty for a company without such terms."""
    return [Finding(text, kind="yearly_terms_averaged") for text in yearly_terms_texts(project)]


def run_off_texts(project: Project) -> list[str]:
    """How ruin counts the reserves; empty where it does not."""
    text = _("The reserves' whole run-off, with a standard deviation of {deviation}, is settled at the start.")
    run_off = RunOff.of(project)
    return [text.format(deviation=rough_capital(project, run_off.deviation, project.currency))] if run_off else []


def rests_on_files(project: Project) -> bool:
    """Has any line a claims file?"""
    return any(line.data.claims for line in project.lines)


def rough_ruin_error(project: Project, ruin: float) -> float:
    """For a headline without a range. Claims files settle a small risk to one digit at best."""
    gap = min(ruin, 1 - ruin)
    return max(gap / 10, min(2 * gap, 0.005)) if rests_on_files(project) else 0.0


def rough_capital(project: Project, capital: float, currency: str = "") -> str:
    """For a headline without a range. Claims files settle a capital to two digits at best."""
    if not math.isfinite(capital):
        return _("Out of reach")
    digits = 2 if rests_on_files(project) else 3
    return formatting.money(round(capital, formatting.decimals_for(capital, digits)), currency)


def capital_text(capital: float, error: float, currency: str) -> str:
    """A required capital with no more digits than its error supports."""
    return formatting.money(capital, currency, error=error) if math.isfinite(capital) else _("Out of reach")


def solver_accuracy(error: float) -> str:
    """The solver's error, short enough for a card."""
    return _("error under {error}").format(error=error_bound(error))


def solver_method(error: float) -> str:
    """How survival is solved, for a page's notes."""
    return _(
        "The horizon is unlimited. The survival equation is solved on a "
        "mesh that is halved until two meshes agree; their largest difference in probability is under {error}. That "
        "is the error of the calculation, not of the data or the assumptions."
    ).format(error=error_bound(error))


def reinsurance_is_cheap(project: Project) -> bool:
    """Ceding everything would leave a riskless profit."""
    ceded = sum((1 + line.reinsurer_loading) * line.expected_claims for line in project.lines)
    return ceded <= (1 + project.loading) * project.expected_claims * (1 + 1e-12)


def cheap_reinsurance_text() -> str:
    """The warning for a reinsurer who charges no more than the company does."""
    return _(
        "The reinsurer's loading is no higher than yours, so ceding everything removes all risk. "
        "Enter the loading that a reinsurer would really charge."
    )
