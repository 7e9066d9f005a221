"""No analysis ignores a part of the company in silence."""

import json
from functools import cache

import pytest

from core.analyses import analysis
from core.base.task import Task
from core.experience.registers import Data
from core.narrative.left_out import felt_keys, left_out
from core.parameters import keys
from core.parameters.declaration import Section
from core.presentation.chart import Rule
from core.project import catalogue
from core.project.business import LINE_KEYS
from core.project.model import COMPANY_KEYS, Project
from core.project.treaties import Reinsurance
from tests.companies import SAMPLE

LAYER = {"attachment": 4, "limit": 3, "aggregate_deductible": 1, "reinstatements": 1, "reinstatement_rate": 0.5}
ROWS = [[18, 30, 34, 36], [20, 36, 40], [24, 38], [22]]
COMPANY = {
    "capital": 12,
    "target": 0.9,
    "common_variation": 0.1,
    "segment": "property",
    "claims": {"rate": 24, "size": {"law": "lognormal", "mu": 0, "sigma": 1}, "largest": 30, "variation": 0.1},
    "premium": {"rate": 70, "expenses": 0.25},
    "market": {"riskless_rate": 0.03, "risky_return": 0.09, "risky_volatility": 0.2},
    "investment": {"riskless_share": 0.5, "risky_share": 0.3},
    "reinsurance": {
        "ceded_share": 0.1,
        "retention": 9,
        "loading": 0.4,
        "deviation_loading": 0.02,
        "layers": [LAYER],
        "stop_loss": {"attachment": 42, "limit": 10},
    },
    "growth": 0.05,
    "reserve": {"variation": 0.15, "ceded": 3, "payments": [0.7, 0.3], "triangle": {"rows": ROWS, "share": "gross"}},
    "data": {"claims": {"values": SAMPLE[:72], "years": 3}},
}
CHANGES = {
    "capital": 7,
    "target": 0.8,
    "common_variation": 0.3,
    "segment": "credit",
    "claims.rate": 28,
    "claims.size.mu": 0.15,
    "claims.largest": 6,
    "claims.variation": 0.3,
    "premium.rate": 62,
    "premium.expenses": 0.33,
    "market.riskless_rate": 0.08,
    "market.risky_return": 0.3,
    "market.risky_volatility": 0.35,
    "investment.riskless_share": 0.1,
    "investment.risky_share": 0.1,
    "reinsurance.ceded_share": 0.3,
    "reinsurance.retention": 25,
    "reinsurance.loading": 0.8,
    "reinsurance.deviation_loading": 0.3,
    "reinsurance.layers.0.attachment": 2,
    "reinsurance.layers.0.limit": 1,
    "reinsurance.layers.0.aggregate_deductible": 4,
    "reinsurance.layers.0.reinstatements": 0,
    "reinsurance.layers.0.premium": 4,
    "reinsurance.stop_loss.attachment": 33,
    "reinsurance.stop_loss.premium": 3,
    "reserve.amount": 90,
    "reserve.variation": 0.4,
    "reserve.payments": (0.1, 0.2, 0.3, 0.4),
    "reserve.ceded": 20,
    "growth": 0.3,
    "ruin_counts_reserves": False,
}
PERIL = {
    "name": "Storm",
    "events": {"rates": [0.3, 0.02], "losses": [4, 15]},
    "layers": [{"attachment": 5, "limit": 5}],
}
SHEET = {
    "assets": [{"kind": "government_bond", "value": 45, "duration": 3}, {"kind": "equity", "value": 8}],
    "curve": 0.02,
}
SHEET_CHANGES = {
    "perils.0.scale": 2,
    "perils.0.layers.0.limit": 1,
    "balance_sheet.assets.1.value": 3,
    "balance_sheet.curve": 0.06,
    "balance_sheet.other_liabilities": 4,
    "premium.last_year": 140,
    "premium.provision": 5,
    "regulator.man_made": 30,
}
"""With a balance sheet, each of these moves own funds, and so the capital."""
OF_THE_RATIO = {"target_ratio": 4.0, "plan.tax": 0.9}
SHOWN_BUT_IDLE = {
    "one_year": ("growth", "reserve.payments", "ruin_counts_reserves"),
    "reserves": ("reserve.payments", "reinsurance.ceded_share"),
    "stress": ("segment", "reserve.payments"),
}
"""These pages let the whole company, or the whole reserve, be edited. Their first result does not use these keys, or
only with a balance sheet."""
QUICK = {
    "simulation": {"paths": 2000, "horizon": 2},
    "sweep": {"vary": "capital", "values": [10, 20]},
    "strategy": {"largest_risky_share": 0, "largest_ceded_share": 0},
    "portfolio": {"paths": 2000, "stages": 2},
    "jump_market": {"paths": 100, "horizon": 2},
    "dividends": {"periods": 1, "paths": 100},
    "dfa": {"paths": 1000},
    "one_year": {"level": 0.95, "years": 4000, "estimation_error": False},
}


