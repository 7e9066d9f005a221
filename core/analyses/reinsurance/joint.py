"""The search over all lines and perils together.

Each place's candidates are tried one at a time around a centre, which is at first the current programme. Taking their
effects to add up gives the best combinations under each limit: the one-year capital, the ratio and survival. The most
promising is worked out whole, and by what it misses the sums corrects the next guess. The best becomes the new centre.
"""

import math
from collections.abc import Callable, Sequence

import numpy as np

from core.analyses.reinsurance.candidates import candidates
from core.analyses.reinsurance.frontier import rough_figures, simulation_gap
from core.analyses.reinsurance.limits import Limits
from core.analyses.reinsurance.places import covers_of, stripped, treaties_of, under
from core.analyses.reinsurance.programmes import ProgrammeResult
from core.analyses.reinsurance.settings import Settings
from core.base.arrays import Floats
from core.base.pool import map_chunks
from core.base.task import Task
from core.company.treaties import Cover
from core.engines.year import year_of
from core.project.model import Project
from core.project.treaties import Reinsurance

Whole = tuple[Reinsurance, ...]
"""The treaties at every place."""
Lack = Callable[[Whole], float]
"""By how much a programme misses a limit."""

_MOST_ROUNDS, _MOST_GUESSES, _MOST_COMBINATIONS = 3, 8, 400
_RETENTIONS_TRIED = 7
_ENDLESS = 1e100


