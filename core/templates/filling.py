"""Puts a new file into the lines that it feeds, and makes of it what was made of the last."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from core.base import formatting
from core.base.errors import UserError
from core.base.i18n import _
from core.building import by_line, from_data, from_triangles
from core.building.triangle_outcomes import Examined
from core.data.series import wording
from core.data.series.lines import split_by_line
from core.data.series.reading import Reading
from core.data.table import folded
from core.editing import lines
from core.experience.claims import Claims
from core.experience.expected_files import CompanyFile, ExpectedFile, Kind
from core.experience.fitting.laws import Options
from core.experience.fitting.registers import claims_with_law
from core.experience.from_register import claims_of, register_of
from core.experience.observation import observe
from core.experience.registers import Register
from core.experience.severity import LARGEST_DEGREE, MOST_COMPONENTS
from core.experience.triangle import Triangle
from core.experience.variation import own_variation
from core.parameters.declaration import variants
from core.project.following import planned_premium
from core.project.model import Project
from core.templates.company_files import awaited_by
from core.templates.files import Wanted, wanted_by


@dataclass
class Filling:
    """The project so far, and what the user must be told."""

    project: Project
    years: float | None = None
    """That files without dates cover, where the user states it."""
    read: list[str] = field(default_factory=list)
    cautions: list[str] = field(default_factory=list)
    _taken: list[Wanted] = field(default_factory=list)

    def take(self, wanted: Wanted, found: Sequence[Any], source: Path | str) -> None:
        """`found` is what `files.read` gave. Claims come before premiums, and those before triangles."""
        if wanted.kind == "triangle":
            self._take_triangles(wanted, found)
        elif wanted.expected_files:
            self._take_registers(wanted, found)
        else:
            reading = by_line.labelled_like(self.project, source, found[0], "premiums")
            self.project = by_line.with_premium_file(self.project, reading)
            self._describe(wanted, reading)
            self.cautions += by_line.mismatches(self.project, reading, "premiums")
        self._taken.append(wanted)
        self.project = from_data.with_guesses_renewed(self.project)

    def remarks(self) -> list[str]:
        """The cautions, and then what is still missing or still old."""
        taken = {(each.kind, name) for each in self._taken for name in each.expected_files}
        rest = [each for each in wanted_by(self.project) if {(each.kind, name) for name in each.expected_files} - taken]
        texts = {True: _("Still to come: {files}."), False: _("Not replaced: {files}.")}
        files: list[Wanted | CompanyFile] = [*rest, *awaited_by(self.project)]
        listed = {state: "; ".join(each.title for each in files if each.awaited == state) for state in texts}
        closing = [texts[state].format(files=titles) for state, titles in listed.items() if titles]
        entries = lines.entries_of(self.project)
        for key, kind, text in (
            ("premium.loading", "premiums", _("The premium is assumed until you type it or give a file: {names}.")),
            ("reserve.amount", "triangle", _("The reserve is zero until you enter it: {names}.")),
        ):
            if names := [line.title for line, made_up in entries if key in made_up and kind not in line.awaits]:
                closing.append(text.format(names=", ".join(names)))
        return list(dict.fromkeys([*self.cautions, *closing]))

    def _take_registers(self, wanted: Wanted, readings: Sequence[Reading]) -> None:
        if wanted.line_column and readings[0].labels is not None:
            registers = self._split(wanted, readings[0])
        elif len(readings) < len(wanted.expected_files):
            raise UserError(_("“{name}” has no column that names the lines.").format(name=readings[0].source))
        else:
            registers = {name: register_of(each) for name, each in zip(wanted.expected_files, readings, strict=True)}
        for reading in readings:
            self._describe(wanted, reading)
        if wanted.kind == "claims" and not self.project.name:
            self.project = self.project.edited({"name": readings[0].source.rsplit(".", 1)[0]})
        for name, expected in wanted.expected_files.items():
            if name in registers:
                self._edit_line(name, expected, registers[name])
        for name in (name for name in wanted.expected_files if name not in registers):
            self._do_without(name, wanted.kind)

    def _split(self, wanted: Wanted, reading: Reading) -> dict[str, Register]:
        """All lines share the whole file's period."""
        whole = register_of(reading)
        period = {"start": observe(whole).start, "end": observe(whole).end, "years": whole.years}
        names = {folded(expected.how().filters[-1].values[0]): name for name, expected in wanted.expected_files.items()}
        parts, registers, stray = split_by_line(reading), {}, []
        for label, part in parts.items():
            if folded(label) not in names or names[folded(label)] in registers:
                stray.append("{} ({})".format(label or _("Unlabelled"), wording.total(part)))
            elif (part.values > 0).any():
                registers[names[folded(label)]] = register_of(part).model_copy(update=period)
        if not registers:
            message = _("“{name}” names none of the lines. Its column “{column}” holds: {labels}.")
            raise UserError(message.format(name=reading.source, column=wanted.line_column, labels=", ".join(parts)))
        if stray:
            text = _("Left out of “{name}”, with no line of that name: {labels}.")
            self.cautions.append(text.format(name=reading.source, labels="; ".join(stray)))
        return registers

    def _do_without(self, name: str, kind: Kind) -> None:
        place = self._place(name)
        if place is None:
            return
        if kind == "claims" and self.project.lines[place].claims is None:
            own = self.project.perils_of(self.project.lines[place])
            others = tuple(peril for peril in self.project.perils if peril not in own)
            files = tuple(each for each in self.project.company_files if each.kept.get("line") != name)
            self.project = lines.removed(
                self.project.model_copy(update={"perils": others, "company_files": files}), place
            )
            self.cautions.append(_("The file has no claims of “{name}”, so that line is left out.").format(name=name))
        else:
            self.cautions.append(_("The file has nothing for “{name}”, which stays as it was.").format(name=name))

    def _take_triangles(self, wanted: Wanted, understood: Sequence[Any]) -> None:
        for place, (name, expected) in enumerate(wanted.expected_files.items()):
            found: Examined = understood[place % len(understood)]
            labelled = {folded(label): each for label, each in found.triangles.items()}
            alone = len(labelled) == 1 and len(understood) == len(wanted.expected_files)
            triangle = next(iter(labelled.values())) if alone else labelled.get(folded(name))
            self.cautions += found.found.work.warnings
            if triangle is None:
                self._do_without(name, "triangle")
                continue
            names = {
                "title": replace(wanted, expected_files={name: expected}).title,
                "name": triangle.source.partition(", ")[0],
            }
            origins = f"{triangle.origins[0]} – {triangle.origins[-1]}"
            self.read.append(_("{title}, from “{name}”. Origins: {origins}.").format(origins=origins, **names))
            self._edit_line(name, expected, triangle)

    def _edit_line(self, name: str, expected: ExpectedFile, content: Register | Triangle) -> None:
        place = self._place(name)
        if place is None:
            return
        alone, told = lines.alone(self.project, place), list[str]()
        if isinstance(content, Register) and content.dates is None and not content.simulated:
            years = expected.kept.get("years", 1.0) if self.years is None else self.years
            content = content.model_copy(update={"years": years})
            if self.years is None:
                text = _("The file has no dates. Its period in years is assumed to be {years}, as before.")
                told.append(text.format(years=formatting.number(years)))
        try:
            if isinstance(content, Triangle):
                alone = _with_triangle(alone, expected, content, told)
            else:
                alone = (_with_claims if expected.kind == "claims" else _with_premiums)(alone, expected, content, told)
        except UserError as error:
            raise UserError(f"{name}: {error}" if name else str(error)) from error
        awaited = tuple(each for each in alone.line.data.awaited if each.kind != expected.kind)
        made_up = [key for key in alone.placeholders if self.years is None or key != f"data.{expected.kind}.years"]
        alone = alone.edited({"data.awaited": awaited, "placeholders": made_up})
        self.project = lines.with_alone(self.project, place, alone)
        self.cautions += [f"{name}: {text}" if name else text for text in told]

    def _place(self, name: str) -> int | None:
        return next((place for place, line in enumerate(self.project.lines) if line.name == name), None)

    def _describe(self, wanted: Wanted, reading: Reading) -> None:
        text = _("{title}, from “{name}”. {period}; rows: {rows}; total: {total}.")
        facts = {"rows": formatting.count(reading.rows), "total": wording.total(reading)}
        self.read.append(text.format(name=reading.source, title=wanted.title, period=wording.period(reading), **facts))
        self.cautions += [f"{reading.source}: {warning}" for warning in reading.warnings]


