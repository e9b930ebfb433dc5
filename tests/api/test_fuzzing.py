"""Schemathesis calls every operation, in this process: no 500, and no breach of the schema.

For a longer search, set API_EXAMPLES (requests of each kind for each operation) and API_SEED.
"""

import os

import schemathesis
from django.core.wsgi import get_wsgi_application
from hypothesis import HealthCheck, Phase, given, seed, settings, strategies
from schemathesis import GenerationMode
from schemathesis.checks import not_a_server_error
from schemathesis.specs.openapi import checks

from policyadmin.reports.registry import REPORTS
from tests.api.calling import ROOT, Caller, furnish
from tests.support.book import CPI_W

EXAMPLES = int(os.environ.get("API_EXAMPLES", 4))
SEED = int(os.environ.get("API_SEED", 1))
CHECKS = [
    not_a_server_error,
    checks.status_code_conformance,
    checks.content_type_conformance,
    checks.response_schema_conformance,
]
# Random text names nothing on record, so most valid requests are steered to what does.
NEAR_THE_BOOK = {
    "policy_number": strategies.sampled_from(["P1", "P2", "P3", "P4", "NEW"]),
    "product": strategies.sampled_from(["COL-WL", "FPLI-65", "VL-WL", "AL"]),
    "reference": strategies.uuids().map(str),
    "date": strategies.sampled_from(["2010-03-01", "2016-02-29", "2020-03-01", "2020-06-01"]),
    "birth_date": strategies.just("1975-05-05"),
    "reverses": strategies.sampled_from(["issue:P4", "R00001"]),
    "payment": strategies.just("R00002"),
    "series": strategies.just(CPI_W),
    "fund": strategies.just("EQUITY"),
    "month": strategies.sampled_from(["2014-12", "2020-06"]),
    "corrects": strategies.none(),
    "quote_token": strategies.none(),
}


def steer(case, data, samples):
    given_id = {"id": samples.get(case.path.removeprefix(ROOT).partition("/")[0])}
    known = samples | given_id | {"number": data.draw(NEAR_THE_BOOK["policy_number"])}
    known["name"] = data.draw(strategies.sampled_from(list(REPORTS)))
    case.path_parameters = {name: known[name] for name in case.path_parameters or ()}
    case.query = {name: value for name, value in (case.query or {}).items() if name != "cursor"}
    if isinstance(case.body, dict) and case.media_type == "application/json":
        named = sorted(case.body.keys() & NEAR_THE_BOOK.keys())
        case.body = case.body | {name: data.draw(NEAR_THE_BOOK[name]) for name in named}


def _values(body):
    return list(body.values()) if isinstance(body, dict) else []


def exercise(operation, mode, secret, samples):
    statuses = set()
    # A body of many types deserves more tries.
    tries = 6 if operation.path.endswith(("quotes/", "transactions/", "changes/")) else 1

    @seed(SEED)
    @settings(
        max_examples=EXAMPLES * tries,
        database=None,
        deadline=None,
        phases=[Phase.generate],
        suppress_health_check=list(HealthCheck),
    )
    @given(operation.as_strategy(generation_mode=mode), strategies.data())
    def call(case, data):
        if mode is GenerationMode.POSITIVE and data.draw(strategies.integers(0, 4)) < 4:
            steer(case, data, samples)
        response = case.call(headers={"Authorization": f"Bearer {secret}"})
        # The client leaves out the blank line of an empty multipart field, so Django drops it.
        as_made = case.media_type != "multipart/form-data" or "" not in _values(case.body)
        case.validate_response(response, checks=CHECKS + [checks.negative_data_rejection] * as_made)
        statuses.add(response.status_code)

    call()
    return statuses


def test_no_request_breaks_the_server_or_the_schema(transactional_db, broker, book, settings):
    settings.API_REQUESTS_PER_MINUTE = 10**9
    samples, caller = furnish(book), Caller("administrator")
    schema = schemathesis.openapi.from_wsgi(ROOT + "schema/", get_wsgi_application())
    schema.config.generation.update(with_security_parameters=False)
    operations = [result.ok() for result in schema.get_all_operations()]
    # Reads go first, while the book is as it was furnished; runs, which move its date, go last.
    for operation in sorted(operations, key=lambda each: (each.method, "runs" in each.path)):
        statuses = exercise(operation, GenerationMode.POSITIVE, caller.secret, samples)
        if operation.query or operation.body:
            statuses |= exercise(operation, GenerationMode.NEGATIVE, caller.secret, samples)
        assert statuses.isdisjoint({401, 429}), "The requests did not reach the operation."
