import numpy as np
import pytest

from core.building import by_line, setup
from core.data.choices import Choices, Filter
from core.data.series.reader import read
from core.experience.fitting.laws import Options
from core.experience.fitting.registers import claims_with_law
from core.project import storage


class Office:
    """Writes made-up exports: amounts in thousands, two columns of them, and rows that head office leaves out."""

    def __init__(self, folder):
        self.folder = folder

    def claims(self, name, seed, size=1.0, lines=("MTPL", "Fire"), separator=","):
        random, rows = np.random.default_rng(seed), [("date", "line", "status", "claimed", "paid")]
        for day in np.datetime64("2022-01-01") + np.sort([0, 729, *random.integers(0, 730, 298)]):
            paid = size * random.lognormal(1, 0.8)
            status = "void" if random.random() < 0.1 else "closed"
            rows.append((str(day), random.choice(lines), status, f"{3 * paid:.2f}", f"{paid:.2f}"))
        return self.write(name, rows, separator)

    def premiums(self, name, size=1.0):
        months = np.arange("2022-01", "2024-01", dtype="datetime64[M]")
        rows = [(str(month), line, f"{size * 40_000:.0f}") for month in months for line in ("MTPL", "Fire")]
        return self.write(name, [("month", "line", "premium"), *rows])

    def write(self, name, rows, separator=","):
        (self.folder / name).write_text("\n".join(map(separator.join, rows)))
        return self.folder / name

    def project(self, claims, premiums):
        """As head office's analyst builds it by hand."""
        choices = Choices(value_column="paid", scale=1000, filters=(Filter("status", ("closed",)),), line_column="line")
        project = setup.new_company(read(claims, "claims", choices))
        project = by_line.with_premium_file(project, read(premiums, "premiums", Choices(line_column="line")))
        motor, fire = (f"lines.{[line.name for line in project.lines].index(name)}" for name in ("MTPL", "Fire"))
        project = project.edited({f"{motor}.name": "Motor", f"{fire}.data.claims.history.inflation": 0.07})
        law = claims_with_law(project.get(f"{fire}.data.claims"), "lognormal", "year", Options())
        layers = [{"attachment": 1e4, "limit": 4e4}]
        changes = {f"{fire}.claims.size": law.size, f"{fire}.claims.largest": 9e4, f"{fire}.claims.variation": 0.11}
        changes |= {f"{fire}.reinsurance": {"layers": layers, "loading": 0.4}, f"{motor}.reinsurance.loading": 0.5}
        changes["report"] = {"company": "Head office", "author": "Signed", "analyses": ["one_year"], "appendix": True}
        return project.edited(changes | {"target": 0.99, "capital": 7e5, "analyses.one_year.level": 0.99})


@pytest.fixture
def office(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    office = Office(tmp_path)
    office.head = office.project(office.claims("claims 2023Q4.csv", 1), office.premiums("premiums 2023Q4.csv"))
    storage.save(office.head, tmp_path / "head.solvency")
    return office
