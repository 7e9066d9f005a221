"""The data's error: the year is averaged over the rates and laws that the claims files could as well have shown."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Self

from core.base.cache import BoundedCache
from core.company.book import Book
from core.engines.aggregate.choice import GROUPS
from core.engines.aggregate.loss import AggregateLoss
from core.engines.aggregate.severities import Resampled
from core.engines.estimation.resamples import Evidence
from core.laws.slices import capped
from core.project.company import Company
from core.project.model import Project
from core.project.one_year import YearRules

_TABLES: BoundedCache[Resampled] = BoundedCache(8_000_000, lambda table: table.weights.size)


@dataclass(frozen=True)
class Doubt:
    evidence: tuple[Evidence | None, ...]
    """By line."""
    places: tuple[int, ...]
    """Of the lines in their company, on which their random numbers depend."""
    seed: int
    count: int
    """Of resamples."""

    @classmethod
    def of(cls, project: Project, company: Company, rules: YearRules) -> Self | None:
        """None without a claims file. A scenario has none, so its lines take those of the project's of their names."""
        files = {line.name: line.data for line in project.lines}
        if not (project.has_several_lines or company.has_several_lines):
            files = {company.line.name: project.line.data}
        evidence = tuple(
            Evidence.of(line if line.data.claims else line.model_copy(update={"data": files.get(line.name, line.data)}))
            for line in company.lines
        )
        with_files = sum(each is not None for each in evidence)
        wanted = rules.resamples or (256 if with_files == 1 else 128 if with_files <= 6 else 64)
        count = GROUPS * -(-wanted // GROUPS)
        return cls(evidence, tuple(range(len(evidence))), rules.seed, count) if with_files else None

    def of_line(self, index: int) -> Self | None:
        own = replace(self, evidence=(self.evidence[index],), places=(self.places[index],))
        return own if self.evidence[index] else None

    def growing(self) -> Iterator[Self]:
        """Draws the resamples that are still missing, and gives the doubt that those drawn so far make."""
        pairs = zip(self.evidence, self.places, strict=True)
        missing = [(each, place) for each, place in pairs if each and self._key(each, place) not in _TABLES]
        for count in range(GROUPS, self.count, GROUPS) if missing else ():
            for evidence, place in missing:
                for index in range(count - GROUPS, count):
                    evidence.resample(self.seed, place, index)
            yield replace(self, count=count)

    def total(self, total: AggregateLoss) -> AggregateLoss:
        parts = tuple(
            replace(part, resampled=self._table(evidence, place)) if evidence else part
            for part, evidence, place in zip(total.parts, self.evidence, self.places, strict=True)
        )
        return replace(total, parts=parts)

    def book(self, book: Book, index: int) -> Book:
        lines = list(book.lines)
        for line, (evidence, place) in enumerate(zip(self.evidence, self.places, strict=True)):
            if evidence:
                factor, law = evidence.resample(self.seed, place, index)
                assert law
                lines[line] = replace(lines[line], rate=lines[line].rate * factor, gross=capped(law, evidence.cap))
        return replace(book, lines=tuple(lines))

    def _key(self, evidence: Evidence, place: int) -> tuple[Evidence, int, int, int]:
        return evidence, place, self.seed, self.count

    def _table(self, evidence: Evidence, place: int) -> Resampled:
        def make() -> Resampled:
            factors, laws = zip(*(evidence.resample(self.seed, place, each) for each in range(self.count)), strict=True)
            return Resampled.of(factors, laws, evidence.cap)

        return _TABLES.get(self._key(evidence, place), make)
