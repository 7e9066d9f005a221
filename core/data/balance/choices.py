"""The choices of how a file of holdings, rates or events is read, with the answers to the reader's questions."""

from collections.abc import Mapping
from dataclasses import dataclass, field, fields, replace
from typing import Any, Self

from core.base.i18n import _
from core.data.choices import Choices, Filter

ADD, APART = "add", "apart"
_FILE_CHOICES = tuple(each.name for each in fields(Choices))


@dataclass(frozen=True)
class BalanceChoices:
    """A reader raises `OpenChoice`; `answered(question.choice, value)` gives the choices to try next.

    A question about one text of the file is named by its topic and that text: `kind:Gold`, `rating:ruAA`,
    `column:duration`, `filter:SampleId`, `exchange_rate:USD`. Such answers serve later files too.
    """

    file: Choices = field(default_factory=Choices)
    """Those that any file has, such as the sheet, the value column and the filters."""
    answers: Mapping[str, str] = field(default_factory=dict)

    def answered(self, choice: str, value: str) -> Self:
        """Raises `ValueError` for a value that the choice cannot take."""
        topic, _colon, column = choice.partition(":")
        if topic == "filter" and column and value not in (ADD, APART):
            others = (entry for entry in self.file.filters if entry.column != column)
            return replace(self, file=replace(self.file, filters=(*others, Filter(column, (value,)))))
        if choice in _FILE_CHOICES:
            given = int(value) if choice in ("header_row", "simulated_years") else value
            return replace(self, file=Choices.from_json(self.file.as_json() | {choice: given}))
        return replace(self, answers={**self.answers, choice: value})

    def lasting(self) -> Self:
        """Without what holds for one day only, for the next file of the same layout."""
        dated = ("valuation_date", "exchange_rate:")
        return replace(self, answers={key: value for key, value in self.answers.items() if not key.startswith(dated)})

    def as_json(self) -> dict[str, Any]:
        """Only what was chosen. `from_json` takes it back."""
        return self.file.as_json() | ({"answers": dict(self.answers)} if self.answers else {})

    @classmethod
    def from_json(cls, chosen: Mapping[str, Any]) -> Self:
        """Raises `ValueError` for what `as_json` cannot have written."""
        answers = chosen.get("answers", {})
        if not isinstance(answers, Mapping) or not all(isinstance(each, str) for each in (*answers, *answers.values())):
            raise ValueError(_("“{key}” is not a valid choice of how to read a file").format(key="answers"))
        return cls(Choices.from_json({key: value for key, value in chosen.items() if key != "answers"}), dict(answers))


AUTOMATIC = BalanceChoices()
