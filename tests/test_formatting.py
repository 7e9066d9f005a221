import pytest
from hypothesis import given
from hypothesis import strategies as st

from core.base import formatting, i18n
from core.base.errors import UserError
from core.presentation.axes import ticks
from core.presentation.chart import Axis
from core.presentation.styles import Style


def plain(text):
    return text.replace("\xa0", " ").replace("\u202f", " ")


@pytest.mark.parametrize(
    ("value", "error", "text"),
    [
        (0.915094, 0, "91.51 %"),
        (0.915094, 0.004, "91.5 %"),
        (0.915094, 0.03, "92 %"),
        (0.99996, 0, "99.9960 %"),
        (0.99996, 0.002, "> 99.9 %"),
        (5.37e-6, 0, "5.4×10⁻⁶"),
        (1, 0, "100 %"),
    ],
)
def test_a_probability_shows_the_digits_that_its_error_supports(value, error, text):
    assert plain(formatting.probability(value, error)) == text


def test_money_in_both_languages():
    def written():
        return [
            plain(formatting.money(value, error=error)) for value, error in ((12345.6, 0), (12345.6, 300), (2.5e9, 0))
        ]

    assert written() == ["12,346", "12,300", "2.5 bn"]
    i18n.set_language("ru")
    assert written() == ["12 346", "12 300", "2,5 млрд"]


def test_money_axes_read_in_named_multiples():
    assert [plain(text) for _place, text in ticks(Axis("", Style.MONEY), 0, 1.6e6, 4)] == [
        "0",
        "0.5 M",
        "1.0 M",
        "1.5 M",
    ]


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("1234,5", 1234.5),
        ("1 234.5", 1234.5),
        ("1.234,5", 1234.5),
        ("1,234,567", 1234567),
        ("400,000", 400000),
        ("2,5 M", 2.5e6),
        ("2 million", 2e6),
        ("1,5 миллиона", 1.5e6),
        ("−3 %", -3),
    ],
)
def test_typed_numbers(text, value):
    assert formatting.parse_number(text) == value


@pytest.mark.parametrize("text", ["", "abc", "1,234 M", "1,234 %", "1.2.3", "nan", "1e999"])
def test_what_is_not_one_number_is_refused(text):
    with pytest.raises(UserError):
        formatting.parse_number(text)


@given(st.floats(-1e20, 1e20), st.sampled_from(sorted(i18n.LANGUAGES)))
def test_a_field_reads_back_what_it_shows(value, language):
    if language != i18n.language():
        i18n.set_language(language)
    assert formatting.parse_number(formatting.editable(value)) == pytest.approx(value, rel=1e-5)
