"""The client against a stand-in for the BLS on loopback."""

import pytest

from policyadmin.intake.bls_api import BlsClient
from policyadmin.intake.reading import read_index
from policyadmin.refusal import Refusal
from tests.intake.samples import source

SERIES = ["CUUR0000SA0", "CWUR0000SA0"]
KEY = "0123456789abcdef"


def years_of(reply):
    rows = read_index(source(reply), wanted=SERIES).all()
    return sorted(row.month.year for row in rows if row.series == SERIES[1])


@pytest.mark.parametrize(
    ("key", "windows"),
    [(None, [(2000, 2009), (2010, 2019), (2020, 2025)]), (KEY, [(2000, 2019), (2020, 2025)])],
)
def test_years_are_asked_for_in_windows(bureau, key, windows):
    assert years_of(bureau.client(key).fetch(SERIES, 2000, 2025)) == list(range(2000, 2026))
    assert bureau.windows() == windows
    sent = {(query["path"], query.get("registrationkey")) for query in bureau.queries}
    assert sent == {("/v2/timeseries/data/", key)}


@pytest.mark.parametrize("admitted", [True, False])
def test_years_dropped_from_an_answer_are_asked_for_again(bureau, admitted):
    bureau.most_years, bureau.admits_cutting = 10, admitted
    reply = bureau.client(KEY).fetch(SERIES, 2000, 2025)
    assert years_of(reply) == list(range(2000, 2026))
    assert reply.count(b'"year"') == 2 * 26


def test_a_year_not_yet_published_is_no_failure(bureau):
    assert years_of(bureau.client().fetch(SERIES, 2025, 2026)) == [2025]
    assert bureau.windows() == [(2025, 2026), (2026, 2026)]


def turned_down(message, status="REQUEST_NOT_PROCESSED"):
    return {"status": status, "message": [message], "Results": {}}


@pytest.mark.parametrize(
    ("mishap", "cause"),
    [
        (turned_down("The daily threshold has been reached."), "used up"),
        (turned_down(f"The key:{KEY} is invalid."), r"key:\(hidden\) is invalid"),
        (turned_down("Invalid Series for Series X", "REQUEST_SUCCEEDED"), "Invalid"),
        (turned_down("", "REQUEST_SUCCEEDED"), "leaves out CUUR0000SA0"),
        (404, "404"),
        (302, "302"),
    ],
)
def test_a_refusal_is_not_retried(bureau, mishap, cause):
    bureau.mishaps = [mishap]
    with pytest.raises(Refusal, match=cause):
        bureau.client(KEY).fetch(SERIES, 2025, 2025)
    assert len(bureau.queries) == 1


def test_passing_failures_are_retried_after_growing_pauses(bureau):
    bureau.mishaps = [503, 429, "<html>maintenance"]
    assert years_of(bureau.client(attempts=4).fetch(SERIES, 2025, 2025)) == [2025]
    assert bureau.pauses == [2, 4, 8]


@pytest.mark.parametrize("mishap", ["silence", "trickle"])
def test_a_slow_server_is_given_up_on(bureau, mishap):
    bureau.mishaps = [mishap] * 3
    with pytest.raises(Refusal, match=r"2 attempts \(timed out\)"):
        bureau.client(timeout=0.1, attempts=2).fetch(SERIES, 2025, 2025)


def test_only_web_addresses_are_used(tmp_path):
    with pytest.raises(Refusal, match="https://"):
        BlsClient(tmp_path.as_uri())
