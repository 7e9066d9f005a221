import json

import pytest

from core.cli.main import main
from core.data.triangles.choices import TriangleChoices
from core.data.triangles.reader import read_triangles
from core.project import storage


@pytest.fixture
def files(tmp_path):
    (tmp_path / "claims.csv").write_text("date,amount\n2023-01-14,400\n2023-04-20,700\n2023-12-18,650\n")
    (tmp_path / "t.csv").write_text("Origin,Lag,Paid,Incurred\n2022,1,50,90\n2022,2,80,100\n2023,1,60,99\n")
    return [str(tmp_path / name) for name in ("claims.csv", "t.csv", "p.solvency")]


def test_inspect(files, capsys):
    assert main(["inspect", files[1], "--kind", "triangle", "--json"]) == 0
    found = json.loads(capsys.readouterr().out)
    assert (found["triangle"], found["layout"], found["sum"]) == ([[50, 80], [60]], "cells", 140)


def test_new_gives_the_line_its_reserve_with_claims_or_without(files, tmp_path):
    claims, triangle, output = files
    assert main(["new", "--triangle", triangle, "--value-column", "Incurred", "-o", output]) == 0
    alone = storage.load(tmp_path / "p.solvency")
    assert alone.line.claims is None and alone.line.held_reserve.amount == pytest.approx(20 + 39 + 11)
    again = read_triangles(tmp_path / "t.csv", TriangleChoices.from_json(alone.line.reserve.triangle.choices))
    assert again[""].basis == "incurred"
    assert main(["new", "--claims", claims, "--triangle", triangle, "--triangle-scale", "1000", "-o", output]) == 0
    both = storage.load(tmp_path / "p.solvency")
    assert both.line.data.claims.values.array.sum() == 1750 and both.line.held_reserve.amount == pytest.approx(36_000)


def test_refusals_name_the_option(files, capsys):
    claims, triangle, output = files
    for words, named in (
        (["new", "-o", output], "--triangle"),
        (["new", "--claims", claims, "--basis", "paid", "-o", output], "--basis needs --triangle"),
        (["new", "--triangle", triangle, "-o", triangle], "overwrite"),
        (["new", "--triangle", triangle, "--value-column", "x", "-o", output], "--triangle-value-column"),
        (["inspect", triangle, "--kind", "triangle", "--group-by", "day"], "--group-by does not apply"),
    ):
        assert main(words) == 2
        assert named in capsys.readouterr().err
