"""What headers and titles say about a triangle."""

import re

from core.data.vocabulary import plain


def _words(alternatives: str) -> re.Pattern[str]:
    """Each matches at the start of a word; a final dot also ends the word."""
    return re.compile(r"(?<!\S)(?:" + "|".join(alternatives.split()).replace(".", r"\b").replace("_", " ") + ")")


ORIGIN = _words(
    "origin accident acc. occur loss. incident event underwriting uw. ay. uy. cohort anfall survenance"
    " событи наступлен происшеств случа убытка. дтп."
)
DEVELOPMENT = _words(
    "dev lag. delay age. maturity calendar valuation evaluation as_(?:of|at). cy. dy. abwicklung"
    " развити задержк календар отчетн оценк"
)
PAYMENT = _words("pay paid settle transaction clos finali выплат оплат платеж урегулир закрыт")
OTHER_DATE = _words("birth inception expir policy contract report notif рожден договор полис заявлен уведомлен")
PAID = _words("(?:cum)?paid payment payout settled выплат выплач оплач")
INCURRED = _words("incur reported заявленн произошедш понесенн состоявш")
OUTSTANDING = _words("outstanding case. os. rbns. рзу. рзну. неурегулир")
PREMIUM = _words("premi earned_?prem преми prämie")
NOT_AMOUNT = _words(
    "count number num. severit average mean. ratio factor ldf. exposure ibnr bulk posted ultimate limit deductible"
    " sum_insured количеств кол_во число. средн коэффициент лимит франшиз"
)
TOTAL = _words("total sum. grand latest ultimate итог всего")
EARLIER = _words("prior before earlier older ранее до. прошл")
LINE = _words("line. lob. class segment product branch portfolio вид. лини сегмент продукт учетн")
CUMULATIVE = _words("cum to_date нарастающ накопл кумулятив")
INCREMENTAL = _words("increm incr. non_?cum приращ инкремент прирост")
NET = _words("net. нетто")
PERIOD = {"quarter": _words("quarter qtr квартал"), "month": _words("month месяц"), "year": _words("year год")}


def says(text: str, pattern: re.Pattern[str]) -> bool:
    return bool(pattern.search(plain(text)))


def basis_of(text: str) -> str | None:
    paid, incurred = says(text, PAID), says(text, INCURRED)
    return None if paid == incurred else "paid" if paid else "incurred"
