import pytest

from core import examples


@pytest.fixture
def plan():
    """The 2006 example, with the plan's settings changed: plan(horizon=24)."""

    def build(**changes):
        edits = {f"analyses.dfa.{key.replace('__', '.')}": value for key, value in changes.items()}
        return examples.build("dfa-2006").edited(edits)

    return build
