"""The same made-up claims in every file format that is read. LibreOffice must be installed to write xls and ods."""

import datetime
import subprocess
import tempfile
from pathlib import Path

import numpy as np
import xlsxwriter

import resources

_FOLDER = resources.FOLDER / "examples" / "formats"
_STEM = "claims_made_up"
_ROWS = 12


def claims() -> list[tuple[datetime.date, float]]:
    amounts = np.random.default_rng(12).lognormal(8, 0.9, _ROWS).round(2).tolist()
    return [(datetime.date(2023, month, 2 * month + 3), amount) for month, amount in enumerate(amounts, 1)]


def _write_texts() -> None:
    plain = "".join(f"{day},{amount:.2f}\n" for day, amount in claims())
    (_FOLDER / f"{_STEM}.csv").write_text("date,amount\n" + plain, "utf-8", newline="\n")
    # In a code page, so that a frozen build which lacks it is found out.
    russian = "".join(f"{day:%d.%m.%Y}\t" + f"{amount:.2f}\n".replace(".", ",") for day, amount in claims())
    (_FOLDER / f"{_STEM}.txt").write_text("Дата убытка\tСумма выплаты\n" + russian, "cp1251", newline="\n")


def _write_workbooks() -> None:
    path = _FOLDER / f"{_STEM}.xlsx"
    with xlsxwriter.Workbook(path, {"default_date_format": "yyyy-mm-dd"}) as workbook:
        workbook.set_properties({"created": datetime.datetime(2024, 1, 1)})
        sheet = workbook.add_worksheet("Made-up claims")
        sheet.set_column(0, 1, 12)
        for number, row in enumerate([("date", "amount"), *claims()]):
            sheet.write_row(number, 0, row)
    with tempfile.TemporaryDirectory() as profile:
        for extension in ("xls", "ods"):
            options = [f"-env:UserInstallation={Path(profile).as_uri()}", "--headless", "--convert-to", extension]
            subprocess.run(["soffice", *options, "--outdir", str(_FOLDER), str(path)], check=True)


def main() -> None:
    _FOLDER.mkdir(exist_ok=True)
    _write_texts()
    _write_workbooks()


if __name__ == "__main__":
    main()
