"""What headers and titles say about a triangle."""

import re

from core.data.structure.vocabulary import plain, words

ORIGIN = words(
    "origin accident acc. occur loss. incident event underwriting uw. ay. uy. cohort anfall survenance"
    " событи наступлен происшеств случа убытка. дтп."
)
_VALUATION = "valuation evaluation as_(?:of|at). snapshot отчетн оценк по_состоянию"
VALUATION = words(_VALUATION)
DEVELOPMENT = words(f"{_VALUATION} dev lag. delay age. maturity calendar cy. dy. abwicklung развити задержк календар")
PAYMENT = words("pay paid settle transaction clos finali выплат оплат платеж урегулир закрыт")
CLOSING = words("clos finali закрыт")
DAY = words("date on. дата")
OTHER_DATE = words("birth inception expir policy contract report notif рожден договор полис заявлен уведомлен")
PAID = words("(?:cum)?paid payment payout settled выплат выплач оплач r[eè]glement paiement zahlung bezahlt pagad")
INCURRED = words("incur incrd. reported заявленн произошедш понесенн состоявш charges?. aufwand")
OUTSTANDING = words("outstanding case. os. rbns. рзу. рзну. неурегулир sap. psap. provision")
PREMIUM = words("premi earned_?prem преми prämie primes.")
_COUNTS = "counts?. numbers?.(?!_\\d) num. nb. nombre ouverture anzahl frequenc количеств кол_во число."
_FACTORS = "factor link. ldfs?. cdfs?. ata. age_to_age residual коэффициент фактор"
NOT_AMOUNT = words(
    f"{_COUNTS} {_FACTORS} severit average mean. ratio rate. exposure ibnr bulk posted ultimate limit deductible"
    " sum_insured средн лимит франшиз"
)
SIDE_AMOUNT = words("alae. ulae. expense salvage subrogat recover ceded расход суброгац регресс")
LOSS_RATIO = words("loss_ratio lr. of_(?:earned_)?premium убыточност s_p.")
TOTAL = words("total sum. grand latest ultimate итог всего")
ALL_LINES = words("total grand all. combined overall aggregate gesamt итог всего все. в_целом")
EARLIER = words("prior before earlier older ранее до. прошл")
LATER = words("years?_later спустя через")
YEAR_END = words("end_of (?:at_)?year_end на_конец в_конце")
_ENGLISH = "one two three four five six seven eight nine ten eleven twelve"
_RUSSIAN = "один два три четыре пять шесть семь восемь девять десять одиннадцать двенадцать"
NUMBERS = [words(f"{ours}. {theirs}.") for ours, theirs in zip(_ENGLISH.split(), _RUSSIAN.split(), strict=True)]
LINE = words("line. lob. class segment product branch portfolio вид. лини сегмент продукт учетн")
LINE_NAME = words(
    "motor auto \\w+auto. property liab \\w+liab fire. marine cargo casco kasko mtpl. tpl. gl. wc. health travel"
    " household home casualty workers wkcomp medmal medical engineering aviation credit surety agri accident_and"
    " injury bodily каско осаго дмс. авто имуществ ответственност груз огн нс. взр."
)
COMPANY = words("company insurer entity cedant carrier gr_?code gr_?name naic region компани страховщик филиал регион")
CUMULATIVE = words("cum to_date itd. ytd. с_начала_года нарастающ накопл кумулятив kumul")
YEAR_TO_DATE = words("ytd. year_to_date с_начала_года")
INCREMENTAL = words("increm incr. non_?cum приращ инкремент прирост")
NET = words("net. netto нетто")
GROSS = words("gross brut брутто")
PERIOD = {"quarter": words("quarter qtr квартал"), "month": words("month месяц"), "year": words("year год")}
MEASURES = {
    "counts": words(_COUNTS),
    "factors": words(_FACTORS),
    "averages": words("severit average средн"),
    "loss_ratios": LOSS_RATIO,
    "premiums": PREMIUM,
    "outstanding": OUTSTANDING,
    "ceded": words("ceded доля_перестрах"),
}
_FILLERS = words("claim loss amount triang data. of. the. in. des. and. reinsurance убыт сумм треугольн итогом")


def says(text: str, pattern: re.Pattern[str]) -> bool:
    return bool(pattern.search(plain(text)))


def has_digit(text: str) -> bool:
    return any(map(str.isdigit, text))


def basis_of(text: str) -> str | None:
    return _one_of(text, paid=PAID, incurred=INCURRED)


def share_of(text: str) -> str | None:
    # "Net of salvage" and the like do not speak of reinsurance.
    return _one_of(re.sub(r"(net|gross) of (?!reins|ri\b)", "", plain(text)), gross=GROSS, net=NET)


def values_of(text: str) -> str | None:
    return "incremental" if says(text, INCREMENTAL) else "cumulative" if says(text, CUMULATIVE) else None


def measure_of(text: str) -> str | None:
    """The key of `MEASURES`, where a title names something other than claim amounts."""
    found = next((name for name, pattern in MEASURES.items() if says(text, pattern)), None)
    return None if found in ("outstanding", "premiums") and basis_of(text) else found


def names_an_axis(text: str) -> bool:
    axes = (ORIGIN, DEVELOPMENT, *PERIOD.values())
    others = (LINE_NAME, NET, GROSS, CUMULATIVE, INCREMENTAL)
    plainly = not (basis_of(text) or measure_of(text) or any(says(text, pattern) for pattern in others))
    return plainly and any(says(text, pattern) for pattern in axes)


def subject_of(text: str) -> str:
    """What is left without the words that say which amounts these are: "motor" of "Motor, net paid claims"."""
    kinds = (PAID, INCURRED, NET, GROSS, CUMULATIVE, INCREMENTAL, _FILLERS, *MEASURES.values())
    return " ".join(word for word in plain(text).split() if not any(kind.search(word) for kind in kinds))


def _one_of(text: str, **patterns: re.Pattern[str]) -> str | None:
    said = [name for name, pattern in patterns.items() if says(text, pattern)]
    return said[0] if len(said) == 1 else None
