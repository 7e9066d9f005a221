"""Picks the command, and turns a refusal into one line on standard error and exit status 2."""

import argparse
import importlib
import io
import os
import sys
from collections.abc import Sequence
from itertools import pairwise, product
from pathlib import Path
from typing import NoReturn

from core import __version__
from core.base import files, i18n
from core.base.errors import UserError
from core.base.requirements import refuse_unfit_computer

COMMANDS = {
    "new": "build a project from a claims file and, optionally, a premium file",
    "template": "write a project's choices, without its data, as a template",
    "update": "give a template or a project new data files, which are read in the same way",
    "example": "write a bundled example",
    "run": "run one analysis and print its answer",
    "inspect": "say how a data file is read; --kind may also be assets, curve or events, each with its own --help",
    "report": "write a report as .docx, .pdf or .xlsx",
    "compare": "say what changed since an earlier project, and what each change did to the capital",
    "self-test": "run every analysis, reader and export, and check known answers",
}
_BALANCE_KINDS = ("assets", "curve", "events")
_REFUSED, _INTERRUPTED = 2, 130


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise UserError(f"{self.prog}: {message}")


def _parser(words: Sequence[str]) -> argparse.ArgumentParser:
    parser = _Parser(
        prog="solvency-cli", description="Insurance Solvency Analysis without the window.", allow_abbrev=False
    )
    parser.add_argument("--version", action="version", version=__version__)
    commands = parser.add_subparsers(metavar="COMMAND", required=True)
    for name, purpose in COMMANDS.items():
        # No abbreviations: a later option would break a script that relied on one.
        command = commands.add_parser(name, help=purpose, description=purpose, allow_abbrev=False)
        if name in words[:1]:
            module = importlib.import_module(f"core.cli.{_module(name, words)}")
            module.add_arguments(command)
            command.add_argument("--language", choices=i18n.LANGUAGES, help="of the output; the system's by default")
            command.set_defaults(execute=module.execute)
    return parser


def _module(command: str, words: Sequence[str]) -> str:
    """The files of the balance sheet have options of their own."""
    options = [part for word in words for part in word.split("=", 1)]
    if command == "inspect" and any(pair in pairwise(options) for pair in product(["--kind"], _BALANCE_KINDS)):
        return "inspect_balance"
    return command.replace("-", "_")


def main(words: Sequence[str] | None = None) -> int:
    words = sys.argv[1:] if words is None else words
    for stream in (sys.stdout, sys.stderr):
        # A redirected stream on Windows would otherwise be in a code page that lacks most of our symbols.
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    refuse_unfit_computer()
    try:
        arguments = _parser(words).parse_args(words)
        i18n.set_language(arguments.language or i18n.system_language())
        status = arguments.execute(arguments)
        sys.stdout.flush()
    except UserError as error:
        print(" ".join(str(error).splitlines()), file=sys.stderr)
        return _REFUSED
    except KeyboardInterrupt:
        return _INTERRUPTED
    except BrokenPipeError:
        # The reader has seen enough; Python's last flush must not complain.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1
    except Exception as error:
        refusal = files.mishap(error)
        if isinstance(error, OSError) and isinstance(error.filename, str):
            refusal = files.unreadable(Path(error.filename), error)
        if refusal is None:
            raise
        print(refusal, file=sys.stderr)
        return _REFUSED
    return status or 0
