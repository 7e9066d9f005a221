"""The largest tables of events and of holdings that the manual speaks of: time and memory."""

import tempfile
from pathlib import Path

import numpy as np

from core.data.balance.events import read_events
from core.data.balance.holdings import MOST_HOLDINGS, read_holdings
from tests.benchmarks.harness import Measurement, peak_megabytes, timed

EVENTS = 1_000_000


def write_event_losses(path):
    random = np.random.default_rng(1)
    rates, losses = random.lognormal(-13, 1.5, EVENTS).tolist(), random.lognormal(12, 2, EVENTS).tolist()
    with path.open("w") as file:
        file.write("EventId,Rate,Mean,SDevI,SDevC,Exposure\n")
        for n, (rate, loss) in enumerate(zip(rates, losses, strict=True), 1):
            file.write(f"{n},{rate:.6g},{loss:.2f},{loss / 3:.2f},{loss / 4:.2f},{loss * 40:.2f}\n")


def write_period_losses(path):
    random = np.random.default_rng(1)
    periods, losses = np.sort(random.integers(1, 100_001, EVENTS)).tolist(), random.lognormal(12, 2, EVENTS).tolist()
    with path.open("w") as file:
        file.write("Period,PeriodWeight,EventId,Year,Month,Day,Hour,Minute,SummaryId,SampleId,Loss,ImpactedExposure\n")
        for n, (period, loss) in enumerate(zip(periods, losses, strict=True)):
            when = f"{period},{1 + n % 12},{1 + n % 28},0,0"
            file.write(f"{period},0.000010,{1 + n % 30_000},{when},1,1,{loss:.2f},{loss * 40:.2f}\n")


def write_holdings(path):
    kinds, ratings = ("Corporate bond", "Government bond", "Listed equities"), ("AA", "A-", "Baa2", "")
    rows = (
        f"Security {n},Issuer {n % 900},{kinds[n % 3]},{ratings[n % 4]},{n % 90 / 7:.2f},{1000 + n}\n"
        for n in range(MOST_HOLDINGS)
    )
    path.write_text("Name,Issuer,Type,Rating,Duration,Market value\n" + "".join(rows))


def measure():
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "table.csv")
        for title, write in (
            ("Read a million events with deviations", write_event_losses),
            ("Read a million events of a period loss table", write_period_losses),
        ):
            write(path)

            def work():
                assert len(read_events(path).losses) == EVENTS

            yield Measurement(title, timed(work, repeats=3), "s", at_most=5)
            code = f"import pathlib, core.data.balance.events as e; e.read_events(pathlib.Path({str(path)!r}))"
            yield Measurement(f"{title}: peak memory", peak_megabytes(code), "MB", at_most=500)
        write_holdings(path)
        yield Measurement("Read 100,000 holdings", timed(lambda: read_holdings(path), repeats=3), "s")
