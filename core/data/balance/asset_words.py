"""What the words of a holding or a balance sheet's item say it is. A doubtful text gives None, and is asked about."""

import re
from functools import lru_cache

from core.base.i18n import N_
from core.data.structure.vocabulary import plain, words

KINDS = {
    "cash": N_("Cash at bank"),
    "government_bond": N_("State bonds"),
    "bond": N_("Other bonds"),
    "equity": N_("Listed shares"),
    "other_equity": N_("Other shares and funds"),
    "property": N_("Real estate"),
    "receivable": N_("Receivables"),
    "overdue_receivable": N_("Overdue receivables"),
    "other": N_("Other assets"),
}
NOT_ASSETS = {
    "liability": N_("A liability other than technical provisions"),
    "provisions": N_("Technical provisions"),
    "recoverables": N_("Reinsurers' share of the provisions"),
    "skip": N_("Leave it out"),
}
OWN_FUNDS = "own_funds"

_DOUBTFUL = words(
    "derivativ swap option futures?. forward warrant convertible structured collateral securitis securitiz backed"
    " municipal regional local subordinated hybrid linked_(?:fund|contract|asset) unit_linked money_market mixed multi"
    " reits?. gold commodit crypto repo. own_shares treasury_(?:shares|stock) accrued acquisition goodwill intangible"
    " производн своп опцион фьючерс конвертир структурн муниципал субфедерал субъект субординир смешан репо. золот"
    " собственн\\w+_акци аквизиц нематериал гудвил денежного_рынка"
)
_STATE = words(
    "(?<!non_)gov(?:ernment|t|ies)?. sovereign gilts?. bunds?."
    " офз. ofz. минфин федерального_займа гос(?:ударств|обл|\\b)"
)
_CORPORATE = words("corp(?:orate)?. non_gov корпоратив негосударств")
_UNLISTED = words(
    "unlisted unquoted non_listed not_(?:listed|quoted) private other. type_2 emerging некотир непублич нелистинг"
    " прочие не_(?:котир|обращ)"
)
_FAMILIES = {
    "cash": words(
        "cash. (?:current|bank|checking)_accounts?. денежн деньги касс[ае]. (?:расчетн|текущ|банковск)\\w+_счет"
    ),
    "bond": words(
        "\\w*bonds?. notes?. debentures?. debt_(?:securit|instrument) fixed_(?:income|interest) gilts?."
        " commercial_paper treasur(?:ies|y_bills?) us_treasury. t_bills?. govies bunds?. \\w*облигац офз. ofz."
        " долгов\\w+_(?:ценн|бумаг) вексел"
        " (?:government|state|sovereign)_(?:securit|debt) гос\\w*_(?:ценн|бумаг) госбумаг"
    ),
    "loan": words("deposits?. loans?. mortgages?. депозит вклад за[ей]м кредиты"),
    "equity": words("equit(?:y|ies). shares?. stocks?. акци[ияй]. долев\\w+_(?:ценн|бумаг|инстр)"),
    "stake": words("participations?. related_undertakings subsidiar hedge_fund (?:доли|доля)_(?:участия|в) дочерн"),
    "property": words(
        "propert(?:y|ies). real_estate buildings?. land. premises недвижим здани[ея]. земл[яи]. земельн помещени"
    ),
    "receivable": words("receivables?. debtors?. дебитор"),
}
_FUNDS = words("collective_invest (?:investment|mutual)_funds?. паи. пиф. паев")
_OTHER = re.compile(
    r"(?:any )?other(?: assets?)?(?: not elsewhere shown)?|deferred tax assets?|(?:office )?equipment|prepayments"
    r"|(?:проч|ин|друг)[иыо]е(?: активы)?|отложенны[ей] налоговы[ей] активы?|оборудование"
)
_COMPANY = words("plc. ltd. inc. ag. sa. nv. group holdings?. пао. ао. ооо.")
_OVERDUE = words("overdue past_due просроч")
_RECOVERABLES = words("recoverables?. reinsurers?_(?:s_)?share доля_перестраховщик")
_PROVISIONS = words(
    "technical_(?:provision|reserve) best_estimate risk_margin unearned (?:claims?|loss|premium)_(?:provision|reserve)"
    " outstanding_claims ibnr. страхов\\w+_резерв резерв\\w*_(?:убытк|незараб|по_страх|по_договор) рнп. рзу. рпну."
)
_OWED = words(
    "liabilit payables?. creditors?. owed_to (?:deposits|loans)_from borrowings?. overdraft обязательств кредиторск"
)
_OWED_IF_ON_THAT_SIDE = words(
    "provisions?. obligations?. debts?. loans?. deposits?. accru tax other. за[ей]м кредит налог проч"
)
_CAPITAL = words(
    "capital. own_funds retained share_premium excess_of_assets reconciliation net_assets shareholders"
    " капитал собственные_средства нераспредел чистые_активы"
)
_GROUP = re.compile(
    r"(?:financial |total )?(?:investments?|assets|bonds|equities|shares|receivables|payables|liabilities)"
    r"(?: other than .*)?"
    r"|loans and mortgages|fixed income|(?:reinsurance recoverables|technical provisions)\b.*|non life and health .*"
    r"|(?:финансовые )?(?:вложения|инвестиции|активы|облигации|акции|ценные бумаги|обязательства)"
    r"|(?:дебиторская|кредиторская) задолженность|страховые резервы|.* (?:в том числе|в т ч|of which)"
)
SIDES = {
    "asset": re.compile(r"assets?|активы?|(?:раздел )?[i1] активы?"),
    "liability": re.compile(
        r"liabilit(?:y|ies)(?: and (?:\w+ )?(?:equity|capital))?|equity and liabilities|пассивы?"
        r"|(?:(?:раздел )?(?:ii|2) )?обязательств[ао](?: и капитал)?|капитал и обязательства"
    ),
    OWN_FUNDS: re.compile(
        r"(?:shareholders |own )(?:equity|funds)|capital(?: and reserves)?|(?:(?:раздел )?iii )?капитал"
    ),
}

