"""What the pages of project keys say beyond the parameters' own declarations. Each pair is English, then Russian."""

from core.base.i18n import language
from core.parameters.declaration import Unit

Words = tuple[str, str]


def said(words: Words) -> str:
    return words[language() == "ru"]


INTRODUCTION = (
    """# Project keys

Every key of a [project file](project-file.md), as `--set` takes it. Shares and rates are fractions here, though the
window shows them in percent. `N` stands for a place in a list, from 0, and `NAME` for a name. Where a key belongs to
some variants only, they follow it in brackets. `python -m build_scripts.key_tables` writes this page.
""",
    """# Ключи проекта

Все ключи [файла проекта](project-file.md) в том виде, в каком их принимает `--set`. Доли и ставки здесь записываются в
долях единицы, хотя окно показывает их в процентах. `N` — номер в списке, считая с 0, `NAME` — название. Если ключ есть
лишь у некоторых вариантов, они указаны в скобках. Страницу создаёт команда `python -m build_scripts.key_tables`.
""",
)
LINES = (
    """A company of one line holds these keys itself. With several, each item of the list `lines` holds them
and a `name`; an only line's is `line_name`. `--set` takes `lines.NAME.KEY` or `lines.N.KEY`.
These keys, given alone, set every line: {keys}.
The other keys under `data` are in [The project file](project-file.md) and [Next year's level](history.md).
""",
    """У компании с одним видом страхования эти ключи стоят на верхнем уровне. Если видов несколько, они вместе с
`name` входят в каждый элемент списка `lines`, а `--set` принимает `lines.NAME.KEY` или `lines.N.KEY`.
Название единственного вида — `line_name`. Эти ключи без названия вида меняют все виды: {keys}.
Прочие ключи раздела `data` описаны на страницах [Файл проекта](project-file.md) и
[Приведение к будущему году](history.md).
""",
)
HEADER = ("| Key | Meaning | Values | Default |", "| Ключ | Смысл | Значения | По умолчанию |")
KEYS_UNDER = ("{title}: keys under `{key}`", "{title}: ключи раздела `{key}`")
AS_UNDER = ("As under `{key}`.", "Как в разделе `{key}`.")
LOADED = ("Loaded data.", "Загруженные данные.")
SERIES = ("series", "ряд")
LIST = ("list", "список")
REQUIRED = ("required", "обязателен")
UNITS = {
    Unit.COUNT: ("whole number", "целое число"),
    Unit.PERCENT: ("fraction", "доля"),
    Unit.RETURN: ("fraction per `market.per`", "доля за `market.per`"),
    Unit.VOLATILITY: ("fraction per √`market.per`", "доля за √`market.per`"),
    Unit.MONEY: ("money", "сумма"),
    Unit.MONEY_PER_TIME: ("money per `time_unit`", "сумма за `time_unit`"),
    Unit.PER_TIME: ("per `time_unit`", "за `time_unit`"),
    Unit.TIME: ("in `time_unit`", "в единицах `time_unit`"),
}