class JointSearch:
    def __init__(self, project: Project, current: ProgrammeResult, limits: Limits, task: Task) -> None:
        self._project, self._year, self._limits, self._task = project, current.year, limits, task
        self._present = tuple(treaties_of(project))
        self._cost = project.settings(Settings).cost_of_capital
        self._doubt = current.doubt(self._cost)
        self._known: dict[Whole, tuple[float, float]] = {}
        self._gaps = [self._gap(place) if _has_yearly_terms(each) else 0.0 for place, each in enumerate(self._present)]
        self._menus = [self._explored(place) for place in range(len(self._present))]

    def programmes(self, floor: float | None) -> list[dict[int, Reinsurance]]:
        """Those found to be safe, the best first."""
        limits = self._limits
        lacks: list[Lack] = [lambda whole: self._figures(whole)[1] - min(limits.held, _ENDLESS / 2)]
        if floor is not None:
            lacks.append(lambda whole: floor - min(limits.ratio(self._changes(whole)), 10 * abs(floor) + 10))
        lacks.append(lambda whole: min(limits.survival_lack(self._changes(whole)), _ENDLESS))
        centre, safe, effects = self._present, set[Whole](), dict[Lack, list[Floats]]()
        for _round in range(_MOST_ROUNDS):
            safe |= self._guessed(centre, lacks, effects)
            if (best := max(safe, key=self._merit, default=centre)) == centre:
                break
            centre = best
        return [self._changes(each) for each in sorted(safe, key=self._merit, reverse=True)]

    def _guessed(self, centre: Whole, lacks: Sequence[Lack], effects: dict[Lack, list[Floats]]) -> set[Whole]:
        """A limit's effects are dear, so they are worked out once, and only when it has stopped a guess."""
        self._work_out([_with(centre, place, each) for place, menu in enumerate(self._menus) for each in menu])
        merits, safe, tried = self._effects(centre, self._merit), set[Whole](), set[Whole]()
        anchor = centre
        for _guess in range(_MOST_GUESSES):
            picks = _combinations(merits, list(effects.values()))
            at_anchor = np.array([[menu.index(each) for menu, each in zip(self._menus, anchor, strict=True)]])
            missed = np.zeros(len(picks))
            for lack, own in effects.items():
                expected = _sums(own, picks) - _sums(own, at_anchor) + lack(anchor)
                missed += np.maximum(expected, 0.0) / (np.ptp(expected) or 1.0)
            # Where none is expected to be safe, the nearest may yet be: the effects add up only roughly.
            order = np.lexsort((-_sums(merits, picks), missed))
            guesses = (tuple(menu[at] for menu, at in zip(self._menus, picks[row], strict=True)) for row in order)
            anchor = next((each for each in guesses if each in safe or each not in tried), anchor)
            if anchor in tried:
                break
            tried.add(anchor)
            if (failed := next((lack for lack in lacks if lack(anchor) > 0), None)) is None:
                safe.add(anchor)
            elif failed not in effects:
                # An endless lack at the centre would hide every effect.
                around = centre if failed(centre) < _ENDLESS / 4 else self._most_covered()
                effects[failed] = self._effects(around, failed)
                anchor = anchor if failed(anchor) < _ENDLESS / 4 else around
        return safe

    def _most_covered(self) -> Whole:
        return tuple(menu[-1] for menu in self._menus)

    def _effects(self, centre: Whole, of: Lack) -> list[Floats]:
        """By place and by its menu."""
        return [
            np.array([of(_with(centre, place, each)) for each in menu]) - of(centre)
            for place, menu in enumerate(self._menus)
        ]

    def _explored(self, place: int) -> list[Reinsurance]:
        """The present treaties, and by falling capital those that no other beats on both profit and capital.

        It goes along the retentions, then the best one's limits, and then the quota shares.
        """
        every, found = candidates(self._project, place, self._year), dict[Reinsurance, tuple[float, float]]()

        def best_of(options: Sequence[Reinsurance]) -> Reinsurance | None:
            wholes = {each: _with(self._present, place, each) for each in options}
            self._work_out(list(wholes.values()))
            found.update({each: self._figures(whole) for each, whole in wholes.items()})
            return max(options, key=lambda each: self._merit(wholes[each]), default=None)

        by_retention: dict[float, list[Reinsurance]] = {}
        for each in sorted((each for each in every if each.tower and not each.ceded_share), key=_ends):
            by_retention.setdefault(_ends(each)[0], []).append(each)
        rows = list(by_retention.values())
        thinned = sorted(set(np.linspace(0, len(rows) - 1, min(len(rows), _RETENTIONS_TRIED)).round().astype(int)))
        if best := best_of([_widest(rows[at]) for at in thinned]):
            best = best_of(by_retention[_ends(best)[0]])
        best_of([each for each in every if not each.tower or (best and each.tower == best.tower)])
        # A quota share with a working layer does more for the formula than for the year, and may reach the target.
        working = _widest(rows[len(rows) // 2]).tower if rows and self._project.ratio_target is not None else None
        best_of(shares := [each for each in every if each.ceded_share and each.tower == working])
        menu, most = list[Reinsurance](), -math.inf
        for each in sorted(found, key=lambda each: (found[each][1], -found[each][0])):
            if found[each][0] > most:
                menu, most = [each, *menu], found[each][0]
        return list(dict.fromkeys([self._present[place], *shares, *menu]))

    def _changes(self, whole: Whole) -> dict[int, Reinsurance]:
        return {place: each for place, each in enumerate(whole) if each != self._present[place]}

    def _merit(self, whole: Whole) -> float:
        """The profit after the cost of capital. Each change must earn more than the doubt, and a cover a little."""
        (profit, capital), changes = self._figures(whole), self._changes(whole).values()
        covers = sum(bool(each.ceded_share) + len(each.tower) for each in changes)
        return profit - self._cost * capital - self._doubt * (len(changes) + covers / 4)

    def _figures(self, whole: Whole) -> tuple[float, float]:
        if whole not in self._known:
            shift = sum(gap for gap, each in zip(self._gaps, whole, strict=True) if gap and _has_yearly_terms(each))
            found = rough_figures(self._year, self._project, self._changes(whole), shift) or (-_ENDLESS, _ENDLESS)
            self._known[whole] = found[0], min(found[1], _ENDLESS)
        return self._known[whole]

    def _work_out(self, wholes: Sequence[Whole]) -> None:
        list(map_chunks(self._figures, [each for each in dict.fromkeys(wholes) if each not in self._known], self._task))

    def _gap(self, place: int) -> float:
        """What that place's yearly terms do to a bad year, beyond their average."""
        bare = under(self._project, {place: stripped(self._present[place])})
        return simulation_gap(self._year) - simulation_gap(year_of(self._project, bare, self._task.silent()))


def _has_yearly_terms(treaties: Reinsurance) -> bool:
    return bool(treaties.stop_loss) or any(Cover.of(each).has_yearly_terms for each in covers_of(treaties))


def _ends(treaties: Reinsurance) -> tuple[float, float]:
    return treaties.tower[0].attachment, treaties.tower[0].top


def _widest(of_one_retention: Sequence[Reinsurance]) -> Reinsurance:
    """But one, as the last is unlimited or nearly so."""
    return of_one_retention[max(len(of_one_retention) - 2, 0)]


def _with(whole: Whole, place: int, treaties: Reinsurance) -> Whole:
    return (*whole[:place], treaties, *whole[place + 1 :])


def _sums(effects: Sequence[Floats], picks: np.ndarray) -> Floats:
    return np.sum([own[column] for own, column in zip(effects, picks.T, strict=False)], axis=0)


def _combinations(merits: Sequence[Floats], lacks: Sequence[Sequence[Floats]]) -> np.ndarray:
    """Rows of places in the menus: the best one, and those that no other beats on both merit and one of the lacks."""
    picks = np.zeros((1, 0), dtype=np.intp)
    for size in map(len, merits):
        picks = np.column_stack([np.repeat(picks, size, axis=0), np.tile(np.arange(size), len(picks))])
        picks = picks[np.argsort(-_sums(merits, picks), kind="stable")]
        kept = np.arange(len(picks)) == 0
        for own in lacks:
            kept[1:] |= np.diff(np.minimum.accumulate(_sums(own, picks))) < 0
        rows = np.flatnonzero(kept)
        picks = picks[rows[np.linspace(0, len(rows) - 1, min(len(rows), _MOST_COMBINATIONS)).round().astype(int)]]
    return picks
