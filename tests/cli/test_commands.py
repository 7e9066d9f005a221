import errno
import json
import subprocess
import sys
from unittest.mock import Mock

import pytest

from core.cli.main import main


@pytest.fixture
def project(tmp_path):
    path = str(tmp_path / "kasko.solvency")
    assert main(["example", "kasko", "-o", path]) == 0
    return path


def test_run_prints_one_json_object_with_the_changes_applied(project, capsys):
    changes = ["--set", 'claims.size={"law": "exponential", "mean": 10}', "--set", "analyses.survival.capitals=[0]"]
    assert main(["run", project, "survival", *changes, "--set", "market.per=day", "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["ruin"] == [pytest.approx(1 / 1.6)]


def test_an_unreachable_capital_is_null(project, capsys):
    main(["run", project, "survival", "--set", "premium.loading=0", "--json"])
    result = json.loads(capsys.readouterr().out)
    assert (result["required_capital"], result["certain_ruin"]) == (None, "premium")


def test_the_summary_leads_with_the_answer_in_the_chosen_language(project, capsys):
    main(["run", project, "survival", "--language", "ru"])
    assert capsys.readouterr().out.startswith("Капиталу 350")


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["survivor"], "invalid choice"),
        (["survival", "--set", "capital"], "KEY=VALUE"),
        (["survival", "--set", "capital=[1"], "not a JSON value"),
        (["survival", "--set", "capital.x\ny=1"], "no such key"),
        (["survival", "--set", "claims=null"], "no claims"),
        (["simulation", "--set", "analyses.simulation.paths=1e12"], "--allow-long"),
    ],
)
def test_a_refusal_is_one_line_and_status_two(project, capsys, words, cause):
    assert main(["run", project, *words]) == 2
    printed = capsys.readouterr()
    assert (printed.out, printed.err.count("\n")) == ("", 1)
    assert cause in printed.err


def test_the_command_line_never_imports_qt(project, tmp_path):
    code = (
        "import sys; from core.cli.main import main; status = main(sys.argv[1:]);"
        "sys.exit(status or any(name.startswith(('PySide6', 'shiboken')) for name in sys.modules))"
    )
    subprocess.run([sys.executable, "-c", code, "report", project, "-o", tmp_path / "a.pdf"], check=True)


@pytest.mark.parametrize(
    ("error", "cause"),
    [
        (MemoryError(), "not enough memory"),
        (OSError(errno.ENOMEM, ""), "not enough memory"),
        (RuntimeError("can't start new thread"), "not enough memory"),
        (OSError(errno.ENOSPC, ""), "disk is full"),
        (OSError(errno.ESTALE, ""), "network share"),
    ],
)
def test_what_the_computer_lacks_is_said_in_one_line(project, capsys, monkeypatch, error, cause):
    monkeypatch.setattr("core.cli.run.execute", Mock(side_effect=error))
    assert main(["run", project, "survival"]) == 2
    complaint = capsys.readouterr().err
    assert cause in complaint and complaint.count("\n") == 1


def test_a_fault_of_the_program_is_not_passed_off_as_a_refusal(project, monkeypatch):
    monkeypatch.setattr("core.cli.run.execute", Mock(side_effect=RuntimeError("fault")))
    with pytest.raises(RuntimeError):
        main(["run", project, "survival"])
