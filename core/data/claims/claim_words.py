"""What the headers and labels of a claims file say about its rows. All patterns are for `vocabulary.plain` text."""

import re

from core.data.structure.vocabulary import EXPOSURE, POLICIES, words

_ID = "(?:id|no|nr|num|nbr|number|ref|reference|ref no|reference number|key|identifier|#|№)"
_CLAIM = "(?:claim|clm|loss|case|file|claim file|dossier|schaden|sinistre)"
_RUSSIAN_ID = "(?:№|номер|ном|id|ид|n|идентификатор)"
_CLAIMS = "(?:claims?|clms?|losses|loss|cases|accidents|events|fires|sinistres?)"
_RUSSIAN_CLAIMS = "(?:убытков|случаев|выплат|претензий|дел|событий|заявлений|требований|дтп|пожаров)"

# These must match a whole header.
CLAIM_NUMBER = re.compile(
    rf"(?:(?!prior|previous|policy)\w+ )?{_CLAIM} ?(?:{_ID}|nummer)|{_ID} ?(?!loss){_CLAIM}"
    rf"|(?:\w+ )?{_RUSSIAN_ID} (?:выплатного |страхового )?(?:убытка|дела|претензии|заявления|случая|вд)(?: .*)?"
    rf"|(?:убыток|(?:выплатное )?дело|претензия) {_RUSSIAN_ID}"
)
BARE_CLAIM = re.compile(r"claim|case|убыток|(?:выплатное )?дело")
BARE_NUMBER = re.compile(rf"{_ID}|{_RUSSIAN_ID}")
EVENT = re.compile(
    rf"(?:(?:cat|catastrophe|flood|loss) )?(?:event|occurrence|storm|cat|catastrophe|hurricane) ?(?:{_ID}|code|name)?"
    rf"|(?:accident|incident) ?{_ID}|(?:(?:{_RUSSIAN_ID}|код|название) )?(?:событи[ея]|катастроф[аы])"
)
COUNT = re.compile(
    rf"(?:total )?(?:number|no|nr|num|nb|nbr|n|count|cnt|qty|#) ?(?:of )?(?:\w+ )?{_CLAIMS}(?: \w+)?"
    rf"|(?:\w+ )?{_CLAIMS} ?(?:counts?|cnt|nb|qty|n)|(?:\w+ )?claims (?:number|no|num)|antskad|(?:schaden)?anzahl"
    rf"|(?:\w+ )?(?:количество|кол во|колво|кол|число) (?:\w+ ){{0,3}}{_RUSSIAN_CLAIMS}(?: .*)?"
    r"|(?:убытки|выплаты|убытков|выплат|случаев) (?:количество|кол во|число|шт|ед)(?: .*)?"
)
BARE_COUNT = re.compile(
    r"counts?|cnt|n|number|(?:claims? )?freq(?:uency)?|(?:количество|кол во|число|частота)(?: шт| ед)?"
)
COUNT_OR_AMOUNT = re.compile(r"(?:\w+ )?(?:claims|losses|accidents|cases)|убытки|убытков|(?:страховые )?случа(?:и|ев)")
YEAR_NUMBER = re.compile(
    r"(?:(?:sim\w*|model\w*|event|loss|stochastic|trial) ?)?(?:year|yr|period|trial|simulation|sim|iteration)"
    rf"(?: ?{_ID}| index)?|(?:(?:№|номер|модельный|смоделированный) )?(?:года?|симуляци[яи])(?: моделирования)?"
)
YEARLY_RATE = re.compile(r"(?:annual |event |yearly )?(?:rate|frequency|freq|probability)|(?:годовая )?частота")
MEASURE = re.compile(r"units?(?: of measure\w*)?|measure|metric|indicator|ед(?:иница|иницы)? изм\w*|показатель")
EXPOSURES = (
    words(EXPOSURE),
    words(POLICIES),
    re.compile(r"^(?:insured|duration|earned|vehicles|договоры|полисы)$"),
)
"""The best kind first."""

EARLIER = words("prior previous past history historical last_\\d предыдущ прошл ранее")
PAID = words("paid payment payout settled. выплат выплач оплач оплат платеж")
OUTSTANDING = words(
    "outstanding o_s. os. oslr. reserve rbns. unpaid case_estimate рзу. рзну. резерв неурегулир неоплач невыплач"
)
INCURRED = words("incurred ultimate понесен состоявш произошедшие")
RECOVERY = words("recover subrogat salvage refund суброгац регресс годны возврат взыскан")
EXPENSE = words("alae. ulae. lae. dcc. expense fee. fees. legal defen[cs]e расход издержк экспертиз")
NOT_OWN = words("reins ri. ceded ibnr. initial original opening first перестрах рпну. первоначальн начальн на_начало")
NET = words("net. нетто за_вычетом")
PART = words("building contents? profits? bodily injury property medical indemnity здани имуществ здоров жизн")
TOTAL = words("total sum. aggregate gross всего итого общ сумм совокупн")
MEAN = words("average avg. ave. mean. severit per_claim средн")
SIZE = words("size. размер величин")
LIMIT = words("limit. лимит")
LOWER = words("from. lower low. min. minimum over. above от. нижн свыше")
UPPER = words("to. upper high. max. maximum under. below до. верхн")
NOT_SIZE = words("age. ages. year power km. kilomet mileage insured возраст стаж год мощност пробег страховая_сумма")
SO_FAR = words("to_date cumul itd. нарастающ накоплен")
MOVEMENT = words("change movement delta изменени движени")
COVER = words("cover guarantee peril claimant head. risk. риск покрыти потерпевш")
TRANSACTION = words("type. kind. transaction operation category description тип. вид. операци назначени")

LOSS_DATE = words("loss accident occur incident event dol. lossdate убытк событи случа происшеств дтп. наступлени")
PAYMENT_DATE = words(
    "pay paid trans posting posted booking settle clos report notif receiv regist open"
    " выплат оплат платеж операци проводк урегулир закрыт заявлен регистрац уведомл обращен"
)
VALUATION = words("valuation evaluation as_of as_at snapshot development dev. отчетн оценк по_состоянию срез развити")
ORIGIN = words("origin accident underwriting occurrence ay. uy. uwy. loss_year происшеств событи наступлени убытк")
DEVELOPMENT = words("develop dev. devyear lag. dy. maturity calendar valuation evaluation развити лаг. календарн")

LINE = words(
    "line. lob. class. product segment business portfolio лини продукт сегмент вид_страх учетная_группа вид$ портфел"
)
LINE_NAME = words(
    "motor auto. property liability fire. marine cargo casco kasko mtpl. tpl. health travel household"
    " каско осаго дмс. имуществ ответственност груз нс. взр."
)
NOT_LINE = words("status currency gender sex. flag indicator статус валют пол. признак")
NOT_MONEY = words("% percent ratio share count. number units. процент доля количеств кол_во число. шт. ед. единиц")
OTHER_MEASURE = words("% percent ratios?. number_of counts?. процент доля количеств кол_во число.")
POLICY = words("policy contract полис договор")
SIMULATED = words("sim model event модел симул")
