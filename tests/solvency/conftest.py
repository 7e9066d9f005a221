import pytest

from tests.solvency.insurer import insurer


@pytest.fixture
def company():
    return insurer()
