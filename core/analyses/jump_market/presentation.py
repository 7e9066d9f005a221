import math

from core.analyses.jump_market.analysis import JumpMarket
from core.analyses.jump_market.premiums import PREMIUMS_PER_CLAIM
from core.analyses.jump_market.settings import Settings
from core.analyses.jump_market.views import periods_in_quote, required_capital_label, views
from core.base import formatting
from core.base.i18n import _
from core.editing.fields import per_time, time_text
from core.engines.run_off import RunOff
from core.narrative.investment_wording import aim_findings
from core.narrative.ruin_wording import sampling_text
from core.presentation.answer import Answer, Figure, Finding, Tone
from core.presentation.assumptions import assumption_findings
from core.presentation.change import Change
from core.presentation.headline import rounded_money
from core.project.model import Project


def present(project: Project, result: JumpMarket) -> Answer:
    settings = project.settings(Settings)
    method = _(
        "The bound is Zhmykhova's moment inequality for an unlimited horizon, with the risk-adjusted return derived "
        "afresh. The simulation follows the premiums, claims and jumps in continuous time: {paths} paths over "
        "{horizon}, seed {seed}. Its errors are 95 % sampling errors."
    )
    premiums, assumed = _about_premiums(project, result), result.premium_source == "assumed"
    optimal = Change(_("Use the optimal share"), {"analyses.jump_market.risky_share": None})
    return Answer(
        figures=_figures(project, result),
        sentence=f"{_sentence(project, result)} {_scope(project)}".strip(),
        findings=[
            *assumption_findings(project, invested=True),
            *aim_findings(project, "jump_market", result.largest_risky_share),
            *_about_market(settings),
            *_about_simulation(result),
            *_about_yearly_terms(result),
            *([Finding(premiums, Tone.WARNING, kind="assumed_premiums")] if assumed else []),
        ],
        views=views(project, result),
        method=method.format(
            paths=formatting.count(result.paths),
            horizon=time_text(result.horizon, project.time_unit),
            seed=settings.seed,
        )
        + f" {premiums}",
        accuracy=_("sampling error {error}").format(error=formatting.plus_minus_percent(result.ruin_error)),
        offers=[*_safer_share(result), *([] if settings.risky_share is None else [optimal])],
    )


def _simulated(ruin: float, error: float) -> str:
    if ruin == 0:
        return f"<{formatting.NBSP}{formatting.percent(error, max(formatting.decimals_for(100 * error, 2), 0))}"
    return formatting.probability(min(ruin, 1 - 1e-12), error)


def _bound(result: JumpMarket) -> str:
    if 0.1 <= result.bound < 0.999:
        return formatting.percent(math.ceil(1000 * result.bound) / 1000, 1)
    return formatting.probability(min(max(result.bound, 1e-300), 1.0))


def _decay(project: Project, result: JumpMarket) -> str:
    rate = formatting.number(100 * result.decay * periods_in_quote(project), 3)
    return f"{rate}{formatting.NBSP}% {per_time(project.market.per)}"


def _says_something(result: JumpMarket) -> bool:
    return not result.no_bound and result.bound < 1


def _figures(project: Project, result: JumpMarket) -> list[Figure]:
    share, chosen = formatting.percent(result.risky_share, 1), project.settings(Settings).risky_share is None
    error = sampling_text(result.ruin, result.ruin_error) if result.ruin else _("no path was ruined")
    simulated = Figure(_("Simulated ruin"), _simulated(result.ruin, result.ruin_error), error)
    why = _("the best for the bound") if chosen else ""
    if chosen and result.risky_share < result.optimal_share:
        why = _("the most that the target ratio allows")
    if _says_something(result):
        tone = Tone.GOOD if result.bound <= 1 - project.target and not _scope(project) else Tone.PLAIN
        return [
            Figure(_("Optimal share") if chosen else _("Share in the stock"), share, why),
            Figure(_("Bound on ruin"), _bound(result), _("order {order}").format(order=result.order), tone),
            Figure(required_capital_label(project), formatting.money(result.required_capital), project.currency),
            simulated,
        ]
    figures = [simulated]
    if math.isfinite(result.simulated_capital_high):
        capital, label = result.simulated_capital, _("Capital for {target} to the horizon")
        reach = max(result.simulated_capital_high - capital, capital - result.simulated_capital_low)
        value, detail = formatting.money(capital, error=reach), formatting.plus_minus_money(reach, project.currency)
        figures.append(Figure(label.format(target=formatting.percent(project.target)), value, detail))
    figures.append(Figure(_("Share in the stock"), share, why))
    if result.no_bound:
        return [*figures, Figure(_("Bound on ruin"), _("No bound"))]
    return [*figures, Figure(_("Bound on ruin"), _bound(result), _("says nothing here"))]


def _scope(project: Project) -> str:
    if project.balance_sheet:
        return _(
            "This is a paper's own model, which seeks the lowest bound and not profit. For your holdings, see Strategy."
        )
    if RunOff.whole(project):
        return _("This is a paper's own model, without your reserves or investments. For your company, see Survival.")
    if project.investment.risky_share or project.investment.riskless_share:
        return _("This is a paper's own model, without your investments. For your company, see Survival.")
    return ""


