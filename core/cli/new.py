import argparse
import datetime
from collections.abc import Iterator
from pathlib import Path

from core.base import formatting
from core.base.errors import UserError
from core.base.i18n import _
from core.building import by_line, setup
from core.building.from_data import Which, blank_project, new_project, with_period
from core.cli import balance_files, levels, triangles
from core.cli.inspect import describe
from core.cli.reading_options import add_reading_options, given_options, read_file
from core.data.series.reading import Reading
from core.editing import lines
from core.experience.observation import observe
from core.project import storage
from core.project.model import Project

_PREFIXES: dict[Which, str] = {"claims": "", "premiums": "premiums_"}
_PERIOD_OPTIONS = ("start", "end", "years")
_COMPANY_OPTIONS = (
    "expenses",
    "variation",
    "common_variation",
    "line_column",
    "capital",
    "triangle",
    "assets",
    "events",
)
_AUTO = "auto"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--claims", metavar="FILE", type=Path)
    parser.add_argument("--premiums", metavar="FILE", type=Path)
    parser.add_argument("--triangle", metavar="FILE", type=Path, help="a triangle, or payments to build one from")
    parser.add_argument("-o", "--output", metavar="PROJECT", type=Path, required=True)
    company = parser.add_argument_group("what the files cannot tell; a share is a fraction, such as 0.3")
    company.add_argument("--expenses", metavar="SHARE", type=share, help="of premium, for expenses and commission")
    company.add_argument("--variation", metavar="auto|SHARE", type=variation, help="of each line's claim rate")
    company.add_argument("--common-variation", metavar="SHARE", type=share, help="of all lines together")
    company.add_argument("--capital", metavar="AMOUNT", type=amount, help="the capital held")
    for which, prefix in _PREFIXES.items():
        add_reading_options(parser, f"how the {which} file is read", prefix, f"{which}_")
        period = parser.add_argument_group(f"the observation period of the {which}")
        flag = "--" + prefix.replace("_", "-")
        period.add_argument(f"{flag}start", metavar="YYYY-MM-DD", type=day, help="its first day")
        period.add_argument(f"{flag}end", metavar="YYYY-MM-DD", type=day, help="its last day")
        period.add_argument(f"{flag}years", metavar="N", type=float, help="its length, for a file without dates")
    levels.add_level_options(parser)
    triangles.add_triangle_options(parser, triangles.PREFIX)
    balance_files.add_arguments(parser)


def day(text: str) -> datetime.date:
    return datetime.date.fromisoformat(text)


def amount(text: str) -> float:
    try:
        return formatting.parse_number(text)
    except UserError as error:
        raise argparse.ArgumentTypeError(str(error)) from error


def share(text: str) -> float:
    return float(f"{amount(text) / 100:.15g}") if text.strip().endswith("%") else amount(text)


def variation(text: str) -> float | str:
    return _AUTO if text == _AUTO else share(text)


def execute(arguments: argparse.Namespace) -> None:
    balance_files.settle(arguments)
    _check_files(arguments)
    project, told = _from_claims(arguments) if arguments.claims else (Project(), [])
    project, about_levels = levels.with_levels(project, arguments)
    project, about_reserves = triangles.with_reserves(project, arguments)
    project, about_sheet = balance_files.with_files(project, arguments)
    project = _with_company_options(project, arguments)
    storage.save(project, arguments.output)
    told += [*about_levels, *_estimates(project), *_warnings(project, arguments)] if arguments.claims else []
    print("\n".join([*told, *about_reserves, *about_sheet]))


def _from_claims(arguments: argparse.Namespace) -> tuple[Project, list[str]]:
    """The project, and what there is to say of its files."""
    readings = {
        which: read_file(path, which, arguments, prefix)[0]
        for which, prefix in _PREFIXES.items()
        if (path := getattr(arguments, which))
    }
    periods = {which: _stated_period(arguments, which, reading) for which, reading in readings.items()}
    if readings["claims"].labels is None:
        project = new_project(readings["claims"], readings.get("premiums"))
        for which, period in periods.items():
            if period != by_line.AS_THE_FILE_SUGGESTS:
                project = with_period(project, which, period.start, period.end, period.years)
    else:
        claims = readings["claims"]
        project = by_line.with_claims_file(blank_project(claims.source), claims, periods["claims"])
        if "premiums" in readings:
            readings["premiums"] = by_line.labelled_like(project, arguments.premiums, readings["premiums"], "premiums")
            project = by_line.with_premium_file(project, readings["premiums"], periods["premiums"])
    told = []
    for which, reading in readings.items():
        period = periods[which]
        remarks = [_period(reading, which, period), *by_line.mismatches(project, reading, which, period)]
        told += [*describe(reading, which), *(f"  {remark}" for remark in remarks)]
    return project, told


