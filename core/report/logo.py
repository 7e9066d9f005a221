"""A company's logo: any common picture, made small enough to live in the project."""

import base64
import io
from pathlib import Path
from typing import NamedTuple

from PIL import Image, ImageOps

from core.base.errors import UserError
from core.base.files import read_bytes
from core.base.i18n import _

LOGO_PATTERNS = "*.png *.jpg *.jpeg *.bmp *.gif"
_FORMATS = ("PNG", "JPEG", "BMP", "GIF")
_MOST_PIXELS, _MOST_MEGABYTES = 40_000_000, 20
_KEPT_PIXELS = (720, 240)
_ROOM_CM = (5.0, 1.6)


class Logo(NamedTuple):
    png: bytes
    width_cm: float
    height_cm: float


def stored_logo(path: Path) -> str:
    """As `ReportLayout.logo` holds it."""
    return base64.b64encode(logo_of(read_bytes(path, _MOST_MEGABYTES), path.name).png).decode("ascii")


def logo_of(content: bytes, name: str) -> Logo:
    try:
        with Image.open(io.BytesIO(content), formats=_FORMATS) as opened:
            if opened.width * opened.height > _MOST_PIXELS:
                raise Image.DecompressionBombError
            picture = ImageOps.exif_transpose(opened).convert("RGBA")
    except (Image.DecompressionBombError, Image.DecompressionBombWarning) as error:
        raise UserError(_("“{name}” is too large a picture for a logo.").format(name=name)) from error
    except (OSError, ValueError, SyntaxError) as error:
        raise UserError(
            _("“{name}” is damaged, or is not a PNG, JPEG, BMP or GIF picture.").format(name=name)
        ) from error
    picture.thumbnail(_KEPT_PIXELS)
    png = io.BytesIO()
    picture.save(png, "PNG")
    scale = min(_ROOM_CM[0] / picture.width, _ROOM_CM[1] / picture.height)
    return Logo(png.getvalue(), scale * picture.width, scale * picture.height)
