"""The company of a claims file, its lines, and `solvency-cli new`."""

from dataclasses import replace

import pytest

from core import examples
from core.analyses import analysis
from core.base.errors import UserError
from core.building import by_line, from_data, line_edits, setup
from core.building.premium_checks import fall_warnings
from core.cli.main import main
from core.data.choices import Choices
from core.data.series.reader import read
from core.editing import scenarios
from core.presentation.answer import Answer, Figure, Finding, Tone
from core.presentation.assumptions import assumed_keys, without_verdict
from core.project import storage

# Motor has claims all through two years. Fire has two, both in one summer.
CLAIMS = "date,amount,cover\n2022-07-01,3000,Fire\n2022-08-01,5000,Fire\n" + "".join(
    f"{year}-{month:02}-{day:02},100,Motor\n"
    for year in (2022, 2023)
    for month in range(1, 13)
    for day in (1, 10, 20, 28)
)
BY_COVER = "year,premium,cover\n2022,9000,Motor\n2023,11000,Motor\n2022,16000,fire\n2023,700,Marine\n"
WHOLE = "year,premium\n2022,17000\n2023,18200\n"


def company(claims=CLAIMS):
    return setup.new_company(read(claims, "claims", Choices(line_column="cover")))


def premiums(project):
    return {line.name: line.premium_rate for line in project.lines}


def test_a_rare_line_is_observed_for_as_long_as_the_file():
    made = company()
    assert {line.name: line.claims.rate for line in made.lines} == {"Motor": 48, "Fire": 1}
    assert made.combined_ratio == pytest.approx(0.7 / 1.2 + 0.3)
    assert {"capital", "common_variation", "lines.1.premium.expenses", "lines.1.premium.loading"} <= {
        *made.placeholders
    }
    assert storage.loads(storage.dumps(made).encode()) == made


def test_a_premium_file_is_split_by_the_same_column_and_strays_are_named():
    reading = by_line.labelled_like(company(), BY_COVER, read(BY_COVER, "premiums"), "premiums")
    made = by_line.with_premium_file(company(), reading)
    assert premiums(made) == {"Motor": 10000, "Fire": 8000}
    assert [line.premium.expenses for line in made.lines] == [0.3, 0.3]
    assert not any(key.endswith(("premium.rate", "premium.loading")) for key in made.placeholders)
    assert "Marine" in by_line.mismatches(made, reading, "premiums")[0]


def test_a_whole_premium_is_shared_by_claims_until_the_lines_are_typed():
    made = by_line.with_premium_file(company(), read(WHOLE, "premiums"))
    assert premiums(made) == pytest.approx({"Motor": 9600, "Fire": 8000})
    assert "lines.0.premium.rate" in made.placeholders
    assert by_line.mismatches(made, read(WHOLE, "premiums"), "premiums") == []
    assert "different periods" in by_line.mismatches(made, read(WHOLE.replace("202", "201"), "premiums"), "premiums")[0]
    typed = by_line.with_shared_premium(made, 17600, {"Fire": 5000})
    assert premiums(typed) == pytest.approx({"Motor": 12600, "Fire": 5000})
    assert "lines.0.premium.rate" not in typed.placeholders
    with pytest.raises(UserError, match="must be more"):
        by_line.with_shared_premium(made, 17600, {"Fire": 20000})


def test_new_claims_reach_their_lines_and_leave_the_terms_alone():
    before = company().edited({"lines.Fire.premium.expenses": 0.2, "lines.Fire.reinsurance.retention": 4000})
    later = CLAIMS.replace("3000,Fire", "7000,Fire") + "2023-05-05,60,Glass\n"
    made = by_line.with_claims_file(before, by_line.labelled_like(before, later, read(later, "claims"), "claims"))
    motor, fire, glass = made.lines
    assert (fire.claims.law.mean, fire.premium.expenses, fire.reinsurance.retention) == (6000, 0.2, 4000)
    assert (motor.claims, glass.name, glass.claims.rate) == (before.lines[0].claims, "Glass", 0.5)
    assert "lines.2.premium.expenses" in made.placeholders and "lines.1.premium.expenses" not in made.placeholders


