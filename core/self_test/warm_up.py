"""python -m core.self_test.warm_up: compiles the kernels of every analysis into the cache, by running each.

The window starts it in idle time and holds the other end of its output, so if the window crashes, the next line that
is printed ends it. No thread may wait on the standard input for that: on Windows, OpenBLAS would hang as it loads.
"""

import contextlib
import importlib
from collections.abc import Iterator

from core import examples, kernels
from core.analyses import analysis
from core.base.errors import UserError
from core.kernels.cache import compiler_details
from core.kernels.fingerprint import fingerprint
from core.project import catalogue
from core.project.model import Project
from core.self_test.known_answers import KNOWN_ANSWERS


def cases() -> Iterator[tuple[str, Project]]:
    for name in catalogue.ANALYSES:
        yield name, examples.build(catalogue.settings_class(name).example)
    for name, known in KNOWN_ANSWERS.items():
        yield name, known.project()
    # Several lines, a large book and yearly terms take kernels that no page's example needs.
    terms = {"lines.1.reinsurance.layers.0.reinstatements": 1, "analyses.simulation": {"paths": 1000, "horizon": 1}}
    company = examples.build("three-lines").edited(terms)
    yield from ((name, company) for name in ("simulation", "one_year"))
    # So does a second year of growth.
    yield "dfa", company.edited({"analyses.dfa": {"paths": 1000, "horizon": 24}})


def run_cases() -> None:
    for name, project in cases():
        print(name, flush=True)
        with contextlib.suppress(UserError):
            analysis.answer(project, name)


def compile_all() -> None:
    """Returns at once if it was done before for these very kernels."""
    for name in catalogue.ANALYSES:
        importlib.import_module(f"core.analyses.{name}.analysis")
    digest = fingerprint(kernels.KERNELS, compiler_details(kernels.KERNELS[0].targetctx.codegen()))
    done = kernels.CACHE / f"complete-{digest[:24]}"
    if done.exists():
        return
    # Without a cache to keep the kernels in, this fails before any work is wasted.
    kernels.CACHE.mkdir(parents=True, exist_ok=True)
    run_cases()
    for earlier in kernels.CACHE.glob("complete-*"):
        earlier.unlink(missing_ok=True)
    done.touch()


if __name__ == "__main__":
    compile_all()