@cache
def whole():
    return Project.from_dict(COMPANY | {"analyses": QUICK})


class Enough(Exception):
    pass


class FirstStage(Task):
    """A page that fills in by stages has read the whole company by its first, or Overview once it has solved."""

    def partial(self, build, *, now=False):
        if now and getattr(build(), "survival", 0) is not None:
            raise Enough(build())


def leaves(section, key=""):
    for name, value in section:
        own = keys.join(key, name)
        if isinstance(value, Section) and own != "claims.size" and own != "reserve.triangle":
            yield from leaves(value, own)
        else:
            yield own


def test_every_key_of_the_company_is_tried():
    assert set(LINE_KEYS) - {"data"} <= set(COMPANY_KEYS)
    alike = (
        "premium.loading",
        "market.per",
        "reserve.triangle",
        "reinsurance.stop_loss.limit",
        "reinsurance.stop_loss.loading",
    )
    company = [key for key in leaves(whole().edited({"data": Data()})) if key.split(".")[0] in COMPANY_KEYS]
    # The regulator's rules and the plan go as wholes: a page uses all of each or none.
    tried = [*CHANGES, *SHEET_CHANGES, *OF_THE_RATIO, "regulator", "plan"]
    assert [key for key in company if key not in alike and not any(keys.overlap(each, key) for each in tried)] == []


def result(project, name):
    try:
        return analysis.first_result(project, name, FirstStage())
    except Enough as enough:
        return enough.args[0]


def seen(project, name):
    found = result(project, name)
    answer = analysis.present(project, name, found)
    marks = [each.value for chart in answer.charts for each in chart.layers if isinstance(each, Rule)]
    return json.dumps(analysis.as_json(found)), answer.figures, answer.sentence, marks


@pytest.mark.parametrize("name", [name for name in catalogue.ANALYSES if name not in ("fit", "reserves")])
def test_a_change_of_the_perils_or_the_sheet_changes_the_result_or_is_named_as_left_out(name):
    """The two pages that study a file are not about the company's capital."""
    plain = {"reinsurance": {"ceded_share": 0.1}, "data": Data(), "reserve": {"amount": 25, "variation": 0.15}}
    project = whole().edited(plain | {"perils": [PERIL], "balance_sheet": SHEET})
    before, named = seen(project, name), left_out(project.edited(SHEET_CHANGES), name)
    used = {key: value for key, value in SHEET_CHANGES.items() if not any(keys.within(key, part) for part in named)}
    assert [key for key, value in used.items() if seen(project.edited({key: value}), name) == before] == []
    if name in ("strategy", "dividends", "stress"):
        assert all(seen(project.edited({key: value}), name) != before for key, value in OF_THE_RATIO.items())


@pytest.mark.parametrize("name", catalogue.ANALYSES)
def test_a_change_of_the_company_changes_the_result_or_is_named_as_left_out(name):
    # A stop loss above a layer with yearly terms is priced by simulation, which is slow, so each has its own company.
    of_stop_loss = {key: value for key, value in CHANGES.items() if "stop_loss" in key}
    for without, changes in (("layers", of_stop_loss), ("stop_loss", dict(CHANGES.items() - of_stop_loss.items()))):
        project = whole().edited({f"reinsurance.{without}": Reinsurance.model_fields[without].default})
        before, named = seen(project, name), analysis.published(project, name, result(project, name))["left_out"]
        if "ruin_counts_reserves" not in felt_keys(project.get(f"analyses.{name}")):
            named.append("ruin_counts_reserves")
        used = {key: value for key, value in changes.items() if not any(keys.within(key, part) for part in named)}
        idle = {key for key, value in used.items() if seen(project.edited({key: value}), name) == before}
        assert idle <= set(SHOWN_BUT_IDLE.get(name, ()))
        assert seen(project.edited({key: value for key, value in changes.items() if key not in used}), name) == before