def yearly(counts):
    rows = (f"{2010 + place},10\n" * count for place, count in enumerate(counts))
    return read("year,amount\n" + "".join(rows), "claims")


def test_an_estimated_variation_follows_a_new_file_and_a_typed_one_stays():
    rough = setup.new_company(yearly([70, 130, 100, 100, 130, 70]))
    # D = 3600/100/4 = 9, so v² = 8/100, less the common 8 % squared.
    assert rough.line.claims.variation == pytest.approx((0.08 - 0.08**2) ** 0.5, abs=1e-3)
    assert from_data.with_claims(rough, yearly([100] * 6)).line.claims.variation == 0
    assert (
        from_data.with_claims(rough.edited({"claims.variation": 0.1}), yearly([100] * 6)).line.claims.variation == 0.1
    )


def test_too_many_labels_are_refused_by_the_column():
    rows = "".join(f"2023-01-{number % 28 + 1:02},5,L{number}\n" for number in range(51))
    with pytest.raises(UserError, match=r"cover.*50"):
        company("date,amount,cover\n" + rows)


def test_a_renamed_line_keeps_its_file_when_a_scenario_is_restored():
    renamed = line_edits.renamed(scenarios.pinned(company(), "Then"), 1, "Property")
    assert scenarios.restored(renamed, 0).lines[1].data == company().lines[1].data


def test_only_the_assumptions_that_matter_to_a_page_are_named():
    made = company()
    assert not any("market" in key or "reinsurance" in key for key in assumed_keys(made.inputs_of("survival")))
    ceding = made.edited({"lines.1.reinsurance.ceded_share": 0.2, "investment.risky_share": 0.1})
    named = assumed_keys(ceding.inputs_of("survival"))
    assert {"lines.1.reinsurance.loading", "market.risky_return"} <= {*named}
    assert "lines.0.reinsurance.loading" not in named
    assert "capital" not in assumed_keys(made.inputs_of("reserves"))


def test_no_verdict_while_the_capital_is_made_up():
    short = Answer([Figure("Short", "5", tone=Tone.BAD)], "", [Finding("Ruin is certain.", Tone.BAD)])
    asked = without_verdict(short, company().inputs_of("survival"))
    assert (asked.figures[0].tone, asked.findings[0]) == (Tone.PLAIN, replace(short.findings[0], tone=Tone.WARNING))
    assert without_verdict(short, company().edited({"capital": 1}).inputs_of("survival")) == short


def test_the_example_is_an_ordinary_insurer():
    example = examples.build(examples.NAMES[0])
    assert len(example.lines) == 3 and not example.placeholders
    for line in example.lines:
        assert 0.85 < line.combined_ratio < 0.97 and line.segment
        assert line.held_reserve.amount and line.reinsurance.layers
    assert 0.05 < analysis.run(example, "survival").required_capital / example.premium_rate < 0.4


@pytest.fixture
def new(tmp_path, capsys):
    def run(*words, status=0):
        for name, text in (("claims", CLAIMS), ("whole", WHOLE), ("by_cover", BY_COVER)):
            (tmp_path / f"{name}.csv").write_text(text)
        words = [str(tmp_path / word) if word.endswith(".csv") else word for word in ("--claims", "claims.csv", *words)]
        assert main(["new", *words, "-o", str(tmp_path / "a.solvency")]) == status
        told = capsys.readouterr()
        return told.err if status else (storage.load(tmp_path / "a.solvency"), told.out)

    return run


def test_new_without_the_company_options_builds_the_papers_company_and_warns(new):
    made, told = new("--premiums", "whole.csv")
    assert (made.line.premium.expenses, made.common_variation, made.line.claims.variation) == (0, 0, 0)
    assert made == made.with_released_rules() and "no expenses were taken out" in told


