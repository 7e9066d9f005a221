"""What headers and titles say about a triangle."""

import re

from core.data.structure.vocabulary import plain, words

ORIGIN = words(
    "origin accident acc. occur loss. incident event underwriting uw. ay. uy. cohort anfall survenance"
    " событи наступлен происшеств случа убытка. дтп."
)
DEVELOPMENT = words(
    "dev lag. delay age. maturity calendar valuation evaluation as_(?:of|at). cy. dy. abwicklung"
    " развити задержк календар отчетн оценк"
)
PAYMENT = words("pay paid settle transaction clos finali выплат оплат платеж урегулир закрыт")
DAY = words("date on. дата")
OTHER_DATE = words("birth inception expir policy contract report notif рожден договор полис заявлен уведомлен")
PAID = words("(?:cum)?paid payment payout settled выплат выплач оплач")
INCURRED = words("incur reported заявленн произошедш понесенн состоявш")
OUTSTANDING = words("outstanding case. os. rbns. рзу. рзну. неурегулир")
PREMIUM = words("premi earned_?prem преми prämie")
NOT_AMOUNT = words(
    "count number num. severit average mean. ratio factor ldf. exposure ibnr bulk posted ultimate limit deductible"
    " sum_insured количеств кол_во число. средн коэффициент лимит франшиз"
)
TOTAL = words("total sum. grand latest ultimate итог всего")
EARLIER = words("prior before earlier older ранее до. прошл")
LINE = words("line. lob. class segment product branch portfolio вид. лини сегмент продукт учетн")
CUMULATIVE = words("cum to_date нарастающ накопл кумулятив")
INCREMENTAL = words("increm incr. non_?cum приращ инкремент прирост")
NET = words("net. нетто")
PERIOD = {"quarter": words("quarter qtr квартал"), "month": words("month месяц"), "year": words("year год")}


def says(text: str, pattern: re.Pattern[str]) -> bool:
    return bool(pattern.search(plain(text)))


def basis_of(text: str) -> str | None:
    paid, incurred = says(text, PAID), says(text, INCURRED)
    return None if paid == incurred else "paid" if paid else "incurred"
