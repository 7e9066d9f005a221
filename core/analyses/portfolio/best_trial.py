"""The paper's search. Each trial is simulated from the first period on paths of its own.

From equal weights it tries the 2ⁿ⁺¹ − 2 directions of zeros and ones at the current step. It moves to the best trial if
that gains more than two standard errors of the difference, and otherwise shortens the step.
"""

import itertools
import math
from collections.abc import Iterator

import numpy as np

from core.analyses.portfolio.kernels import periods_survived
from core.analyses.portfolio.model import Model, Stream
from core.analyses.portfolio.settings import Settings
from core.base.arrays import Floats
from core.base.errors import UserError
from core.base.i18n import _
from core.base.pool import map_chunks
from core.base.task import Task

MOST_ASSETS = 10


def fewest_rounds(settings: Settings) -> int:
    shortenings = math.log(settings.smallest_step / settings.first_step) / math.log(settings.step_factor)
    return min(max(math.floor(shortenings) + 1, 1), settings.rounds)


def check_size(settings: Settings) -> None:
    if len(settings.risky_names) > MOST_ASSETS:
        message = _(
            "Best trial doubles its work with each asset and takes at most {limit}. Choose the gradient search."
        )
        raise UserError(message.format(limit=MOST_ASSETS))


def staged_weights(model: Model, task: Task) -> Iterator[Floats]:
    settings = model.settings
    # The first direction is all zeros: the base itself.
    directions = np.array(list(itertools.product((0.0, 1.0), repeat=len(model.equal_weights)))[:-1])
    chosen: list[Floats] = []
    for stage in range(settings.stages):
        base, step = model.within_limits(model.equal_weights), settings.first_step
        for attempt in range(settings.rounds):
            trials = [model.within_limits(row / row.sum()) for row in base + step * directions]
            survival = [
                _survival(model, np.array([*chosen, trial]), (stage, attempt, place), task)
                for place, trial in enumerate(trials)
            ]
            best = int(np.argmax(survival))
            variance = sum(share * (1 - share) for share in (survival[0], survival[best])) / settings.paths
            if survival[best] - survival[0] > 2 * math.sqrt(variance):
                base = trials[best]
            else:
                step *= settings.step_factor
            task.progress(((stage + min((attempt + 1) / fewest_rounds(settings), 1)) / settings.stages) ** 2)
            if step < settings.smallest_step:
                break
        chosen.append(base)
        yield base


def _survival(model: Model, weights: Floats, trial: tuple[int, int, int], task: Task) -> float:
    length, growth = model.settings.stage_length, model.growth(weights)
    periods, means = length * len(weights), growth.mean(axis=1)

    def survivors(chunk: tuple[int, int]) -> int:
        draws = model.draw(chunk[1], periods, Stream.TRIALS, *trial, chunk[0])
        openings = model.openings(chunk[1], Stream.TRIALS, *trial, chunk[0])
        return int((periods_survived(openings, growth, means, length, draws, np.empty((0, 0))) == periods).sum())

    return sum(map_chunks(survivors, model.chunks(model.settings.paths), task)) / model.settings.paths