_LINE_SHOWN = ("The name of the line that the page shows.", "Название вида страхования, который показан на странице.")
_NAME = ("Its name.", "Название.")
_FIRST_DAY = ("The first day.", "Первый день.")
_LAST_DAY = ("The last day.", "Последний день.")
MEANINGS = {
    "claims.size.values": (
        "The sample. Left out, it is taken from `data.claims`.",
        "Выборка. Если её нет, она берётся из `data.claims`.",
    ),
    "reserve.triangle.rows": (
        "Cumulative amounts, a list for each origin, oldest first.",
        "Суммы нарастающим итогом: по списку на период событий, начиная с самого раннего.",
    ),
    "reserve.triangle.start": ("The first day of the oldest origin.", "Первый день самого раннего периода событий."),
    "reserve.triangle.labels": ("The names of origins without dates.", "Названия периодов событий без дат."),
    "reserve.triangle.first_months": (
        "The age of the first column in months, if it is less than a step.",
        "Срок развития первого столбца в месяцах, если он короче шага.",
    ),
    "reserve.triangle.opening_unknown": (
        "A row that begins with unknown cells holds only what came after them.",
        "В строке, которая начинается с неизвестных ячеек, учтено лишь то, что было после них.",
    ),
    "reserve.triangle.paid_rows": ("Paid amounts beside incurred ones.", "Оплаченные убытки при заявленных."),
    "reserve.triangle.case_reserves": (
        "Case reserves by origin, on the latest diagonal.",
        "РЗУ по периодам событий на последней диагонали.",
    ),
    "reserve.triangle.source": ("The file, sheet and column.", "Файл, лист и столбец."),
    "reserve.triangle.choices": ("How to read the next such file.", "Как читать следующий такой файл."),
    "reserve.triangle.left_out": (
        "Link ratios to leave out, each as `[row, column]` of its first cell, from 0.",
        "Исключённые коэффициенты: для каждого `[row, column]` начальной ячейки, считая с 0.",
    ),
    "reserve.triangle.factors": (
        "Typed factors by step; null keeps the estimate.",
        "Заданные коэффициенты по шагам развития; null оставляет оценку.",
    ),
    "data.claims.history.left_out.N.start": _FIRST_DAY,
    "data.claims.history.left_out.N.end": _LAST_DAY,
    "data.claims.history.reported.N.start": _FIRST_DAY,
    "data.claims.history.reported.N.end": _LAST_DAY,
    "perils.N.events.rates": ("Each event's rate a year.", "Годовая частота каждого события."),
    "perils.N.events.losses": ("Each event's mean loss, gross.", "Средний брутто-убыток от каждого события."),
    "perils.N.events.deviations": ("The standard deviation of each loss.", "Стандартное отклонение каждого убытка."),
    "perils.N.events.exposures": ("The most that each event can cost.", "Наибольший убыток от каждого события."),
    "perils.N.events.year_numbers": (
        "In a year loss table, each event's year.",
        "В таблице убытков по годам — год каждого события.",
    ),
    "perils.N.events.years": (
        "In a year loss table, how many years were simulated.",
        "В таблице убытков по годам — число смоделированных лет.",
    ),
    "perils.N.events.from_claims": (
        "The events were taken out of the line's claims file, and follow it.",
        "События выделены из файла убытков вида и следуют за ним.",
    ),
    "perils.N.events.file": ("The file that the table came from.", "Файл, из которого взята таблица."),
    "regulator.factors": (
        "Rows of factors, by table and row, in place of the rule set's own.",
        "Строки коэффициентов (по таблице и строке), заменяющие стандартные.",
    ),
    "report.company": ("The company's name, which is the report's title.", "Название компании, оно же заголовок."),
    "report.author": ("The author.", "Автор."),
    "report.logo": ("The logo: a PNG file in base 64.", "Логотип: файл PNG в кодировке base64."),
    "report.analyses": (
        "A list of the analyses to include. If it is empty, the usual ones.",
        "Список расчётов, входящих в отчёт. Если он пуст, берутся обычные.",
    ),
    "report.full": ("The auditor's report in place of the board's.", "Полный отчёт для аудитора вместо краткого."),
    "report.appendix": ("Whether to add the appendix with diagnostics.", "Добавлять ли приложение с диагностикой."),
    "analyses.fit.line": _LINE_SHOWN,
    "analyses.dfa.line": _LINE_SHOWN,
    "analyses.reinsurance.programmes.N.name": _NAME,
    "analyses.portfolio.assets.N.name": _NAME,
    "analyses.portfolio.assets.N.splits.N.date": ("The day of a split.", "День дробления акций."),
    "analyses.portfolio.assets.N.splits.N.ratio": ("New shares for one old.", "Новых акций за одну старую."),
}
"""Of the keys that no form shows."""
ON_ITS_PAGE = ("See [{title}](analyses/{name}.md).", "См. страницу [{title}](analyses/{name}.md).")
