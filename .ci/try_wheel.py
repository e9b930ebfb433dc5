"""Install the wheel as a user would, and do its main job far from the checkout.

The tests import the checkout, so only this notices a font, a template, a table or a dependency
that the wheel lacks. It builds the wheel, unless it is given one:

    python .ci/try_wheel.py [WHEEL]
"""

import json
import os
import re
import shutil
import subprocess
import sys
from csv import DictReader
from decimal import Decimal
from pathlib import Path
from tempfile import TemporaryDirectory
from urllib.parse import urljoin
from urllib.request import ProxyHandler, build_opener

from pypdf import PdfReader

ROOT = Path(__file__).resolve().parents[1]
EXAMPLE = ROOT / "tests" / "example"
PIP = [sys.executable, "-m", "pip", "--quiet", "--disable-pip-version-check"]
# Nothing may lead the installed command to the checkout, or to the caller's own book.
NOT_INHERITED = ("POLICYADMIN_", "DATABASE_URL", "REDIS_URL", "PYTHON", "DJANGO_")
# The index and the prices are invented here, and these two policies depend on neither.
KNOWN = ("F2001", "A4001")


class Installation:
    def __init__(self, wheel, folder):
        venv, self.desk = folder / "venv", folder / "desk"
        subprocess.run([sys.executable, "-m", "venv", "--without-pip", venv], check=True)
        install = ["install", "--no-compile", "--constraint", ROOT / "constraints.txt", wheel]
        subprocess.run([*PIP, "--python", venv, *install], check=True, cwd=folder)
        shutil.copytree(EXAMPLE, self.desk)
        self._program = venv / "bin" / "policyadmin"
        self._environment = {
            name: value for name, value in os.environ.items() if not name.startswith(NOT_INHERITED)
        } | {"POLICYADMIN_HOME": str(folder / "home")}

    def start(self, *arguments, **options):
        print("policyadmin", *arguments, flush=True)
        command = [self._program, *arguments]
        return subprocess.Popen(command, cwd=self.desk, env=self._environment, text=True, **options)

    def run(self, *arguments):
        process = self.start(*arguments, stdout=subprocess.PIPE)
        output, _ = process.communicate()
        require(process.returncode == 0, f"`{arguments[0]}` exited with {process.returncode}")
        return output


def require(condition, otherwise):
    if not condition:
        sys.exit(f"The installed wheel failed: {otherwise}.")


def build(folder):
    subprocess.run([*PIP, "wheel", "--no-deps", "--wheel-dir", folder, ROOT], check=True)
    return next(folder.glob("*.whl"))


def run_the_book(installed):
    months = [f"{year}-{month:02}" for year in range(1968, 2023) for month in range(1, 13)]
    index = [f"CWUR0000SA0,{month},{100 * 1.003**n:.3f}" for n, month in enumerate(months)]
    prices = [f"EQUITY,{month}-01,{10 * 1.005**n:.2f}" for n, month in enumerate(months)]
    (installed.desk / "index.csv").write_text("\n".join(["series,month,value", *index]))
    (installed.desk / "prices.csv").write_text("\n".join(["fund,date,price", *prices]))
    for kind in ("index", "prices", "rates", "policies", "payments", "transactions"):
        installed.run("load", kind, f"{kind}.csv")
    installed.run("cycle", "--through", "2022-11-30", "--workers", "1")


def check_values(installed):
    expected = list(DictReader((EXAMPLE / "expected.csv").read_text().splitlines()))
    for number in KNOWN:
        years = json.loads(installed.run("show", number, "--json"))["years"]
        rows = [row for row in expected if row["policy_number"] == number]
        require(rows, f"nothing is expected of {number}")
        for row in rows:
            found = Decimal(years[int(row["duration"])][row["field"]])
            is_near = abs(found - Decimal(row["value"])) <= Decimal(row["tolerance"])
            require(is_near, f"it gave {found} for {row}")


def check_notices(installed):
    installed.run("notices", "--out", "letters")
    for number in ("C1001", "F2001", "V3001", "A4001"):
        letters = sorted(installed.desk.glob(f"letters/{number}*.pdf"))
        require(letters, f"it made no notice for {number}")
        page = PdfReader(letters[0]).pages[0]
        require(number in page.extract_text(), f"{letters[0].name} does not name its policy")
        # Without our font, Typst quietly falls back on one of its own.
        fonts = [font["/BaseFont"] for font in page["/Resources"]["/Font"].values()]
        require(all("SourceSans" in font for font in fonts), f"a notice is set in {fonts}")


def check_office(installed):
    fetch = build_opener(ProxyHandler({})).open
    server = installed.start("serve", "--only", "web", "--port", "0", stderr=subprocess.PIPE)
    try:
        announced = (re.search(r"http://\S+", line) for line in server.stderr)
        address = next(filter(None, announced), None)
        require(address, "`serve` gave no address")
        page = fetch(address[0], timeout=60).read().decode()
        require('type="password"' in page, "the first page does not ask for a password")
        files = re.findall(r'"(/static/[^"]+)"', page)
        require(files, "the sign-in page has no stylesheet")
        for file in files:
            require(fetch(urljoin(address[0], file), timeout=60).read(), f"{file} is empty")
    finally:
        server.terminate()
        server.communicate()


def main(wheel=None):
    with TemporaryDirectory(prefix="policyadmin-wheel-") as name:
        folder = Path(name)
        installed = Installation(Path(wheel).resolve() if wheel else build(folder), folder)
        for step in (run_the_book, check_values, check_notices, check_office):
            step(installed)
        installed.run("verify")
    print("The installed wheel works.")


if __name__ == "__main__":
    main(*sys.argv[1:])
