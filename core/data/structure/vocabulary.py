"""What the words of a header say about its column. Patterns match at the start of a word."""

import re
from functools import lru_cache

from core.data.series.reading import Kind


def words(alternatives: str) -> re.Pattern[str]:
    """A final dot in an alternative ends the word; otherwise any ending may follow."""
    return re.compile(r"(?<!\S)(?:" + "|".join(alternatives.split()).replace(".", r"\b").replace("_", " ") + ")")


_CLAIMS = "claim loss payout indemn incurred damage severity settle убыт выплат выплач ущерб возмещ schaden sinist"
_PAID = "paid оплач"
_PREMIUMS = "premi gwp. преми взнос prämie prime. prêmio"
EXPOSURE = (
    "exposure expo. (?:policy|car|vehicle|house|risk|insured|earned)_?years экспозиц (?:полисо|машино|договоро)_?лет"
)
POLICIES = (
    "policies contracts. holders. insureds. (?:policy|contract)_count договоров. полисов. застрахованных. объектов."
)

DATE = words(
    "date dt. day. month. year. yr. period time quarter дата даты день. месяц. год. период квартал время datum jahr"
    " fecha data. année \\w+date. yyyy"
)
DATE_AS_QUALIFIER = words(
    "(?:to|per|for|за|в|на|this|last)_(?:date|year|month|period|год|месяц|период|квартал|дату) days."
)
MONTH = re.compile(r"(?:\w+ )?(?:month|месяц|monat)(?: \w+)?")
DAY = re.compile(r"day|день|число|tag")
BARE_DATE = re.compile(r"date|дата|datum|trade ?date")
IDENTIFIER = words(
    "id. ids. no. nr. num. number № # code ref. reference номер код. инн. vin. phone телефон zip. п_п"
    " (?:claim|policy|loss|case)(?:no|nr|num|id)."
)
DOCUMENT = words("policy contract полис договор дело. дела. account счет row. index. unnamed")
AMOUNT = words(
    "amount amt. sum. value cost size total сумм размер стоимост величин значени betrag montant valor importe"
)
_COUNT = words("counts?. frequency limit. exposure количеств кол_во")
MULTIPLE = words("тыс млн. млрд. thousand million billion mln. 000s?. k(?:eur|usd|rub)")
CURRENCY = re.compile(r"currency(?: ?id| code)?|ccy|валюта(?: \w+)?")
_NOT_AMOUNTS = (
    "count. qty quantity age. days. ratio rate. share percent pct. % sum_insured insured_(?:sum|value|amount) limit"
    " deductible exposure commission кол_во количеств число. возраст дней доля тариф страховая_сумма страх_сумма"
    " лимит франшиз комисси убыточност"
)
_COVER = "сумма_(?:по_)?(?:договор|полис) (?:policy|contract)_(?:amount|value)"
VALUE: dict[Kind, re.Pattern[str]] = {
    "claims": words(f"{_CLAIMS} {_PAID}"),
    "premiums": words(_PREMIUMS),
    "prices": words("close closing price last. цена закрыти посл котировк курс"),
    "economy": words("rate. inflation cpi. index yield ставк инфляц индекс ипц. доходност"),
    "index": words("index cpi. hicp. rpi. deflator level индекс ипц. дефлятор уровень"),
    "exposure": words(f"{EXPOSURE} {POLICIES}"),
}
OTHER_VALUE: dict[Kind, re.Pattern[str]] = {
    "claims": words(f"{_PREMIUMS} {_NOT_AMOUNTS} {_COVER}"),
    "premiums": words(f"{_CLAIMS} {_NOT_AMOUNTS}"),
    "prices": words("open high. low. vol. volume change % откр макс мин. объем изм"),
    "economy": words("count. количеств"),
    "index": words("count. количеств"),
    "exposure": words(_CLAIMS),
}
CLOSING_PRICES = (
    re.compile(r"close|close last|(?:close|closing) price|(?:цена )?закрыти[яе]"),
    re.compile("adj close"),
)
_NEVER_THE_DATE = "birth dob. рожден выпуск manufactur vehicle expir end. окончан"
OTHER_DATE: dict[Kind, re.Pattern[str]] = {
    "claims": words(f"{_NEVER_THE_DATE} policy contract inception underwriting договор полис начал заключен"),
    "premiums": words(f"{_NEVER_THE_DATE} {_CLAIMS}"),
    "prices": words("time. время end."),
    "economy": words("time. время"),
    "index": words("time. время"),
    "exposure": words(_NEVER_THE_DATE),
}


@lru_cache(maxsize=4096)
def plain(header: str) -> str:
    """Lower-case words with single spaces: "ClaimTimes" and "<CLAIM_TIMES>" both give "claim times"."""
    spaced = re.sub(r"(?<=[a-zа-я])(?=[A-ZА-Я][a-zа-я]|ID\b)", " ", header[:200])
    return " ".join(re.findall(r"[^\W_]+|[№#%]", spaced.lower().replace("ё", "е")))


def is_known(header: str) -> bool:
    text = plain(header)
    return len(text) < 60 and any(
        pattern.search(text) for pattern in (DATE, IDENTIFIER, AMOUNT, _COUNT, *VALUE.values())
    )
