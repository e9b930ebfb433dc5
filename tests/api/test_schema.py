"""The OpenAPI document: valid, kept for ever, and browsable."""

import json
import os
from copy import deepcopy
from pathlib import Path

import pytest
from drf_spectacular.drainage import GENERATOR_STATS
from drf_spectacular.generators import SchemaGenerator
from drf_spectacular.validation import validate_schema

from tests.api.calling import ROOT
from tests.api.surface import breaches, promises
from tests.office.conftest import chromium, sign_in, staff  # noqa: F401

SNAPSHOT = Path(__file__).with_name("openapi.json")


@pytest.fixture
def document(client):
    return client.get(ROOT + "schema/").json()


def test_it_is_valid_and_made_without_a_warning(document):
    GENERATOR_STATS.reset()
    SchemaGenerator().get_schema(public=True)
    assert not GENERATOR_STATS
    validate_schema(document)


def test_nothing_in_the_snapshot_is_ever_taken_away(document):
    kept = json.loads(SNAPSHOT.read_text())
    assert breaches(kept, document) == [], "Programs rely on these. Put them back."
    if os.environ.get("REFRESH_SNAPSHOTS"):
        SNAPSHOT.write_text(json.dumps(document, indent=1, sort_keys=True) + "\n")
    else:
        assert sorted(promises(document) ^ promises(kept)) == [], (
            "The API has grown. If these are to be kept for ever, run "
            f"`REFRESH_SNAPSHOTS=1 pytest tests/api/test_schema.py` and commit {SNAPSHOT.name}."
        )


@pytest.mark.parametrize(
    "damage",
    [
        lambda paths, shapes: paths.pop(ROOT + "runs/"),
        lambda paths, shapes: paths[ROOT + "policies/"]["get"]["parameters"].pop(),
        lambda paths, shapes: paths[ROOT + "policies/"]["get"]["parameters"][0].update(required=1),
        lambda paths, shapes: shapes["Policy"]["properties"].pop("suspense"),
        lambda paths, shapes: shapes["Policy"]["properties"]["suspense"].update(type="number"),
        lambda paths, shapes: shapes["Policy"]["properties"]["status"]["enum"].pop(),
        lambda paths, shapes: shapes["TransactionRequest"]["oneOf"].pop(),
        lambda paths, shapes: shapes["AdjustRequest"]["required"].append("evidence"),
    ],
)
def test_a_breach_is_noticed(document, damage):
    damaged = deepcopy(document)
    damage(damaged["paths"], damaged["components"]["schemas"])
    assert breaches(document, damaged)


def test_an_addition_is_no_breach(document):
    earlier = deepcopy(document)
    del earlier["paths"][ROOT + "queue/"], earlier["components"]["schemas"]["LoanRequest"]
    assert breaches(earlier, document) == []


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
