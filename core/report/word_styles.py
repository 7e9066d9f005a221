"""An empty Word document with the report's page and styles. Changing a style in Word restyles the whole report."""

from typing import Any

import docx
from docx.enum.style import WD_STYLE_TYPE
from docx.enum.text import WD_ALIGN_PARAGRAPH, WD_TAB_ALIGNMENT
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls, qn
from docx.shared import Cm, Pt, RGBColor

from core.base.i18n import language
from core.presentation.answer import Tone
from core.report import document as design
from core.report.pages import CELL_PADDING

TABLE_STYLE = "Report Table"
TABLE_FONT_SIZE = 8.5
_TYPEFACE = "Arial"
_LANGUAGE_TAGS = {"en": "en-GB", "ru": "ru-RU"}
# Size, bold, colour, and the space before and after.
_STYLES = {
    "Normal": (10, False, design.INK, 0, 6),
    "Title": (22, True, design.ACCENT, 0, 4),
    "Subtitle": (10, False, design.QUIET_INK, 0, 6),
    "Heading 1": (15, True, design.ACCENT, 18, 6),
    "Heading 2": (11, True, design.ACCENT, 10, 3),
    "Caption": (9, True, design.INK, 4, 4),
    "List Bullet": (10, False, design.INK, 0, 4),
    "Footer": (8, False, design.QUIET_INK, 0, 0),
    "Answer": (12, False, design.INK, 0, 6),
    "Note": (8.5, False, design.QUIET_INK, 3, 8),
    "Warning": (10, False, design.TONES[Tone.WARNING], 0, 4),
    "Picture": (10, False, design.INK, 8, 0),
    "Table Text": (TABLE_FONT_SIZE, False, design.INK, 2, 2),
    "Table Number": (TABLE_FONT_SIZE, False, design.INK, 2, 2),
    "Key Figure": (15, True, design.INK, 0, 0),
    "Key Figure Label": (8.5, False, design.QUIET_INK, 3, 3),
    "Contents Heading": (15, True, design.ACCENT, 18, 6),
    "Contents": (10, False, design.INK, 0, 4),
    "Signature Line": (10, False, design.INK, 20, 0),
    "Gap": (4, False, design.INK, 0, 3),
}


def element(tag: str, inner: str = "", **attributes: object) -> Any:
    """For what python-docx has no call for. Never given the user's text."""
    listed = " ".join(f'w:{name}="{value}"' for name, value in attributes.items())
    return parse_xml(f"<w:{tag} {nsdecls('w')} {listed}>{inner}</w:{tag}>")


def colour(code: str) -> RGBColor:
    return RGBColor.from_string(code[1:].upper())


def blank_document() -> Any:
    word: Any = docx.Document()
    page = word.sections[0]
    page.page_width, page.page_height = (Cm(side) for side in design.PAGE_CM)
    page.left_margin = page.right_margin = page.top_margin = page.bottom_margin = Cm(design.MARGIN_CM)
    for name, look in _STYLES.items():
        _define(word, name, *look)
    _refine(word.styles)
    word.styles.element.append(_table_style())
    for tag in word.styles.element.iter(qn("w:lang")):
        tag.set(qn("w:val"), _LANGUAGE_TAGS[language()])
    # The library's template would open in compatibility mode, and show a preview of another document.
    for setting in word.settings.element.iter(qn("w:compatSetting")):
        if setting.get(qn("w:name")) == "compatibilityMode":
            setting.set(qn("w:val"), "15")
    relations = word.part.package.rels
    for key in [key for key, relation in relations.items() if relation.reltype.endswith("thumbnail")]:
        del relations[key]
    return word


def _define(word: Any, name: str, size: float, bold: bool, ink: str, before: float, after: float) -> None:
    if name not in word.styles:
        word.styles.add_style(name, WD_STYLE_TYPE.PARAGRAPH).base_style = word.styles["Normal"]
    style = word.styles[name]
    for unwanted in style.element.xpath("w:rPr | w:pPr/w:pBdr | w:pPr/w:contextualSpacing | w:pPr/w:tabs"):
        unwanted.getparent().remove(unwanted)
    style.font.name, style.font.size, style.font.bold, style.font.color.rgb = _TYPEFACE, Pt(size), bold, colour(ink)
    spacing = style.paragraph_format
    spacing.space_before, spacing.space_after = Pt(before), Pt(after)
    spacing.line_spacing = 1.12 if name in ("Normal", "Answer", "List Bullet", "Warning") else 1.0


def _refine(styles: Any) -> None:
    styles["Table Number"].paragraph_format.alignment = WD_ALIGN_PARAGRAPH.RIGHT
    styles["Picture"].paragraph_format.keep_with_next = True
    for name in ("Footer", "Contents"):
        styles[name].paragraph_format.tab_stops.add_tab_stop(Cm(design.TEXT_WIDTH_CM), WD_TAB_ALIGNMENT.RIGHT)
    warning = styles["Warning"].paragraph_format
    warning.left_indent, warning.first_line_indent = Pt(18), Pt(-18)
    rule = f'<w:bottom w:val="single" w:sz="10" w:space="6" w:color="{design.ACCENT[1:]}"/>'
    styles["Subtitle"].element.pPr.find(qn("w:spacing")).addprevious(element("pBdr", rule))


def _table_style() -> Any:
    line = f'w:val="single" w:sz="4" w:space="0" w:color="{design.RULE[1:]}"'
    margin = f'w:w="{round(20 * CELL_PADDING)}" w:type="dxa"'
    inner = (
        f'<w:name w:val="{TABLE_STYLE}"/><w:basedOn w:val="TableNormal"/><w:tblPr>'
        f"<w:tblBorders><w:bottom {line}/><w:insideH {line}/></w:tblBorders>"
        f"<w:tblCellMar><w:left {margin}/><w:right {margin}/></w:tblCellMar></w:tblPr>"
    )
    return element("style", inner, type="table", customStyle=1, styleId="ReportTable")
