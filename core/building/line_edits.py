"""The edits of the table of lines that are more than one value at one key."""

from itertools import count

from core.base.errors import UserError
from core.base.i18n import _
from core.building import by_line, from_data
from core.editing import lines
from core.experience.claims import Claims
from core.experience.severity import Lognormal, Parametric
from core.project.business import Line, Premium
from core.project.model import Project

_SIZE_VARIATION = 2.0


def with_new_line(project: Project) -> Project:
    """Its claims and premium are made up, after the company's, until the user gives her own."""
    line, made_up = by_line.fresh_entry(project, free_name(project))
    known = project.is_complete
    rate = float(f"{project.claim_rate / len(project.lines):.1e}") if known else 100.0
    size = Lognormal.matching(float(f"{project.mean_claim:.1e}") if known else 1000.0, _SIZE_VARIATION)
    changes = {"claims": Claims(rate=rate, size=size), "premium": line.premium or Premium(loading=from_data.LOADING)}
    made_up = list(dict.fromkeys([*made_up, "claims.rate", "claims.size", "premium.loading"]))
    return from_data.with_guesses_renewed(lines.added(project, line.model_copy(update=changes), made_up), capital=False)


def free_name(project: Project) -> str:
    """A name for a new line that no other has."""
    taken = {line.name for line in project.lines}
    names = (_("Line {number}").format(number=number) for number in count(len(project.lines) + 1))
    return next(name for name in names if name not in taken)


def renamed(project: Project, index: int, name: str) -> Project:
    """Scenarios and settings that name the line follow it."""
    old, changes = project.lines[index].name, {f"lines.{index}.name": name}
    for analysis, settings in project.analyses.items():
        if old and getattr(settings, "line", None) == old:
            changes[f"analyses.{analysis}.line"] = name
    return project.edited(changes)


def can_set_mean(line: Line) -> bool:
    """A mean that comes from a file, a threshold or a cap is not one number to type."""
    claims = line.claims
    plain = claims and isinstance(claims.size, Parametric) and not (claims.size.above or claims.largest)
    return bool(plain) and line.data.claims is None


def with_mean_claim(project: Project, index: int, mean: float) -> Project:
    """The law keeps its kind and its spread."""
    size = project.lines[index].required_claims().size
    assert isinstance(size, Parametric)
    try:
        matching = size.matching(mean, min(max(size.distribution.variation, 0.05), 20.0))
    except (ValueError, ArithmeticError) as error:
        raise UserError(_("This choice does not suit the present values.")) from error
    return project.edited({project.line_key(index, "claims.size"): matching})
