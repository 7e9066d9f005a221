"""A million rows of CSV: time, memory, and how long the window's thread may have to wait meanwhile."""

import tempfile
import threading
import time
from pathlib import Path

import numpy as np

from core.data.series.reader import read
from tests.benchmarks.harness import Measurement, peak_megabytes, timed

ROWS = 1_000_000
CLAIMS = 250_000


def _claims():
    random = np.random.default_rng(1)
    moments = np.datetime64("2014-01-01") + np.sort(random.integers(0, 3650 * 86400, ROWS)).astype("timedelta64[s]")
    return zip(np.datetime_as_string(moments).tolist(), random.lognormal(9, 1.3, ROWS).tolist(), strict=True)


def write_plain(path):
    path.write_text("date,amount\n" + "".join(f"{moment[:10]},{amount:.2f}\n" for moment, amount in _claims()))


def write_register(path):
    """Eight columns in cp1251, with times of day, grouped thousands and a currency."""
    lines = ("КАСКО", "ОСАГО", "Имущество")
    with path.open("w", encoding="cp1251", newline="\r\n") as file:
        file.write("Журнал убытков\n\n№;Номер договора;Дата убытка;Вид;Филиал;Страхователь;Статус;Сумма выплаты\n")
        for n, (at, amount) in enumerate(_claims(), 1):
            paid = f"{amount:,.2f}".replace(",", "\u00a0").replace(".", ",")
            when = f"{at[8:10]}.{at[5:7]}.{at[:4]} {at[11:]}"
            file.write(f"{n};Д-{7 * n:08};{when};{lines[n % 3]};Филиал {n % 40};Клиент {n};Оплачен;{paid} руб.\n")


def write_payments(path):
    """Four payments to a claim on average, in the order of payment, with recoveries among them."""
    random = np.random.default_rng(1)
    claims = np.append(np.arange(CLAIMS), random.integers(0, CLAIMS, ROWS - CLAIMS))
    losses = (np.datetime64("2014-01-01") + random.integers(0, 3650, CLAIMS))[claims]
    paid = losses + random.integers(1, 700, ROWS)
    order = np.argsort(paid)
    columns = (claims, losses.astype(str), paid.astype(str), random.lognormal(8, 1.3, ROWS))
    with path.open("w") as file:
        file.write("Claim number,Policy number,Line,Date of loss,Payment date,Transaction type,Amount\n")
        for n, (claim, loss, day, amount) in enumerate(zip(*(each[order].tolist() for each in columns), strict=True)):
            line, kind = ("Motor", "Property", "Liability")[claim % 3], "Payment" if n % 50 else "Recovery"
            file.write(f"C-{claim:07},P-{claim // 2:08},{line},{loss},{day},{kind},{amount:.2f}\n")


def longest_wait(work):
    """The longest that this thread goes without the interpreter while another one works."""
    thread, longest = threading.Thread(target=work), 0.0
    thread.start()
    while thread.is_alive():
        started = time.perf_counter()
        time.sleep(0.001)
        longest = max(longest, time.perf_counter() - started)
    return longest


def measure():
    with tempfile.TemporaryDirectory() as folder:
        for title, write, entries, seconds in (
            ("Read a million rows of CSV, date and amount", write_plain, ROWS, 5),
            ("Read a million rows of CSV, register of eight columns", write_register, ROWS, 5),
            ("Sum a million payments by claim", write_payments, CLAIMS, 6),
        ):
            path = Path(folder, "claims.csv")
            write(path)

            def work(path=path, entries=entries):
                reading = read(path, "claims")
                assert (reading.rows, len(reading.values)) == (ROWS, entries)

            yield Measurement(title, timed(work, repeats=3), "s", at_most=seconds)
            code = f"import pathlib, core.data.series.reader as r; r.read(pathlib.Path({str(path)!r}), 'claims')"
            yield Measurement(f"{title}: peak memory", peak_megabytes(code), "MB", at_most=1000)
            yield Measurement(f"{title}: longest wait of another thread", 1000 * longest_wait(work), "ms", at_most=100)
