"""A program that calls the API with a token, and a book for it to call about."""

import json
from decimal import Decimal

from django.test import Client

from policyadmin.access import tokens
from policyadmin.approvals import acting
from policyadmin.contracts import facts
from policyadmin.intake import upload_work, uploads
from policyadmin.intake.loading import Kind
from policyadmin.notices import making
from policyadmin.notices.models import Notice
from policyadmin.policies import transactions
from policyadmin.policies.models import QueueItem
from policyadmin.reference.changes import DeclareRate
from tests.support.book import CPI_W, TESTER, day
from tests.support.staff import Staff

ROOT = "/api/v1/"
TODAY = "2020-06-01"
PAYMENTS = b"reference,policy_number,date,amount\nU1,P1,2020-05-01,25.50\n"


class Caller:
    def __init__(self, role, name=None, **options):
        self.user = Staff().user(role, name)
        self.token, self.secret = tokens.add(self.user.username, "A test", TESTER)
        self.client = Client(headers={"Authorization": f"Bearer {self.secret}"}, **options)

    def get(self, address, **query):
        return self.client.get(ROOT + address, query)

    def post(self, address, body=None):
        """Text and bytes are sent as they are."""
        text = body if isinstance(body, str | bytes) else json.dumps(body or {})
        return self.client.post(ROOT + address, text, "application/json")

    def read(self, address, **query):
        return answer(self.get(address, **query))

    def everything(self, address, **query):
        page = self.read(address, **query)
        found = page["results"]
        while page["next"]:
            page = answer(self.client.get(page["next"]))
            found += page["results"]
        return found

    def transact(self, kind, status=201, **fields):
        return answer(self.post("transactions/", transaction(kind, **fields)), status)


def transaction(kind, **fields):
    """A field given as `...` is left out."""
    usual = {"type": kind, "reference": kind.upper(), "policy_number": "P1", "date": TODAY}
    return {name: value for name, value in (usual | fields).items() if value is not ...}


def answer(response, status=200):
    assert response.status_code == status, response.getvalue()
    return json.loads(response.getvalue())


def problem(response, status, code):
    """Every error has this one shape."""
    assert response["Content-Type"] == "application/json"
    (error,) = answer(response, status).values()
    assert set(error) == {"code", "message", "details"}
    assert error["code"] == code, error
    assert error["message"]
    return error


def write_paid_up_to_date(book, number="P1", product="COL-WL", **terms):
    usual = {"issued": "2010-03-01", "face": 100_000, "premium": 3000, "paid_to": "2021-03-01"}
    book.write(number, product, **usual | terms)


def furnish(book):
    """Something for every route to show. Gives the value for each argument in an address."""
    book.index("2009-01", "2020-05", growth=0.02)
    book.prices("2010-01", "2020-06", growth=0.05)
    book.change(DeclareRate(product="FPLI-65", on=day("2009-01-01"), rate=Decimal("0.05")))
    for number, product in enumerate(("COL-WL", "FPLI-65", "VL-WL", "AL"), 1):
        write_paid_up_to_date(book, f"P{number}", product)
    paid = book.pay("P1", "2020-04-01", 50)
    book.pay("NOBODY", "2020-04-01", 70)
    book.load("P1", facts.LoanRequested, "2020-05-01", amount=9_000_000)
    run = book.cycle(TODAY)
    making.make_all()
    clerk = Staff().user("clerk", "another-clerk")
    proposal = acting.transact(clerk, transactions.reversal("V1", paid, day(TODAY), "Returned."))
    upload = uploads.submit(clerk, Kind.PAYMENTS, "payments.csv", PAYMENTS)
    upload_work.work_once()
    return {
        "number": "P1",
        "duration": 3,
        "code": "FPLI-65",
        "series": CPI_W,
        "fund": "EQUITY",
        "name": "trial-balance",
        "notices": Notice.objects.first().pk,
        "proposals": proposal.pk,
        "queue": QueueItem.objects.get().pk,
        "runs": run.pk,
        "uploads": upload.pk,
    }
