"""The queue, notices, runs, uploads and reports."""

from io import BytesIO

from django.core.files.uploadedfile import SimpleUploadedFile
from pypdf import PdfReader

from policyadmin.contracts import facts
from policyadmin.cycle import runs
from policyadmin.intake import upload_work
from policyadmin.notices import making
from tests.api.calling import PAYMENTS, ROOT, TODAY, answer, problem, write_paid_up_to_date
from tests.support.book import CPI_W


def upload(caller, content, kind="payments", **options):
    sent = {"kind": kind, "file": SimpleUploadedFile("sent.csv", content), **options}
    return caller.client.post(ROOT + "uploads/", sent)


def text_of(response):
    assert response["Content-Type"] == "application/pdf"
    return " ".join(page.extract_text() for page in PdfReader(BytesIO(response.content)).pages)


def test_a_refused_transaction_is_queued_until_a_note_closes_it(book, policy, clerk):
    book.load("P1", facts.LoanRequested, TODAY, amount=9_000_000, reference="BIG")
    book.cycle(TODAY)
    (item,) = clerk.everything("queue/", section="refused")
    assert (item["policy_number"], item["reference"], item["date"]) == ("P1", "BIG", TODAY)
    closed = answer(clerk.post(f"queue/{item['id']}/close/", {"note": "Told the owner."}))
    assert (closed["closed_by"], closed["note"]) == ("user:clerk", "Told the owner.")
    assert clerk.everything("queue/", section="refused") == []


def test_holds_sums_payable_and_policies_near_lapse(book, clerk):
    write_paid_up_to_date(book, "HELD")
    write_paid_up_to_date(book, "LATE", "AL", issued="2010-05-20", paid_to="2020-05-20")
    book.cycle(TODAY)
    clerk.transact("loan", policy_number="LATE", amount="75")
    (held,), (payable,), (lapsing,) = (
        clerk.everything("queue/", section=name) for name in ("holds", "payable", "lapsing")
    )
    shown = clerk.read("policies/HELD/")
    assert (shown["hold"], shown["hold_cause"]) == (held["sentence"], "missing_index")
    assert clerk.read("policies/LATE/")["hold_cause"] is None
    assert (payable["amount"], lapsing["date"]) == ("75.00", "2020-06-20")


def test_notices_and_statements(policy, clerk):
    making.make_all()
    (notice,) = clerk.everything("policies/P1/notices/", kind="statement")
    assert (notice["date"], notice["state"]) == ("2020-03-01", "unsent")
    assert notice in clerk.everything("notices/", state="unsent")
    assert clerk.everything("notices/", state="sent") == []

    address = f"{ROOT}notices/{notice['id']}/pdf/"
    pdf = clerk.client.get(address, headers={"Accept": "application/pdf"})
    assert "121,899" in text_of(pdf)  # 100,000 × 1.02¹⁰
    assert pdf["Content-Disposition"].startswith('attachment; filename="P1_')
    assert clerk.read(f"notices/{notice['id']}/") == notice
    assert "102,000" in text_of(clerk.get("policies/P1/statements/1/pdf/"))
    problem(clerk.get("policies/P1/statements/11/pdf/"), 404, "not_found")
    problem(clerk.get("policies/P2/notices/"), 404, "not_found")


def test_a_run_is_started_and_followed(policy, supervisor):
    run = answer(supervisor.post("runs/", {"through": "2021-03-01"}), 202)
    assert (run["state"], run["due"], run["started_by"]) == ("running", 1, "user:supervisor")
    while runs.work_once():
        pass
    finished = supervisor.read(f"runs/{run['id']}/")
    assert (finished["state"], finished["anniversaries"]) == ("finished", 1)
    assert [r["through"] for r in supervisor.everything("runs/", page_size=1)] == [
        "2021-03-01",
        TODAY,
    ]
    for day in ("2020-01-01", "2299-01-01"):
        problem(supervisor.post("runs/", {"through": day}), 400, "refused")


def test_an_upload_is_previewed_and_then_loaded(book, policy, clerk):
    address = "uploads/{id}/".format(**answer(upload(clerk, PAYMENTS, day_first="false"), 202))
    problem(clerk.post(address + "commit/"), 409, "conflict")
    upload_work.work_once()
    preview = clerk.read(address)
    assert (preview["state"], preview["summary"]["new"]) == ("ready", 1)
    assert preview["summary"]["totals"] == {"amount": "25.50"}
    assert book.view("P1").waiting == ()

    assert answer(clerk.post(address + "commit/"), 202)["state"] == "loading"
    upload_work.work_once()
    assert [each["state"] for each in clerk.everything("uploads/")] == ["loaded"]
    assert [fact.reference for fact in book.view("P1").waiting] == ["U1"]


def test_uploaded_figures_release_their_holds_on_a_follow_up(book, supervisor):
    book.index("2015-01", "2020-01")
    book.write("H1", issued="2015-05-10", premium=600, paid_to="2030-05-10")
    book.cycle(TODAY)
    month = f"series,month,value\n{CPI_W},2020-02,103\n".encode()
    sent = answer(upload(supervisor, month, kind="index"), 202)
    assert sent["uploaded_by"] == "user:supervisor"
    upload_work.work_once()
    answer(supervisor.post(f"uploads/{sent['id']}/commit/"), 202)
    upload_work.work_once()

    followed = answer(supervisor.post("reference-data/follow-up/"))

    assert followed == {"policies_redone": 0, "policies_released": 1, "policies_waiting": 0}
    shown = supervisor.read("policies/H1/")
    assert (shown["hold"], shown["death_benefit"]) == (None, "10300.00")


def test_a_faulty_upload_lists_its_rows(clerk):
    faulty = PAYMENTS + b"U2,P1,2020-13-01,5\n"
    address = "uploads/{id}/".format(**answer(upload(clerk, faulty), 202))
    upload_work.work_once()
    refused = clerk.read(address)
    assert (refused["state"], refused["summary"]) == ("refused", None)
    assert [(fault["line"], fault["column"]) for fault in refused["faults"]] == [(3, "date")]
    problem(upload(clerk, PAYMENTS, kind="index"), 403, "forbidden")
    problem(upload(clerk, PAYMENTS, fund="EQUITY"), 400, "refused")
    problem(upload(clerk, PAYMENTS, fund=""), 400, "invalid")


def test_a_report_in_each_form(policy, clerk):
    listed = {report["name"]: report for report in clerk.everything("reports/")}
    row = clerk.read("reports/valuation/", as_of="2020-03-01")[0]
    assert list(row) == [column["name"] for column in listed["valuation"]["columns"]]
    assert row["policy_number"] == "P1"
    assert clerk.get("reports/valuation/", format="csv").getvalue().startswith(b"policy_number,")
    assert clerk.get("reports/valuation/", format="xlsx").getvalue().startswith(b"PK")
    problem(clerk.get("reports/valuation/", start="2020-01-01"), 400, "refused")
    assert clerk.read("reports/valuation/", known_at="2299-01-01T00:00-23:59")
    problem(clerk.get("reports/none/"), 404, "not_found")
