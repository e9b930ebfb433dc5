"""Through the real commands and a real worker."""

import csv
from decimal import Decimal
from pathlib import Path

from tests.intake.samples import real_file

HERE = Path(__file__).parent
CPI_W = "cpi/cw.data.1.AllItems"


def test_the_example_book_comes_out_as_expected(cli):
    cli("load", "index", real_file(CPI_W))
    cli("load", "prices", real_file("equity/sp500_total_return.csv"))
    for kind in ("rates", "policies", "payments", "transactions"):
        cli("load", kind, HERE / f"{kind}.csv")
    cli("cycle", "--through", "2022-12-31")

    expected = list(csv.DictReader((HERE / "expected.csv").read_text().splitlines()))
    shown = {number: cli.json("show", number) for number in {r["policy_number"] for r in expected}}
    assert len(shown) == 7
    for row in expected:
        years = {year["duration"]: year for year in shown[row["policy_number"]]["years"]}
        figure = Decimal(str(years[int(row["duration"])][row["field"]]))
        assert abs(figure - Decimal(row["value"])) <= Decimal(row["tolerance"]), row
    cli("verify")


def test_a_january_policy_waits_for_october_2025_until_it_has_a_substitute(cli, tmp_path):
    policies = tmp_path / "policies.csv"
    policies.write_text(
        "policy_number,product,insured_name,birth_date,sex,issue_date,face_amount,paid_to_date\n"
        "J1,COL-WL,Ann Lee,1985-06-01,F,2024-01-15,100000,2027-01-15\n"
    )
    cli("load", "index", real_file(CPI_W))
    cli("load", "policies", policies)
    assert "2025-10" in cli("cycle", "--through", "2026-01-31", status=3).stderr

    assert "318.909" in cli("substitute", "CWUR0000SA0", "2025-10").stderr
    cli("cycle", "--through", "2026-01-31")
    shown = cli.json("show", "J1")
    assert shown["hold"] is None
    assert Decimal(str(shown["years"][2]["index_value"])) == Decimal("318.909")
