"""Small files that the self-test reads: the balance sheet's, and projects as earlier versions wrote them."""

import math

HOLDINGS = """Name,Type,Rating,Duration,Market value
Treasury 2031,Government bond,AAA,4.5,600
Utility 2029,Corporate bond,A,3,250
Index shares,Listed equities,,,150
"""
CURVE = "Term (years),Spot rate\n1,2.5%\n2,2.75%\n5,3%\n10,3.25%\n"
EVENTS = "EventId,Rate,Mean\n1,0.1,200\n2,0.02,1500\n3,0.004,10000\n"

_CLAIMS = {"rate": 1, "size": {"law": "exponential", "mean": 1}}
_LINE = {"claims": _CLAIMS, "premium": {"loading": 0.25}}
_RESERVE = {"reserve": {"amount": 30, "variation": 0.2}}
OLD_PROJECTS = {
    1: {"format": 1, "capital": 10, **_LINE},
    2: {"format": 2, "capital": 10, "lines": [{"name": "Motor", **_LINE, **_RESERVE}, {"name": "Fire", **_LINE}]},
}
OLD_SURVIVAL = 1 - 0.8 * math.exp(-2)
"""Of both, by Cramér's formula: in format 2, reserves did not count towards ruin."""
