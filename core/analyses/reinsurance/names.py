"""Covers and programmes as a broker writes them."""

from core.base import formatting
from core.base.i18n import _
from core.project.treaties import Reinsurance, StopLoss, Treaty


def cover_name(treaty: Treaty) -> str:
    """As a broker writes it: the limit, “xs” and the attachment."""
    limit = formatting.money(treaty.limit) if treaty.limit else _("unlimited")
    pattern = _("stop loss {limit} xs {attachment}") if isinstance(treaty, StopLoss) else _("{limit} xs {attachment}")
    return pattern.format(limit=limit, attachment=formatting.money(treaty.attachment))


def share_name(share: float) -> str:
    return _("{share} quota share").format(share=formatting.percent(share))


def programme_name(treaties: Reinsurance) -> str:
    covers = [cover_name(each) for each in (*treaties.tower, treaties.stop_loss) if each]
    return " + ".join([share_name(treaties.ceded_share), *covers] if treaties.ceded_share else covers) or _("no cover")


def capitalised(text: str) -> str:
    """With the first letter in upper case and the others as they are."""
    return text[:1].upper() + text[1:]
