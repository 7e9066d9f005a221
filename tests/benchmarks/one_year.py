"""One year and Reinsurance, beside `aggregate` and `gemact`.

The peers are never installed with the program. SOLVENCY_PEERS names the Python of an environment that has them.
"""

import os
import subprocess
import sys
from dataclasses import replace

from core import examples
from core.analyses import analysis
from core.base.task import Task
from core.company.book import Book
from core.engines.year.capital import required_capital, year_of
from core.project.model import Project
from tests.benchmarks.harness import Measurement, Timing, peak_megabytes, runs, seconds_of, timed, timed_steps

EXACT = 5853.06012
LOGNORMAL = Project.from_dict(
    {
        "claims": {"rate": 100, "size": {"law": "lognormal", "mu": 0, "sigma": 2}},
        "premium": {"loading": 0.2},
        "analyses": {"one_year": {"level": 0.999}},
    }
)

TURNS, RUNS_A_TURN = runs(10), runs(50)

# Each peer is tuned here: of the lattices from which on it keeps five digits, it gets the fastest. Then it answers each
# line of its input with the seconds of a turn.
_TUNING = f"""
import sys, time, warnings, numpy as np
warnings.simplefilter("ignore")
def run(power, width):
    started = time.perf_counter()
    try:
        value = quantile(power, width / 2**power)
    except ValueError:
        value = np.inf
    return time.perf_counter() - started, abs(value / {EXACT} - 1)
fitting = []
for width in (2.0**13, 2.0**14, 2.0**15):
    for power in range(10, 19):
        if all(run(each, width)[1] < 1e-5 * 5 / 5.853 for each in (power, power + 1)):
            fitting.append((power, width))
            break
best = min(fitting, key=lambda lattice: np.median([run(*lattice)[0] for _ in range({runs(15)})]))
for _line in sys.stdin:
    print(*[run(*best)[0] for _ in range({RUNS_A_TURN})], flush=True)
"""
PEERS = {
    "aggregate": """
from aggregate import Aggregate
def quantile(power, step):
    book = Aggregate("A", exp_en=100, sev_name="lognorm", sev_a=2, sev_scale=1, freq_name="poisson")
    book.update(log2=power, bs=step, padding=1, normalize=False)
    return np.interp(0.999, np.cumsum(book.agg_density), book.xs + step / 2)
""",
    "gemact": """
import gemact, twiggy
twiggy.emitters.clear()
def quantile(power, step):
    model = gemact.LossModel(
        frequency=gemact.Frequency(dist="poisson", par={"mu": 100}),
        severity=gemact.Severity(dist="lognormal", par={"shape": 2, "scale": 1}),
        aggr_loss_dist_method="fft", sev_discr_method="localmoments", tilt=True, tilt_value=20 / 2**power,
        n_aggr_dist_nodes=2**power, n_sev_discr_nodes=2**power, sev_discr_step=step,
    )
    found = model.dist[0]
    return np.interp(0.999, found.cumprobs, found.nodes + step / 2)
""",
}


def page(project):
    return analysis.present(project, "one_year", analysis.first_result(project, "one_year", Task()))


def steps(project, key):
    return 1000 * timed_steps(lambda at: page(project.edited({key: project.get(key) * (1.01 + at / 100)})))


def beside(name, code):
    """As many runs each, in turns, so that a slow spell of the machine falls on both."""
    python, pipe, ours, theirs = os.environ.get("SOLVENCY_PEERS", sys.executable), subprocess.PIPE, [], []
    if subprocess.run([python, "-c", f"import importlib.util as u; exit(not u.find_spec({name!r}))"]).returncode:
        yield Measurement(name, None, "not installed")
        return
    with subprocess.Popen([python, "-c", code + _TUNING], stdin=pipe, stdout=pipe, text=True) as peer:
        for _ in range(TURNS):
            print(file=peer.stdin, flush=True)
            theirs += map(float, peer.stdout.readline().split())
            ours += [seconds_of(lambda: required_capital(LOGNORMAL)) for _ in range(RUNS_A_TURN)]
    assert len(ours) == len(theirs), f"{name} failed"
    yield Measurement(f"{name}, five digits, on its best lattice", 1000 * Timing(theirs), "ms")
    yield Measurement("  our speed over its", Timing(theirs) / Timing(ours), "times", at_least=5)


def measure():
    ours = timed(lambda: required_capital(LOGNORMAL), 200)
    yield Measurement("Poisson 100 × lognormal (0, 2), nothing cached", 1000 * ours, "ms", at_most=5)
    error = abs(year_of(LOGNORMAL).loss.var(0.999) / EXACT - 1)
    yield Measurement("  its relative error", error, "", at_most=1e-5)
    for name, code in PEERS.items():
        yield from beside(name, code)
    example = examples.build("three-lines")
    bare = example.edited({"analyses.one_year.estimation_error": False})
    whole = timed(lambda: replace(year_of(bare), whole=True).required_capital, 20)
    yield Measurement("Three lines with layers and reserves: the distribution and the capital", 1000 * whole, "ms", 30)
    yield Measurement("  the whole page, nothing cached", 1000 * timed(lambda: page(bare), 10), "ms")
    yield Measurement("  a slider step of a claim rate", steps(bare, "lines.0.claims.rate"), "ms", 30)
    yield Measurement("  a slider step of a premium", steps(bare, "lines.0.premium.rate"), "ms", 30)
    yield Measurement("The page with parameter uncertainty", timed(lambda: page(example), 3), "s", 0.5)
    yield Measurement("  a slider step of a claim rate", steps(example, "lines.0.claims.rate"), "ms", 30)
    terms = example.edited({"lines.1.reinsurance.layers.0.reinstatements": 1})
    assert Book.of(terms).has_yearly_terms and all(line.data.claims for line in terms.lines)
    yield Measurement("The page with yearly terms and claims files", timed(lambda: page(terms)), "s", 0.3)
    yield Measurement("  with its ranges", timed(lambda: analysis.answer(terms, "one_year"), 3), "s")
    count = len(analysis.run(example, "reinsurance").frontier)
    seconds = timed(lambda: analysis.run(example, "reinsurance"), 3)
    yield Measurement(f"Reinsurance, {count} programmes, with parameter uncertainty", seconds, "s", 1.5)
    code = "from core import examples\nfrom core.analyses import analysis\n"
    code += "for name in ('one_year', 'reinsurance'): analysis.answer(examples.build('three-lines'), name)\n"
    yield Measurement("Peak memory of both pages", peak_megabytes(code), "MB", at_most=500)
