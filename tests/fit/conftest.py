import numpy as np
import pytest

from core.project.model import Project


@pytest.fixture(scope="session")
def company():
    """Builds a project whose claims file holds these amounts and, without dates, covers a year."""

    def build(values, dates=None, **settings):
        values = np.asarray(values, dtype=float)
        positive = values[values > 0]
        return Project.from_dict(
            {
                "claims": {"rate": len(positive), "size": {"law": "empirical", "values": positive}},
                "premium": {"loading": 0.3},
                "data": {"claims": {"values": values, "dates": dates}},
                "analyses": {"fit": settings},
            }
        )

    return build
