"""The OpenAPI document: valid, kept for ever, and browsable."""

import json
import os
from pathlib import Path

import pytest
from drf_spectacular.drainage import GENERATOR_STATS
from drf_spectacular.generators import SchemaGenerator
from drf_spectacular.validation import validate_schema

from tests.api.calling import ROOT
from tests.api.surface import eased_in, promises
from tests.office.conftest import chromium, sign_in, staff  # noqa: F401
from tests.support.promises import keep_promises

SNAPSHOT = Path(__file__).with_name("openapi.json")
# Refreshing rewrites the snapshot, but only ever adds to these.
PROMISES = Path(__file__).with_name("promises.txt")


@pytest.fixture
def document(client):
    return client.get(ROOT + "schema/").json()


def test_it_is_valid_and_made_without_a_warning(document):
    GENERATOR_STATS.reset()
    SchemaGenerator().get_schema(public=True)
    assert not GENERATOR_STATS
    validate_schema(document)


def check(document, promised, snapshot):
    offered = promises(document)
    keep_promises(promised, offered, eased_in(offered))
    if os.environ.get("REFRESH_SNAPSHOTS"):
        snapshot.write_text(json.dumps(document, indent=1, sort_keys=True) + "\n")
    assert promises(json.loads(snapshot.read_text())) == offered, "Set REFRESH_SNAPSHOTS=1."


def test_nothing_that_was_promised_is_ever_taken_away(document):
    check(document, PROMISES, SNAPSHOT)


class Draft:
    """The document as a later release might have it, and files that hold today's."""

    def __init__(self, document, folder):
        self.document, self.files = document, (folder / "promises.txt", folder / "openapi.json")
        self.files[0].write_text("\n".join(promises(document)))
        self.files[1].write_text(json.dumps(document))
        self.paths, self.shapes = document["paths"], document["components"]["schemas"]

    def parameters(self):
        return self.paths[ROOT + "policies/"]["get"]["parameters"]

    def fields(self, shape):
        return self.shapes[shape]["properties"]

    def check(self):
        check(self.document, *self.files)


@pytest.fixture
def draft(document, tmp_path):
    return Draft(document, tmp_path)


BREACHES = {
    "route gone": lambda d: d.paths.pop(ROOT + "runs/"),
    "method gone": lambda d: d.paths[ROOT + "runs/"].pop("post"),
    "status gone": lambda d: d.paths[ROOT + "transactions/"]["post"]["responses"].pop("200"),
    "parameter gone": lambda d: d.parameters().pop(),
    "parameter required": lambda d: d.parameters()[0].update(required=True),
    "new parameter required": lambda d: d.parameters().append(
        {"name": "new", "in": "query", "schema": {}, "required": True}
    ),
    "body required": lambda d: d.paths[ROOT + "runs/"]["post"]["requestBody"].update(required=True),
    "answer's field gone": lambda d: d.fields("Policy").pop("suspense"),
    "answer's field optional": lambda d: d.shapes["Policy"]["required"].pop(),
    "answer's field nullable": lambda d: d.fields("Policy")["suspense"].update(nullable=True),
    "answer's field retyped": lambda d: d.fields("Policy")["suspense"].update(type="number"),
    "status word gone": lambda d: d.fields("Policy")["status"]["enum"].pop(),
    "error code gone": lambda d: d.fields("Problem")["code"]["enum"].pop(),
    "transaction type gone": lambda d: d.shapes["TransactionRequest"]["oneOf"].pop(),
    "input gone": lambda d: d.fields("AdjustRequest").pop("evidence"),
    "input required": lambda d: d.shapes["AdjustRequest"]["required"].append("evidence"),
    "input not null": lambda d: d.fields("AdjustRequest")["face_amount"].pop("nullable"),
    "input shorter": lambda d: d.fields("LoanRequest")["reference"].update(maxLength=99),
    "input listed": lambda d: d.fields("IssueRequest")["product"].update(enum=["AL"]),
    "input patterned": lambda d: d.fields("IssueRequest")["product"].update(pattern="^[A-Z]+$"),
    "default changed": lambda d: d.fields("IssueRequest")["risk_class"].update(default="rated"),
}
ADDITIONS = {
    "route": lambda d: d.paths.update({ROOT + "new/": d.paths[ROOT + "queue/"]}),
    "parameter": lambda d: d.parameters().append({"name": "new", "in": "query", "schema": {}}),
    "answer's field": lambda d: d.fields("Policy").update(new={"type": "string"}),
    "status word": lambda d: d.fields("Policy")["status"]["enum"].append("new"),
    "input": lambda d: d.fields("LoanRequest").update(new={"type": "string", "maxLength": 5}),
    "input optional": lambda d: d.shapes["LoanRequest"]["required"].pop(),
    "input longer": lambda d: d.fields("LoanRequest")["reference"].update(maxLength=101),
}


@pytest.mark.parametrize("breach", BREACHES)
def test_a_breach_fails_however_the_snapshot_is_refreshed(draft, breach, monkeypatch):
    BREACHES[breach](draft)
    monkeypatch.setenv("REFRESH_SNAPSHOTS", "1")
    draft.files[1].write_text(json.dumps(draft.document))
    for _ in range(2):
        with pytest.raises(AssertionError, match="Put them back"):
            draft.check()


@pytest.mark.parametrize("addition", ADDITIONS)
def test_an_addition_needs_only_a_refresh(draft, addition, monkeypatch):
    ADDITIONS[addition](draft)
    monkeypatch.delenv("REFRESH_SNAPSHOTS", raising=False)
    with pytest.raises(AssertionError, match="REFRESH_SNAPSHOTS"):
        draft.check()
    monkeypatch.setenv("REFRESH_SNAPSHOTS", "1")
    draft.check()
    monkeypatch.delenv("REFRESH_SNAPSHOTS")
    draft.check()


def test_the_page_calls_the_api_from_local_files_under_the_offices_policy(
    sign_in,  # noqa: F811
    live_server,
    settings,
):
    page, fetched = sign_in("clerk"), []
    page.on("request", lambda request: fetched.append(request.url))
    headers = page.goto(ROOT + "docs/").headers
    assert headers["content-security-policy"] == settings.CONTENT_SECURITY_POLICY
    page.get_by_text("What a transaction would do").click()
    page.get_by_role("button", name="Try it out").click()
    payment = {"type": "payment", "reference": "R", "policy_number": "P", "date": "2020-01-01"}
    page.locator("textarea").fill(json.dumps(payment | {"amount": "5"}))
    with page.expect_response("**/quotes/") as quoted:
        page.get_by_role("button", name="Execute").click()
    assert quoted.value.status == 200
    page.get_by_text("Server response").wait_for()
    assert [url for url in fetched if not url.startswith((live_server.url, "data:"))] == []
