"""python -m build_scripts.test [PYTEST ARGUMENTS]: sets up `.venv` if need be, and runs the tests."""

import sys

from build_scripts import environment

if __name__ == "__main__":
    environment.run(environment.prepare(for_tests=True), "-m", "pytest", *sys.argv[1:])