def test_new_with_them_builds_what_the_window_does(new, tmp_path):
    options = "--expenses", "30%", "--variation", "auto", "--line-column", "cover", "--capital", "2.5M"
    made, told = new("--premiums", "by_cover.csv", *options)
    claims = read(tmp_path / "claims.csv", "claims", Choices(line_column="cover"))
    file = read(tmp_path / "by_cover.csv", "premiums", Choices(line_column="cover"))
    window = setup.with_expenses(by_line.with_premium_file(setup.new_company(claims), file), 0.3)
    window = window.edited({"capital": 2.5e6})
    assert {*made.placeholders} == {*window.placeholders}
    assert made.edited({"placeholders": ()}) == window.edited({"placeholders": ()})
    assert "no expenses" not in told and "Marine" in told


def test_new_takes_stated_variations_and_a_period_for_every_line(new):
    made, _told = new(
        "--line-column", "cover", "--variation", "0.1", "--common-variation", "0.05", "--start", "2020-01-01"
    )
    assert [(line.claims.rate, line.claims.variation) for line in made.lines] == [(24, 0.1), (0.5, 0.1)]
    assert made.common_variation == 0.05 and "common_variation" not in made.placeholders


@pytest.mark.parametrize(
    ("option", "value", "cause"),
    [("--expenses", "30", "below 100"), ("--capital", "-5", "at least 0"), ("--line-column", "zone", "zone")],
)
def test_new_refuses_by_the_cause(new, option, value, cause):
    assert cause in new(option, value, status=2)


def test_a_fall_in_premium_is_named_until_a_premium_is_typed():
    fallen = read("year,premium\n2022,27000\n2023,9000\n", "premiums")
    made = by_line.with_premium_file(setup.new_company(read(CLAIMS, "claims")), fallen)
    for project in (made, company()):
        (warning,) = by_line.mismatches(project, fallen, "premiums")
        assert "9,000, is 50 % below" in warning.replace("\xa0", " ")
    for page in ("overview", "fit"):
        assert warning in [each.text for each in analysis.answer(made, page).findings]
    assert fall_warnings(made.edited({"premium.rate": 9000})) == []


def test_a_book_that_shrank_with_its_premium_is_not_named():
    rows = [
        f"{year}-{1 + n % 12:02}-{1 + n % 28:02},{100 + n}"
        for year, count in ((2022, 800), (2023, 400))
        for n in range(count)
    ]
    made = setup.new_company(read("\n".join(["date,amount", *rows]), "claims"))
    assert by_line.mismatches(made, read("year,premium\n2022,24000\n2023,12000\n", "premiums"), "premiums") == []


def test_the_last_step_gives_predictive_tails_and_assumes_the_companys_limit():
    made = setup.with_tails(company(), {})
    seen = max(line.claims.size.values.ascending[-1] for line in made.lines)
    assert [(line.claims.size.law, line.claims.largest) for line in made.lines] == [("predictive", 10 * seen)] * 2
    assert {"lines.0.claims.largest", "lines.1.claims.largest"} <= {*made.placeholders}
    assert storage.loads(storage.dumps(made).encode()) == made
    told = setup.with_tails(company(), {0: 900})
    assert told.lines[0].claims.largest == 900 and "lines.0.claims.largest" not in told.placeholders


def test_a_new_file_keeps_the_predictive_law_and_moves_only_the_assumed_limit():
    later = CLAIMS.replace("3000,Fire", "7000,Fire") + "2023-05-05,60,Glass\n"
    before = setup.with_tails(company(), {0: 900})
    made = by_line.with_claims_file(before, by_line.labelled_like(before, later, read(later, "claims"), "claims"))
    assert {line.claims.size.law for line in made.lines} == {"predictive"}
    assert [line.claims.largest for line in made.lines] == [900, 70_000, 70_000]
