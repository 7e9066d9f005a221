from core import examples
from core.analyses.reinsurance.settings import Settings
from core.editing import scenarios
from core.presentation.table import Table
from core.report.assumptions import assumptions_part, parameter_line


def texts(project, page="survival"):
    tables = (block for block in assumptions_part(project, [page]).blocks if isinstance(block, Table))
    return {
        table.key: [[table.text(row, column) for column in range(len(table.columns))] for row in range(len(table.rows))]
        for table in tables
    }


def test_lines_stand_side_by_side_and_covers_have_a_table():
    changes = {
        "lines.1.reinsurance.stop_loss": {"attachment": 8e6},
        "lines.1.reinsurance.layers.0.reinstatements": 0,
        "placeholders": ["lines.2.premium.expenses"],
    }
    project = scenarios.pinned(examples.build("three-lines"), "Before").edited(changes)
    tables = texts(project)
    assert ["Expenses, % (assumed: Liability)", "24", "30", "28"] in tables["lines-1"]
    assert ["Layer 1", "500,000", "500,000", "0"] in tables["covers"]
    assert ["Stop loss", "8,000,000", "no limit", "—"] in tables["covers"]
    assert ["Property: Layer 1: Reinstatements", "—", "0"] in tables["scenarios"]
    assert "lines of business: 3" in parameter_line(project, "survival")


def test_one_line_has_no_table_of_lines_and_names_its_layer_under_a_chart(kasko):
    layered = kasko.edited({"reinsurance.layers": [{"attachment": 100, "limit": 400}]})
    assert {*texts(layered)} - {*texts(kasko)} == {"covers"} and "lines-1" not in texts(kasko)
    assert "400 xs 100" in parameter_line(layered, "survival")


def test_each_heading_of_the_parameters_stands_once(kasko):
    assert [row[0] for row in texts(kasko)["company"]].count("Company") == 1


def test_a_kept_programme_is_named_with_its_terms_whatever_its_lines_are_called():
    project = examples.build("three-lines").edited({"lines.1.name": "Prop. fire"})
    offer = project.edited({"lines.1.reinsurance.ceded_share": 0.25})
    project = project.edited(project.settings(Settings).keeping(offer, "Broker A").values)
    name, terms = texts(project, "reinsurance")["reinsurance-kept"]
    assert name[0] == "Broker A" and terms[0].startswith("Prop. fire: ") and terms[1:] == ["25 %", "0 %"]


def test_a_share_is_written_as_typed_or_else_to_three_digits(kasko):
    for loading, text in ((0.112268, "11.2268"), (0.1122681234, "11.2")):
        line = " ".join(parameter_line(kasko.edited({"premium.loading": loading}), "survival").split())
        assert f"θ = {text} %" in line
