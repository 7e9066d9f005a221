"""Whose report it is and what it holds. It is kept in the project, so that a template carries it."""

import base64
import binascii

from core.base.i18n import _
from core.parameters.declaration import Section
from core.project import catalogue

_PNG = b"\x89PNG\r\n\x1a\n"


class ReportLayout(Section):
    """What a report holds and whose name it bears."""

    company: str = ""
    author: str = ""
    logo: str = ""
    """A PNG file in base 64."""
    analyses: tuple[str, ...] = ()
    """Empty for the usual ones. Each has a sentence in the board report, and a section in the full one."""
    full: bool = False
    """For an auditor, in place of the board report."""
    appendix: bool = False
    """Diagnostics, and in a workbook the charts' points. A document that has them is a full report."""

    def check(self) -> None:
        for name in (name for name in self.analyses if name not in catalogue.ANALYSES):
            raise ValueError(_("there is no analysis “{name}”").format(name=name))
        try:
            sound = not self.logo or self.logo_png.startswith(_PNG)
        except binascii.Error:
            sound = False
        if not sound:
            raise ValueError(_("the logo must be a PNG picture in base 64"))

    @property
    def logo_png(self) -> bytes:
        return base64.b64decode(self.logo, validate=True)
