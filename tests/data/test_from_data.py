import datetime
import json

import pytest

from core import examples
from core.base.errors import UserError
from core.building import by_line
from core.building.from_data import new_project, with_claims, with_period, with_premiums
from core.cli.main import main
from core.data.series.reader import read
from core.editing import lines
from core.experience.observation import observe
from core.project import storage
from core.project.model import Project
from core.report.sources import sources_part

CLAIMS = "year,amount\n2022,100\n2022,0\n2022,300\n2023,-50\n2023,500\n2023,700\n"
PREMIUMS = "year,premium\n2022,1500\n2023,1000\n2023,-100\n"


def project(claims=CLAIMS, premiums=None):
    return new_project(read(claims, "claims"), premiums and read(premiums, "premiums"))


def test_a_new_project_from_claims_alone():
    made = project()
    assert (made.time_unit, made.line.claims.rate, made.line.claims.size.law) == ("year", 2, "empirical")
    assert made.line.claims.size.values.array.tolist() == [100, 300, 500, 700]
    assert (made.line.premium.loading, made.line.reinsurance.loading) == (0.2, 0.3)
    assert made.investment.risky_share == made.investment.riskless_share == made.line.reinsurance.ceded_share == 0
    assert set(made.placeholders) == {
        *("capital", "premium.loading", "reinsurance.loading"),
        *("market.riskless_rate", "market.risky_return", "market.risky_volatility"),
    }
    assert storage.loads(storage.dumps(made).encode()) == made


def test_premiums_are_net_of_refunds_and_held_as_a_rate():
    made = project(premiums=PREMIUMS)
    assert (made.line.premium.rate, made.loading, made.line.reinsurance.loading) == (1200, 0.5, 0.6)
    assert "premium.loading" not in made.placeholders


def test_the_made_up_capital_follows_the_currency_unit():
    assert project(CLAIMS.replace("00\n", "00000\n")).capital == 1000 * project().capital > 0


def test_an_undated_file_covers_a_made_up_year_until_corrected():
    made = project("amount\n5\n7\n9\n")
    assert (made.line.claims.rate, "data.claims.years" in made.placeholders) == (3, True)
    corrected = with_period(made, "claims", None, None, 2)
    assert (corrected.line.claims.rate, "data.claims.years" in corrected.placeholders) == (1.5, False)
    assert "data.claims.years" not in with_claims(made, read(CLAIMS, "claims")).placeholders


def test_a_shorter_period_changes_rate_and_sample_but_not_a_fitted_law():
    year = datetime.date(2023, 1, 1), datetime.date(2023, 12, 31)
    made = with_period(project(premiums=PREMIUMS), "claims", *year)
    assert (made.line.claims.size.values.array.tolist(), made.line.premium.rate) == ([500, 700], 1200)
    assert with_period(made, "premiums", *year).line.premium.rate == 900
    fitted = project().edited({"claims.size": {"law": "exponential", "mean": 5}})
    assert with_period(fitted, "claims", *year).line.claims.size.mean == 5
    with pytest.raises(UserError, match="no claim"):
        with_period(made, "claims", datetime.date(2030, 1, 1), datetime.date(2030, 12, 31))


def test_new_data_keep_what_the_user_set_and_the_unit_of_time(kasko):
    made = with_claims(kasko, read(CLAIMS, "claims"))
    assert (made.capital, made.market, made.line.claims.rate) == (kasko.capital, kasko.market, 2 / 365.25)
    assert with_premiums(project().edited({"capital": 7}), read(PREMIUMS, "premiums")).capital == 7


def test_new_claims_are_not_cut_at_the_old_ones_threshold():
    before = project().edited({"analyses.fit": {"threshold": 400, "tail_start": 600, "resamples": 50}})
    fit = with_claims(before, read(CLAIMS, "claims")).analyses["fit"]
    assert (fit.threshold, fit.tail_start, fit.resamples) == (None, None, 50)