def _adjusted(register: Register, expected: ExpectedFile, told: list[str]) -> Register:
    kept = {name: value for name, value in expected.kept.items() if name != "years"}
    if register.dates is None or not register.dates.array.min().item().isoformat() < str(kept.get("start", "")):
        kept.pop("start", None)
    history = kept.get("history", {})
    if history.get("basis") == "exposure" and register.exposure is None and not kept.get("exposure_file"):
        kept["history"] = history | {"basis": "average"}
        told.append(_("The claim rate is the period's average until you load an exposure file on the Data page."))
    return Project.from_dict({"data": {"claims": dict(register) | kept}}).get("data.claims")


def _with_claims(project: Project, expected: ExpectedFile, register: Register, told: list[str]) -> Project:
    line, made_up = lines.entries_of(project)[0]
    old, register = line.data.claims, _adjusted(register, expected, told)
    if old and (old.history.left_out or old.history.reported or _ends_early(old)):
        told.append(_("The months that were left out or incomplete are not carried over. Set them on the Data page."))
    claims, options = claims_of(register, project.time_unit), dict(expected.law)
    orders = (
        2 <= (expected.law.components or 2) <= MOST_COMPONENTS and 1 <= (expected.law.degree or 1) <= LARGEST_DEGREE
    )
    if not (orders and expected.law.name in variants(Claims, "size")):
        raise UserError(_("“{key}” is not a setting that a template keeps").format(key=expected.law) + ".")
    if options.pop("name") != "empirical":
        try:
            claims = claims_with_law(register, expected.law.name, project.time_unit, Options(**options))
        except UserError as error:
            told.append(_("The same law could not be fitted, so the claims stand as they are.") + f" {error}")
    variation = own_variation(register, project.common_variation) if expected.variation is None else expected.variation
    claims = claims.model_copy(update={"variation": variation, "largest": expected.largest or claims.largest})
    line, made_up = from_data.holding_claims(project, (line, made_up), register)
    return lines.with_lines(project, [(line.model_copy(update={"claims": dict(claims)}), made_up)])