def _stated_period(arguments: argparse.Namespace, which: Which, reading: Reading) -> by_line.Period:
    period = by_line.Period(*(getattr(arguments, _PREFIXES[which] + name) for name in _PERIOD_OPTIONS))
    if reading.dates is None and (period.start or period.end):
        raise UserError(_("“{name}” has no dates, so give its period in years.").format(name=reading.source))
    if reading.dates is not None and period.years is not None:
        raise UserError(_("“{name}” has dates, so give the start and end of its period.").format(name=reading.source))
    return period


def _with_company_options(project: Project, arguments: argparse.Namespace) -> Project:
    if all(getattr(arguments, name, None) is None for name in _COMPANY_OPTIONS):
        return project.with_released_rules()
    if arguments.expenses is not None:
        project = setup.with_expenses(project, arguments.expenses)
    if arguments.variation == _AUTO:
        project = setup.with_variation(project, arguments.common_variation)
    elif arguments.variation or arguments.common_variation:
        project = setup.with_variation(project, arguments.common_variation or 0.0, arguments.variation or 0.0)
    return project if arguments.capital is None else project.edited({"capital": arguments.capital})


def _check_files(arguments: argparse.Namespace) -> None:
    if not arguments.claims and (arguments.premiums or not arguments.triangle):
        raise UserError(_("Give a file with --claims, or only a triangle with --triangle."))
    if not arguments.triangle:
        triangles.refuse_options(arguments, "--triangle")
    for name in (*_PERIOD_OPTIONS, "expenses", "variation") if not arguments.claims else ():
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


def _period(reading: Reading, which: Which, period: by_line.Period) -> str:
    seen = observe(by_line.whole_register(reading, period))
    if seen.start and seen.end:
        message = _("The observation period is from {start} to {end}.")
        return message.format(start=formatting.date(seen.start), end=formatting.date(seen.end))
    if period.years is None and reading.years is None:
        message = _("The observation period is assumed to be one year. Correct it with {option}.")
        return message.format(option=f"--{_PREFIXES[which]}years".replace("_", "-"))
    return _("The observation period, in years, is {years}.").format(years=formatting.number(seen.length("year")))


def _estimates(project: Project) -> Iterator[str]:
    for line, made_up in lines.entries_of(project):
        if line.claims is None:
            continue
        message = (
            _(
                "Claims a year: {rate}; mean claim: {mean}. "
                "With no premium file, the loading of {loading} is an assumption."
            )
            if "premium.loading" in made_up
            else _("Claims a year: {rate}; mean claim: {mean}; loading: {loading}.")
        )
        estimates = message.format(
            rate=formatting.number(line.claims.rate),
            mean=formatting.money(line.claims.law.mean),
            loading=formatting.percent(round(line.loading, 3)),
        )
        if project.common_variation or line.claims.variation:
            estimates += " " + _("Own variation: {share}.").format(share=formatting.percent(line.claims.variation))
        yield f"{line.name}. {estimates}" if project.has_several_lines else estimates
    if project.is_complete and project.expense_rate:
        yield _("Loss ratio: {loss}; combined ratio: {combined}.").format(
            loss=formatting.percent(project.loss_ratio, 1), combined=formatting.percent(project.combined_ratio, 1)
        )


def _warnings(project: Project, arguments: argparse.Namespace) -> Iterator[str]:
    if "capital" in project.placeholders:
        assumed = _("The capital of {capital}, the market's returns and the reinsurer's loading are assumptions.")
        yield assumed.format(capital=formatting.money(project.capital))
    else:
        yield _("The market's returns and the reinsurer's loading are assumptions.")
    if "common_variation" in project.placeholders:
        yield _("The common variation of {share} is an assumption.").format(
            share=formatting.percent(project.common_variation)
        )
    if any(key.endswith(".premium.rate") for key in project.placeholders):
        yield _("The premium file names no lines, so each is assumed to earn in proportion to its claims.")
    if arguments.expenses is None:
        yield _("Warning: no expenses were taken out of the premium. Give their share with --expenses.")
    if arguments.variation is None and arguments.common_variation is None:
        yield _("All years are taken to be alike. --variation auto estimates how they differ.")
