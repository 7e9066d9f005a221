import argparse
import datetime
from pathlib import Path

from core.base import formatting
from core.base.errors import UserError
from core.base.i18n import _
from core.cli import triangles
from core.cli.inspect import describe
from core.cli.reading_options import add_reading_options, given_options, read_file
from core.project import storage
from core.project.from_data import Which, new_project, with_period
from core.project.model import Project
from core.project.observation import observe

_PREFIXES: dict[Which, str] = {"claims": "", "premiums": "premiums_"}
_PERIOD_OPTIONS = ("start", "end", "years")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--claims", metavar="FILE", type=Path)
    parser.add_argument("--premiums", metavar="FILE", type=Path)
    parser.add_argument("--triangle", metavar="FILE", type=Path, help="a triangle, or payments to build one from")
    parser.add_argument("-o", "--output", metavar="PROJECT", type=Path, required=True)
    for which, prefix in _PREFIXES.items():
        add_reading_options(parser, f"how the {which} file is read", prefix, f"{which}_")
        period = parser.add_argument_group(f"the observation period of the {which}")
        flag = "--" + prefix.replace("_", "-")
        period.add_argument(f"{flag}start", metavar="YYYY-MM-DD", type=day, help="its first day")
        period.add_argument(f"{flag}end", metavar="YYYY-MM-DD", type=day, help="its last day")
        period.add_argument(f"{flag}years", metavar="N", type=float, help="its length, for a file without dates")
    triangles.add_triangle_options(parser, triangles.PREFIX)


def day(text: str) -> datetime.date:
    return datetime.date.fromisoformat(text)


def execute(arguments: argparse.Namespace) -> None:
    _check_files(arguments)
    if not arguments.claims:
        project, about_reserves = triangles.with_reserves(Project(), arguments)
        storage.save(project, arguments.output)
        print("\n".join(about_reserves))
        return
    readings = {
        which: read_file(path, which, arguments, prefix)[0]
        for which, prefix in _PREFIXES.items()
        if (path := getattr(arguments, which))
    }
    project = new_project(readings["claims"], readings.get("premiums"))
    for which, reading in readings.items():
        start, end, years = (getattr(arguments, _PREFIXES[which] + name) for name in _PERIOD_OPTIONS)
        if reading.dates is None and (start or end):
            raise UserError(_("“{name}” has no dates, so give its period in years.").format(name=reading.source))
        if reading.dates is not None and years is not None:
            raise UserError(
                _("“{name}” has dates, so give the start and end of its period.").format(name=reading.source)
            )
        if start or end or years is not None:
            project = with_period(project, which, start, end, years)
    project, about_reserves = triangles.with_reserves(project, arguments)
    storage.save(project, arguments.output)
    for which, reading in readings.items():
        print("\n".join([*describe(reading, which), "  " + _period(project, which)]))
    print("\n".join([_estimates(project), *about_reserves]))


def _check_files(arguments: argparse.Namespace) -> None:
    if not arguments.claims and (arguments.premiums or not arguments.triangle):
        raise UserError(_("Give a file with --claims, or only a triangle with --triangle."))
    if not arguments.triangle:
        triangles.refuse_options(arguments, "--triangle")
    for name in _PERIOD_OPTIONS if not arguments.claims else ():
        if getattr(arguments, name) is not None:
            raise UserError(_("{option} does not apply to a triangle.").format(option=f"--{name}"))
    if not arguments.premiums:
        stray = given_options(arguments, "premiums_")
        stray += [f"--premiums-{name}" for name in _PERIOD_OPTIONS if getattr(arguments, f"premiums_{name}")]
        if stray:
            raise UserError(_("{option} needs a file given with --premiums.").format(option=stray[0]))
    for path in filter(None, (arguments.claims, arguments.premiums, arguments.triangle)):
        if path.exists() and arguments.output.exists() and path.samefile(arguments.output):
            raise UserError(_("The project would overwrite the data file “{name}”.").format(name=path.name))


def _period(project: Project, which: Which) -> str:
    seen = observe(getattr(project.data, which))
    if seen.start and seen.end:
        message = _("The observation period is from {start} to {end}.")
        return message.format(start=formatting.date(seen.start), end=formatting.date(seen.end))
    if f"data.{which}.years" in project.placeholders:
        message = _("The observation period is assumed to be one year. Correct it with {option}.")
        return message.format(option=f"--{_PREFIXES[which]}years".replace("_", "-"))
    return _("The observation period, in years, is {years}.").format(years=formatting.number(seen.length("year")))


def _estimates(project: Project) -> str:
    claims = project.required_claims()
    message = (
        _("Claims a year: {rate}; mean claim: {mean}. With no premium file, the loading of {loading} is an assumption.")
        if "premium.loading" in project.placeholders
        else _("Claims a year: {rate}; mean claim: {mean}; loading: {loading}.")
    )
    estimates = message.format(
        rate=formatting.number(claims.rate),
        mean=formatting.money(claims.size.distribution.mean),
        loading=formatting.percent(round(project.loading, 3)),
    )
    assumed = _("The capital of {capital}, the market's returns and the reinsurer's loading are assumptions.")
    return f"{estimates}\n{assumed.format(capital=formatting.money(project.capital))}"