def _sentence(project: Project, result: JumpMarket) -> str:
    share = formatting.percent(result.risky_share, 1)
    if _says_something(result):
        text = _("With {share} of the capital in the stock, the probability of ever being ruined is at most {bound}.")
        return text.format(share=share, bound=_bound(result))
    simulated = _("With {share} of the capital in the stock, the simulated ruin over {horizon} is {ruin}.").format(
        share=share,
        horizon=time_text(result.horizon, project.time_unit),
        ruin=_simulated(result.ruin, result.ruin_error),
    )
    if result.no_bound:
        return f"{simulated} {_why_no_bound(project, result)}"
    text = _("The bound says nothing at this capital: it falls below 100 % only above {capital}.")
    return f"{simulated} {text.format(capital=rounded_money(result.chosen.capital_for(1.0), unit=project.currency))}"


def _about_yearly_terms(result: JumpMarket) -> list[Finding]:
    text = _("The bound counts no recovery from covers with yearly terms, which is cautious. The simulation does.")
    return [Finding(text, kind="yearly_terms")] if result.model.process.book.has_yearly_terms else []


def _why_no_bound(project: Project, result: JumpMarket) -> str:
    if result.no_bound == "premiums":
        return _("No bound exists: after reinsurance the expected claims exceed the expected premiums.")
    if result.no_bound == "moment":
        text = _(
            "No bound of order {order} exists: claim or premium sizes have no finite moment of order {power}. "
            "A retention per claim makes the claims' moments finite."
        )
        return text.format(order=result.order, power=2 * result.order)
    if project.settings(Settings).risky_share is None and result.risky_share == result.optimal_share:
        return _("No bound exists: at no share do the investments earn more than the charge for jumps.")
    text = _("No bound exists at this share: the risk-adjusted return is {rate}. It is highest at {share}.")
    return text.format(rate=_decay(project, result), share=formatting.percent(result.optimal_share, 1))


def _about_market(settings: Settings) -> list[Finding]:
    texts = {}
    if settings.jump_rate is None or settings.reversion is None:
        texts["assumed_jumps"] = _("The jump rate or the speed of recovery has not been entered, so it is assumed.")
    if settings.clip is not None:
        texts["limited_recovery"] = _("The limit on the recovery acts on the simulation only, not on the bound.")
    return [Finding(text, Tone.WARNING, kind=kind) for kind, text in texts.items()]


def _safest(result: JumpMarket) -> int | None:
    """The place of the simulated share with the least ruin, if it is measurably better than the one in use."""
    best = int(result.ruin_by_share[result.shares <= result.largest_risky_share].argmin())
    return best if result.ruin - result.ruin_by_share[best] > result.difference_error[best] else None


def _safer_share(result: JumpMarket) -> list[Change]:
    if (best := _safest(result)) is None:
        return []
    label = _("Hold {share} in the stock").format(share=formatting.percent(result.shares[best], 0))
    return [Change(label, {"analyses.jump_market.risky_share": round(float(result.shares[best]), 2)})]


def _about_simulation(result: JumpMarket) -> list[Finding]:
    findings = []
    if result.ruin - result.ruin_error > result.bound:
        findings.append(
            Finding(
                _("The simulated ruin exceeds the bound. Do not rely on the bound."), Tone.BAD, kind="bound_exceeded"
            )
        )
    if result.late_ruin > result.ruin_error:
        text = _("Paths are still being ruined late in the horizon, so a longer one would show more ruin.")
        findings.append(Finding(text, Tone.WARNING, kind="late_ruin"))
    if (best := _safest(result)) is not None:
        text = _(
            "The bound's best share need not be the safest: in the simulation {share} does better, with ruin {ruin}."
        )
        ruin = _simulated(float(result.ruin_by_share[best]), float(result.ruin_by_share_error[best]))
        findings.append(
            Finding(text.format(share=formatting.percent(result.shares[best], 0), ruin=ruin), kind="safer_share")
        )
    return findings


def _about_premiums(project: Project, result: JumpMarket) -> str:
    texts = {
        "typed": _("Premiums are as you typed them, in place of the company's: {rate} {per}, of mean {mean}."),
        "payments": _("Premiums are your file's, scaled to the company's income: {rate} {per}, of mean {mean}."),
        "totals": _(
            "The premium file gives only totals. Exponential premiums that vary as much are used: {rate} {per}, "
            "of mean {mean}."
        ),
        "lines": _(
            "Exponential premiums are used, with the income and variance of all the lines' premiums: {rate} {per}, "
            "of mean {mean}."
        ),
        "assumed": _(
            "No file lists the premiums, so {count} per claim are assumed: {rate} {per}, exponential of mean {mean}."
        ),
    }
    return texts[result.premium_source].format(
        count=PREMIUMS_PER_CLAIM,
        rate=formatting.number(result.premium_rate),
        per=per_time(project.time_unit),
        mean=formatting.money(result.mean_premium, project.currency),
    )
