from core.building import setup
from core.data.choices import Choices
from core.data.series.reader import read
from core.presentation.table import Table
from core.report.sources import sources_part


def test_a_row_that_another_line_took_is_not_skipped():
    rows = [f"2023-{1 + row % 12:02}-14,{100 + row},{('Motor', 'Fire', 'Hull')[row % 3]}" for row in range(60)]
    text = "\n".join(["Date,Amount,Product", *rows, "2023-05-02,unknown,Fire"])
    summary, *rest = sources_part(setup.new_company(read(text, "claims", Choices(line_column="Product")))).blocks
    assert "files: 60. Rows skipped: 1;" in summary.text
    (skipped,) = (block for block in rest if isinstance(block, Table) and block.key == "skipped")
    assert [row[1:3] for row in skipped.rows] == [["The value is not a number", 1]]
