import argparse
from pathlib import Path

from core import examples
from core.project import storage


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("name", metavar="NAME", help=", ".join(examples.NAMES))
    parser.add_argument("-o", "--output", metavar="PROJECT", type=Path, required=True)


def execute(arguments: argparse.Namespace) -> None:
    storage.save(examples.build(arguments.name), arguments.output)