# The regulation's template S.02.01, whose row numbers are the same in every language.
_BY_ROW = {
    "other": (40, 50, 420),
    "property": (60, 80),
    "other_equity": (90, 120, 180),
    "equity": (100, 110),
    "government_bond": (140,),
    "bond": (130, 150, 200, 230, 240, 250, 260),
    "recoverables": range(270, 350, 10),
    "receivable": (350, 360, 370, 380),
    "cash": (410,),
    "provisions": range(510, 740, 10),
    "liability": (*range(740, 870, 10), 880),
    OWN_FUNDS: (870, 1000),
}
TEMPLATE_ROWS = {row: kind for kind, numbers in _BY_ROW.items() for row in numbers}
TEMPLATE_GROUPS = {70: 210, 100: 120, 130: 170, 230: 260, 270: 340, 280: 300, 310: 330, 850: 870}
"""By the row of a subtotal, the last of the rows that it sums."""
TEMPLATE_GROUPS |= {510: 590, 520: 550, 560: 590, 600: 680, 610: 640, 650: 680, 690: 720}
TEMPLATE_TOTALS = {500: "asset", 900: "liability"}


@lru_cache(maxsize=4096)
def kind_of(text: str, side: str = "") -> str | None:
    """A key of `KINDS` or `NOT_ASSETS`, or `OWN_FUNDS`. `side` is a key of `SIDES`, where the file shows it."""
    said = plain(text)
    if side == OWN_FUNDS or (side == "liability" and (_CAPITAL.search(said) or said == "equity")):
        return OWN_FUNDS
    # What follows these words says what the item is not.
    item = re.split(r"\b(?:other than|excluding|except|кроме|за исключением)\b", said)[0].strip()
    if side != "liability" and _RECOVERABLES.search(item):
        return "recoverables"
    if side != "asset" and _PROVISIONS.search(item):
        return "provisions"
    if side != "asset" and (_OWED.search(item) or (side and _OWED_IF_ON_THAT_SIDE.search(item))):
        return "liability"
    if side == "liability":
        return None
    if not side and re.fullmatch(r"share (?:capital|premium).*|(?:shareholders|owners|total) equity|own funds", item):
        return OWN_FUNDS
    return _asset_kind(item)


def _asset_kind(item: str) -> str | None:
    if item.replace(" ", "_") in KINDS:
        return item.replace(" ", "_")
    if _OTHER.fullmatch(item):
        return "other"
    families = {name for name, pattern in _FAMILIES.items() if pattern.search(item)}
    families -= {"cash", "property"} if _COMPANY.search(item) else set()
    families -= {"loan"} if "bond" in families else set()
    families -= {"equity"} if "stake" in families else set()
    if _DOUBTFUL.search(item) or len(families) > 1:
        return None
    match families.pop() if families else None:
        case "bond":
            state = _STATE.search(item) or re.search(r"\b(?:treasur|t bill|state\b)", item)
            return (
                ("bond" if not state else None) if _CORPORATE.search(item) else "government_bond" if state else "bond"
            )
        case "loan":
            return "cash" if re.search(r"\b(?:demand|sight|востребовани)", item) else "bond"
        case "equity":
            return "other_equity" if _UNLISTED.search(item) else "equity"
        case "stake":
            return "other_equity"
        case "receivable":
            is_late = _OVERDUE.search(item) and not re.search(r"\b(?:not|non|не)\b", item)
            return "overdue_receivable" if is_late else "receivable"
        case None:
            return "other_equity" if _FUNDS.search(item) else None
        case family:
            return family


def kind_by_code(text: str) -> str | None:
    """Of a complementary identification code (CIC), such as DE11."""
    if not (match := re.fullmatch(r"([A-Z]{2})(\d)(\d)", text.upper())):
        return None
    by_part = {"11": "government_bond", "15": "government_bond", "21": "bond", "23": "bond", "26": "bond", "27": "bond"}
    by_part |= {"71": "cash", "72": "cash", "73": "bond", "74": "bond"}
    by_part |= {"31": "other_equity" if match[1] in ("XL", "XT") else "equity"}
    return by_part.get(match[2] + match[3]) or {"4": "other_equity", "8": "bond", "9": "property"}.get(match[2])


def is_state_debt(kind_text: str, *others: str) -> bool:
    """The kind says only "bonds", and the name, the issuer or the sector says whose."""
    said = plain(" ".join(others))
    is_bare = plain(kind_text) in ("bond", "bonds", "fixed income", "облигации", "облигация")
    return is_bare and bool(_STATE.search(said)) and not (_CORPORATE.search(said) or _DOUBTFUL.search(said))


def may_be_part(text: str, heading: str, side: str) -> bool:
    """Listed shares may be a part of shares, and anything may be one of investments. A deposit is no part of bonds."""
    own, above = (_family(each, side) for each in (text, heading))
    return not own or not above or bool(own & above)


def _family(text: str, side: str) -> set[str]:
    kind = kind_of(text, side)
    named = {name for name, pattern in _FAMILIES.items() if kind in KINDS and pattern.search(plain(text))}
    return named or ({kind} if kind else set())


def is_group(text: str) -> bool:
    """Such a caption often heads its own parts."""
    return bool(_GROUP.fullmatch(plain(text)))