def test_a_shorter_period_keeps_a_fitted_tail_while_claims_reach_it():
    tail = {"law": "pareto_tail", "threshold": 400, "shape": 0.3, "scale": 90}
    fitted = project().edited({"claims.size": tail})
    later, earlier = (
        with_period(fitted, "claims", datetime.date(year, 1, 1), datetime.date(year, 12, 31)).line.claims.size
        for year in (2023, 2022)
    )
    assert (later.threshold, later.shape, later.scale, later.values.array.tolist()) == (400, 0.3, 90, [500, 700])
    assert earlier.law == "empirical"


def test_premiums_may_come_first():
    made = with_claims(with_premiums(Project(), read(PREMIUMS, "premiums")), read(CLAIMS, "claims"))
    assert made.loading == 0.5


@pytest.mark.parametrize("quarters", ["Q1 2023;Q2 2023;Q3 2023;Q4 2023", "31.03.2023;30.06.2023;30.09.2023;31.12.2023"])
def test_four_quarters_make_a_whole_year(quarters):
    made = project(premiums="period;premium\n" + "".join(f"{quarter};250\n" for quarter in quarters.split(";")))
    assert (observe(made.line.data.premiums).length("year"), made.line.premium.rate) == (1, 1000)


def test_inspect(tmp_path, capsys):
    path = tmp_path / "a.csv"
    path.write_text(CLAIMS + "Total,1550\n")
    assert main(["inspect", str(path), "--kind", "claims", "--json"]) == 0
    told = json.loads(capsys.readouterr().out)
    assert [told[key] for key in ("rows", "sum", "first_date", "zeros", "negatives")] == [6, 1550, "2022-01-01", 1, 1]
    assert told["skipped"] == [{"row": 8, "reason": "total", "text": "Total | 1550"}]
    assert main(["inspect", str(path), "--kind", "claims", "--filter", "year=2023", "--scale", "1000"]) == 0
    assert "1,150,000" in capsys.readouterr().out


@pytest.mark.parametrize("role", ["inspect", "claims", "premiums"])
def test_each_refusal_names_the_option_that_settles_it(tmp_path, capsys, role):
    plain, doubtful, output = tmp_path / "plain.csv", tmp_path / "doubtful.csv", tmp_path / "a.solvency"
    plain.write_text(CLAIMS)
    doubtful.write_text("date a;date b;x;y\n01/02/2023;03/04/2023;1,234;5\n02/03/2023;05/06/2023;2,500;9\n")
    words = {
        "inspect": ["inspect", doubtful, "--kind", "claims"],
        "claims": ["new", "--claims", doubtful, "-o", output],
        "premiums": ["new", "--claims", plain, "--premiums", doubtful, "-o", output],
    }[role]
    named = []
    while main(list(map(str, words))) == 2 and len(named) < 6:
        (line,) = capsys.readouterr().err.splitlines()
        assert not output.exists()
        option, values = line.split("Give ")[1].split(" with one of: ")
        named.append(option.replace("premiums-", ""))
        words += [option, values.split(", ")[0].strip('"')]
    assert named == ["--value-column", "--date-column", "--decimal", "--date-order"]


def test_new_takes_a_period_and_spares_the_data_file(tmp_path, capsys):
    path, output = tmp_path / "a.csv", tmp_path / "a.solvency"
    path.write_text(CLAIMS)
    assert main(["new", "--claims", str(path), "--start", "2020-01-01", "-o", str(output)]) == 0
    assert storage.load(output).line.claims.rate == 1
    assert "is an assumption" in capsys.readouterr().out
    assert main(["new", "--claims", str(path), "-o", str(path)]) == 2
    assert path.read_text() == CLAIMS


def test_a_premium_file_without_lines_is_kept_and_listed():
    premiums = read("date,premium\n2023-01-01,9e6\n2023-12-31,8e6\n", "premiums")
    project = by_line.with_premium_file(examples.build("three-lines"), premiums)
    assert project.lines[0].data.company_premiums.values.array.sum() == 17e6
    assert project.premium_rate == pytest.approx(17e6, rel=0.01)
    columns = [column.title for block in sources_part(project).blocks for column in getattr(block, "columns", ())]
    assert columns.count("The company's premiums") == 1
    assert lines.removed(project, 0).lines[0].data.company_premiums == project.lines[0].data.company_premiums