def _ends_early(register: Register) -> bool:
    return bool(register.end and register.dates and register.dates.array.max().item() > register.end)


def _with_premiums(project: Project, expected: ExpectedFile, register: Register, told: list[str]) -> Project:
    entry = from_data.holding_premiums(project, lines.entries_of(project)[0], _adjusted(register, expected, told))
    return lines.with_lines(project, [from_data.earning(entry, planned_premium(entry[0], project.time_unit) or 0.0)])


def _with_triangle(project: Project, expected: ExpectedFile, triangle: Triangle, told: list[str]) -> Project:
    old = project.line.reserve.triangle
    if old and (set(old.left_out) - set(triangle.left_out) or any(old.factors)):
        told.append(_("Typed factors and link ratios that were left out are not carried over."))
    project = project.edited({"reserve.triangle": dict(triangle) | expected.kept})
    if project.line.reserve.ceded:
        told.append(_("The ceded reserve that you typed stays as it was. Bring it up to date."))
    if not expected.sets_reserve:
        told.append(_("The reserve stays as it was. Compare it with the triangle's on the Reserves page."))
        return project
    project = project.edited(dict.fromkeys(("reserve.amount", *["reserve.variation"] * expected.sets_variation)))
    if not project.line.held_reserve.amount:
        told.append(from_triangles.reserve_in_words(project.line))
    return project
