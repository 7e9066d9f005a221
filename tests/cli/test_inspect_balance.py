import json

import pytest

from core.cli.main import main

HOLDINGS = "Name,Type,Maturity,Value\nBar,Gold,,70\nGrid,Bond,2029-12-31,30\n"
SAMPLES = "Period,PeriodWeight,SampleId,Loss\n1,0.01,-1,50\n1,0.01,1,70\n"


@pytest.fixture
def inspect(tmp_path, capsys):
    def run(text, *words):
        (tmp_path / "a.csv").write_text(text)
        return main(["inspect", str(tmp_path / "a.csv"), *words]), "".join(capsys.readouterr())

    return run


@pytest.mark.parametrize(
    ("text", "kind", "advice", "answer", "field", "value"),
    [
        (HOLDINGS, "assets", '--answer "kind:Gold=…"', ["--answer", "kind:Gold=other"], "sum", 100),
        ("Term,A,B\n1,2,3\n5,2,4", "curve", "--value-column", ["--value-column", "B"], "rates", [0.03, 0.04]),
        (SAMPLES, "events", '--filter "SampleId=…"', ["--filter", "SampleId=-1"], "annual_loss", 0.5),
    ],
)
def test_a_question_names_the_option_that_answers_it(inspect, text, kind, advice, answer, field, value):
    status, printed = inspect(text, f"--kind={kind}")
    assert status == 2 and advice in printed and printed.count("\n") == 1
    assert json.loads(inspect(text, "--kind", kind, *answer, "--json")[1])[field] == value
    assert inspect(text, "--kind", kind, *answer)[0] == 0


def test_the_valuation_date_is_asked_for_until_it_is_given(inspect):
    words = (HOLDINGS, "--kind", "assets", "--answer", "kind:Gold=skip", "--json")
    assert "--valuation-date" in json.loads(inspect(*words)[1])["questions"][0]
    dated = json.loads(inspect(*words, "--valuation-date", "2025-12-31")[1])
    assert (dated["questions"], dated["holdings"][0]["duration"]) == ([], 4)


@pytest.mark.parametrize("words", [["--answer", "x"], ["--answer", "currency=EUR"], ["--group-by", "day"]])
def test_an_option_that_would_be_ignored_is_refused(inspect, words):
    assert inspect("Term,Rate\n1,2\n5,3", "--kind", "curve", *words)[0] == 2


@pytest.mark.parametrize(
    ("kind", "cells", "field", "value"),
    [("assets", "A1:B3", "sum", 12), ("events", "D1:E3", "annual_loss", 35), ("curve", "A5:D6", "years", [1, 5, 10])],
)
def test_a_range_picks_one_table_of_a_sheet(inspect, kind, cells, field, value):
    sheet = "Kind;Value;;Rate;Loss\nCash;5;;0.5;50\nShares;7;;0.25;40\n;;;;\nTerm;1;5;10;\nRate;2.1;2.3;2.6;\n"
    assert json.loads(inspect(sheet, "--kind", kind, "--range", cells, "--json")[1])[field] == value
