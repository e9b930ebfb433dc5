"""Bad input gets a sentence in the one shape, and writes nothing."""

import json

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import Client

from policyadmin.api import bodies
from policyadmin.ledger.models import LedgerEvent
from policyadmin.policies import viewing
from tests.api.calling import ROOT, Caller, problem, transaction


@pytest.mark.parametrize(
    "address", ["/api/", "/api/v2/policies/", ROOT + "policies", ROOT + "a%0Ab/"]
)
@pytest.mark.parametrize("method", ["GET", "POST"])
def test_an_unknown_address(method, address):
    problem(Client(enforce_csrf_checks=True).generic(method, address), 404, "not_found")


@pytest.mark.parametrize("method", ["PUT", "PATCH", "DELETE", "POST", "OPTIONS"])
def test_a_policy_cannot_be_edited(clerk, method):
    response = clerk.client.generic(method, ROOT + "policies/P1/")
    problem(response, 405, "method_not_allowed")
    assert response["Allow"] == "GET, HEAD"


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        ('{"type": ', "not JSON"),
        (b"\xff\xfe{}", "UTF-8"),
        ('{"amount": NaN}', "NaN"),
        ('{"amount": -Infinity}', "Infinity"),
        ('{"amount": 1e99999999999999999999}', "too large"),
        ('{"amount": ' + "9" * 5000 + "}", "too large"),
        ('{"amount": "1", "amount": "2"}', "twice"),
        ("[" * 100_000, "nested"),
        ("[]", "object"),
        ("null", "object"),
        ('{"type": ["loan"]}', "loan_repayment"),
        ('{"type": "loan", "\\ud800": 1}', "no such field"),
    ],
    ids=lambda value: str(value)[:25],
)
def test_a_body_that_cannot_be_read(clerk, body, cause):
    assert cause in problem(clerk.post("transactions/", body), 400, "invalid")["message"]


@pytest.mark.parametrize(
    ("field", "value"),
    [
        *(("amount", v) for v in (10.1, 10, "10.001", "-1", "1e3", "NaN", "9" * 11, "١٢", "5\n")),
        *(("date", v) for v in ("0001-01-01", "9999-12-31", "2021-02-29", "20200101", 5, None)),
        *(("reference", v) for v in ("a\0b", "\ud800", "", "r" * 101, 7, ...)),
        *(("policy_number", v) for v in ("P\0", "\udfff", 123)),
        ("ammount", "10"),
    ],
    ids=lambda value: ascii(value)[:20],
)
def test_a_field_that_cannot_be_taken_is_named(clerk, field, value):
    events = LedgerEvent.objects.count()
    response = clerk.post("transactions/", transaction("payment", **{"amount": "10", field: value}))
    assert [fault["field"] for fault in problem(response, 400, "invalid")["details"]] == [field]
    assert LedgerEvent.objects.count() == events


def test_a_nested_field_is_named_by_its_path(clerk):
    named = [{"name": "Ann"}, {"name": "Bo", "contingent": "yes"}]
    response = clerk.post("quotes/", transaction("name_beneficiaries", beneficiaries=named))
    assert problem(response, 400, "invalid")["details"] == [
        {"field": "beneficiaries.1.contingent", "message": "Give true or false."}
    ]


@pytest.mark.parametrize(
    "address",
    [
        "policies/P%001/",
        "policies/?search=%00",
        "policies/?status=open",
        "policies/?page_size=201",
        "policies/?cursor=AA",
        "policies/?product=AL&product=VL-WL",
        "runs/?cursor=YWJj",
        "policies/P1/?asof=2020-01-01",
        "policies/P1/?as_of=9999-12-31",
        "policies/P1/?known_at=0001-01-01T00:00:00%2B23:59",
        "policies/P1/?known_at=2020-01-01T25:00",
        "policies/P1/illustration/?rate=nan",
        "products/AL/ratebook/?age=" + "9" * 5000,
    ],
    ids=lambda address: address[:50],
)
def test_an_address_that_cannot_be_taken(clerk, address):
    problem(clerk.client.get(ROOT + address), 400, "invalid")


def test_an_id_beyond_the_database_is_not_found(supervisor):
    for address in ("runs/{}/", "notices/{}/pdf/", "proposals/{}/", "uploads/{}/"):
        problem(supervisor.get(address.format(10**30)), 404, "not_found")
    problem(supervisor.post(f"proposals/{10**30}/approve/"), 404, "not_found")


def test_the_limit_on_a_body(clerk, settings):
    settings.API_BODY_KB = 1
    body = json.dumps(transaction("payment", amount="10"))
    assert clerk.post("quotes/", body.ljust(1024)).status_code == 200
    assert "1 KB" in problem(clerk.post("quotes/", body.ljust(1025)), 413, "too_large")["message"]


def test_a_refused_body_is_read_to_its_end_so_that_the_connection_can_be_kept(clerk):
    response = clerk.post("quotes/", " " * 3_000_000)
    problem(response, 413, "too_large")
    assert response.wsgi_request.read() == b""


def test_the_limit_on_an_upload(clerk, monkeypatch):
    monkeypatch.setattr(bodies, "UPLOAD_BYTES", 0)
    sent = {"kind": "payments", "file": SimpleUploadedFile("big.csv", b"x" * 2**20)}
    problem(clerk.client.post(ROOT + "uploads/", sent), 413, "too_large")


def test_a_body_in_another_form(clerk):
    problem(clerk.client.post(ROOT + "quotes/", {"type": "loan"}), 415, "unsupported_media_type")
    chunked = clerk.client.generic(
        "POST", ROOT + "quotes/", headers={"Transfer-Encoding": "chunked"}
    )
    problem(chunked, 411, "length_required")


def test_what_django_itself_refuses(clerk):
    problem(clerk.client.get(ROOT, headers={"Host": "not allowed"}), 400, "invalid")


def test_a_fault_is_logged_and_not_shown(db, monkeypatch, caplog):
    monkeypatch.setattr(viewing, "view", lambda number: {}["private"])
    response = Caller("clerk", raise_request_exception=False).get("policies/P1/")
    assert "private" not in problem(response, 500, "server_error")["message"]
    assert "KeyError" in caplog.text
