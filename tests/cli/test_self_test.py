import dataclasses

from core.cli.main import main
from core.project import catalogue
from core.self_test import checks
from core.self_test.known_answers import KNOWN_ANSWERS


def test_it_passes_and_covers_every_analysis(capsys):
    status = main(["self-test"])
    lines = capsys.readouterr().out.splitlines()
    assert (status, [line for line in lines[:-1] if not line.startswith("ok")]) == (0, [])
    assert all(f"ok      {name}: known answer" in lines for name in catalogue.ANALYSES)
    others = (
        "read holdings",
        "read a curve",
        "read events",
        "open a project of format 1",
        "open a project of format 2",
    )
    assert all(f"ok      {name}" in lines for name in others)


def test_a_wrong_answer_and_a_missing_module_fail_it(monkeypatch, capsys):
    monkeypatch.setitem(KNOWN_ANSWERS, "survival", dataclasses.replace(KNOWN_ANSWERS["survival"], value=0.8917))
    few = [("survival", lambda: checks._known_answer("survival")), ("module", lambda: __import__("left_out"))]
    monkeypatch.setattr(checks, "checks", lambda folder: few)
    assert main(["self-test"]) == 1
    assert capsys.readouterr().out.endswith("0 passed, 2 failed\n")
