"""A made-up insurer with every kind of asset, whose figures were worked out independently."""

from core.project.model import Project

CONTENT = {
    "time_unit": "year",
    "common_variation": 0.05,
    "currency": "EUR",
    "regulator": {"rules": "2027", "symmetric_adjustment": 0.02, "absolute_floor": 4000000.0},
    "lines": [
        {
            "name": "Motor",
            "segment": "motor_liability",
            "claims": {"rate": 9000, "variation": 0.06, "size": {"law": "gamma", "shape": 0.6, "scale": 2500}},
            "premium": {"rate": 21000000.0, "expenses": 0.3, "last_year": 23000000.0, "provision": 3000000.0},
            "reserve": {"amount": 19000000.0, "variation": 0.09, "payments": [0.4, 0.25, 0.15, 0.1, 0.05, 0.05]},
        },
        {
            "name": "Property",
            "segment": "property",
            "claims": {"rate": 120, "variation": 0.15, "size": {"law": "lognormal", "mu": 9.5, "sigma": 1.5}},
            "premium": {"rate": 9000000.0, "expenses": 0.25, "last_year": 8000000.0, "provision": 0.0},
            "reinsurance": {"loading": 0.5, "layers": [{"attachment": 500000.0, "limit": 4500000.0}]},
            "reserve": {"amount": 3000000.0, "ceded": 1000000.0, "variation": 0.1, "payments": [0.7, 0.3]},
        },
        {
            "name": "Liability",
            "segment": "general_liability",
            "claims": {"rate": 35, "size": {"law": "pareto", "shape": 2.6, "scale": 90000.0}},
            "premium": {"rate": 3500000.0, "expenses": 0.3, "provision": 0.0},
            "reinsurance": {"ceded_share": 0.3, "loading": 0.2},
            "reserve": {
                "amount": 7000000.0,
                "ceded": 3000000.0,
                "variation": 0.11,
                "payments": [0.15, 0.2, 0.2, 0.15, 0.1, 0.1, 0.05, 0.05],
            },
        },
    ],
    "balance_sheet": {
        "other_liabilities": 2500000.0,
        "curve": {"years": [1, 2, 5, 10, 20], "rates": [0.02144, 0.02091, 0.02315, 0.02572, 0.02672]},
        "reinsurers": [
            {"name": "First", "rating": "AA", "share": 0.6},
            {"name": "Second", "rating": "BBB", "share": 0.4},
        ],
        "assets": [
            {"name": "State bonds", "kind": "government_bond", "value": 24000000.0, "duration": 4.0},
            {"name": "Bond fund", "kind": "bond", "value": 12000000.0, "duration": 2.0, "rating": "A"},
            {
                "name": "Utility 2033",
                "kind": "bond",
                "value": 3000000.0,
                "duration": 6.5,
                "rating": "BBB",
                "issuer": "Utility",
            },
            {"name": "Utility shares", "kind": "equity", "value": 1000000.0, "issuer": "Utility", "rating": "BBB"},
            {"name": "Loan", "kind": "bond", "value": 1500000.0, "duration": 0.5, "issuer": "Broker"},
            {"name": "Share fund", "kind": "equity", "value": 5000000.0, "yield": 0.07},
            {"name": "Foreign shares", "kind": "other_equity", "value": 1000000.0, "currency": "USD"},
            {"name": "Head office", "kind": "property", "value": 6000000.0, "issuer": "Head office"},
            {"name": "Main bank", "kind": "cash", "value": 4000000.0, "rating": "A"},
            {"name": "Local bank", "kind": "cash", "value": 1000000.0},
            {"name": "Due", "kind": "receivable", "value": 2000000.0},
            {"name": "Late", "kind": "overdue_receivable", "value": 200000.0},
        ],
    },
}
STORM = {
    "name": "Storm",
    "line": "Property",
    "events": {"rates": [0.2, 0.05, 0.02, 0.006, 0.003, 0.001], "losses": [3e5, 1.2e6, 3e6, 8e6, 15e6, 40e6]},
    "layers": [{"attachment": 2e6, "limit": 5e6, "premium": 250_000}],
}
FLOOD = {
    "name": "Flood",
    "line": "Property",
    "return_periods": {"years": [10, 50, 100, 250, 1000], "losses": [2e5, 1.5e6, 2.5e6, 4.5e6, 9e6]},
}


def insurer(**changes):
    return Project.from_dict(CONTENT).edited(changes)
