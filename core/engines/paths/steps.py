"""Sums paths up by equal steps of time, for models that keep their accounts once a period."""

from core.base.arrays import Floats, Integers
from core.engines.paths.moves import END, FLOW, HIGH, JUMP
from core.kernels import kernel

TOTAL, DEEPEST, WHEN = range(3)
"""A step's loss, the most that it had lost at any moment, and that moment as a share of the step."""


@kernel
def add_up(moves: Floats, starts: Integers, horizon: float, steps: Floats) -> None:
    """Fills `steps`, which is [path, step, TOTAL…] and zero. A move must end with each step."""
    count = steps.shape[1]
    for path in range(len(starts) - 1):
        before = 0.0
        for move in range(starts[path], starts[path + 1]):
            now = moves[move, END] * (count / horizon)
            place = min(int(now * (1 - 1e-12)), count - 1)
            loss = steps[path, place, TOTAL]
            crept, landed = loss + moves[move, HIGH], loss + moves[move, FLOW] + moves[move, JUMP]
            if max(crept, landed) > steps[path, place, DEEPEST]:
                steps[path, place, DEEPEST] = max(crept, landed)
                steps[path, place, WHEN] = max((now if landed >= crept else (before + now) / 2) - place, 0.0)
            steps[path, place, TOTAL], before = landed, now
