"""One year and Reinsurance, beside `aggregate` and `gemact`.

The peers are never installed with the program. SOLVENCY_PEERS names the Python of an environment that has them.
"""

import os
import subprocess
import sys
import time
from dataclasses import replace

import numpy as np

from core import examples
from core.analyses import analysis
from core.base.task import Task
from core.engines.aggregate import choice, loss, severities
from core.engines.pricing import recoveries
from core.engines.year import outcomes
from core.engines.year.capital import required_capital, year_of
from core.laws import predictive
from core.project.model import Project
from tests.benchmarks.harness import Measurement, best_seconds, peak_megabytes

EXACT = 5853.06012
LOGNORMAL = Project.from_dict(
    {
        "claims": {"rate": 100, "size": {"law": "lognormal", "mu": 0, "sigma": 2}},
        "premium": {"loading": 0.2},
        "analyses": {"one_year": {"level": 0.999}},
    }
)

# Each peer is tuned here: of the lattices from which on it keeps five digits, it gets the fastest.
_TUNING = f"""
import time, warnings, numpy as np
warnings.simplefilter("ignore")
def run(power, width):
    started = time.perf_counter()
    try:
        value = quantile(power, width / 2**power)
    except ValueError:
        value = np.inf
    return time.perf_counter() - started, abs(value / {EXACT} - 1)
best = []
for width in (2.0**13, 2.0**14, 2.0**15):
    for power in range(10, 19):
        if all(run(each, width)[1] < 1e-5 * 5 / 5.853 for each in (power, power + 1)):
            best.append(min(run(power, width)[0] for _ in range(100)))
            break
print(min(best))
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


def forget():
    for kept in (choice._DISTRIBUTIONS, loss._TRANSFORMS, outcomes._SIMULATIONS):
        kept.clear()
    for cached in (
        choice._checked,
        severities.outline,
        severities._top,
        recoveries.layer_recovery,
        predictive.tail_posterior,
    ):
        cached.cache_clear()


def page(project):
    return analysis.present(project, "one_year", analysis.first_result(project, "one_year", Task()))


def steps(project, key):
    values = iter(project.get(key) * np.linspace(1.01, 1.2, 21))
    return 1000 * best_seconds(lambda: page(project.edited({key: next(values)})), 20)


def peers(ours):
    times = []
    for name, code in PEERS.items():
        python = os.environ.get("SOLVENCY_PEERS", sys.executable)
        done = subprocess.run([python, "-c", code + _TUNING], capture_output=True, text=True)
        if "ModuleNotFoundError" in done.stderr:
            yield Measurement(name, None, "not installed")
            continue
        done.check_returncode()
        times.append(float(done.stdout.split()[-1]))
        yield Measurement(f"{name}, five digits, on its best lattice", 1000 * times[-1], "ms")
    if times:
        yield Measurement("  our speed over the faster one's", min(times) / ours, "times", at_least=5)


def measure():
    # Seconds of runs on each side, or one slow spell of the machine would decide the ratio.
    ours = best_seconds(lambda: required_capital(LOGNORMAL), 2000, forget)
    yield Measurement("Poisson 100 × lognormal (0, 2), nothing cached", 1000 * ours, "ms", at_most=5)
    error = abs(year_of(LOGNORMAL).loss.var(0.999) / EXACT - 1)
    yield Measurement("  its relative error", error, "", at_most=1e-5)
    yield from peers(ours)
    example = examples.build("three-lines")
    bare = example.edited({"analyses.one_year.estimation_error": False})
    whole = best_seconds(lambda: replace(year_of(bare), whole=True).required_capital, 20, forget)
    yield Measurement("Three lines with layers and reserves: the distribution and the capital", 1000 * whole, "ms", 30)
    yield Measurement("  the whole page, nothing cached", 1000 * best_seconds(lambda: page(bare), 10, forget), "ms")
    yield Measurement("  a slider step of a claim rate", steps(bare, "lines.0.claims.rate"), "ms", 30)
    yield Measurement("  a slider step of a premium", steps(bare, "lines.0.premium.rate"), "ms", 30)
    yield Measurement("The page with parameter uncertainty", best_seconds(lambda: page(example), 3, forget), "s", 0.5)
    yield Measurement("  a slider step of a claim rate", steps(example, "lines.0.claims.rate"), "ms", 30)
    forget()
    started = time.perf_counter()
    count = len(analysis.run(example, "reinsurance").frontier)
    yield Measurement(
        f"Reinsurance, {count} programmes, with parameter uncertainty", time.perf_counter() - started, "s", 1.5
    )
    code = "from core import examples\nfrom core.analyses import analysis\n"
    code += "for name in ('one_year', 'reinsurance'): analysis.answer(examples.build('three-lines'), name)\n"
    yield Measurement("Peak memory of both pages", peak_megabytes(code), "MB", at_most=500)
