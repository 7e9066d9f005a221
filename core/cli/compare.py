import argparse
import json
from pathlib import Path

from core.analyses.analysis import as_json, warnings_of
from core.base.task import Task
from core.cli.summary import summary
from core.comparison.presentation import present_change
from core.comparison.steps import compare
from core.project import storage


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("earlier", metavar="EARLIER", type=Path)
    parser.add_argument("project", metavar="PROJECT", type=Path)
    parser.add_argument("--json", action="store_true", help="print the result as one JSON object")


def execute(arguments: argparse.Namespace) -> None:
    earlier, project = storage.load(arguments.earlier), storage.load(arguments.project)
    result = compare(earlier, project, Task())
    answer = present_change(earlier, project, result)
    if arguments.json:
        print(json.dumps(as_json(result) | {"warnings": warnings_of(answer)}, allow_nan=False))
    else:
        print(summary(answer))
