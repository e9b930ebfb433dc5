"""Reading policies."""

import json
from io import StringIO
from urllib.parse import quote

import pytest
from django.core.management import call_command
from django.utils import timezone

from policyadmin.api.resources.policy_shapes import Policy, Rider, Year
from policyadmin.contracts import facts
from policyadmin.contracts.people import People, Person
from tests.api.calling import TODAY, furnish, problem, write_paid_up_to_date


def printed(*arguments):
    output = StringIO()
    call_command(*arguments, "--json", stdout=output, stderr=StringIO())
    return json.loads(output.getvalue())


def numbers(caller, **query):
    return [policy["policy_number"] for policy in caller.everything("policies/", **query)]


def test_each_family_is_given_as_show_prints_it_and_as_the_schema_says(book, clerk):
    furnish(book)
    write_paid_up_to_date(book, "P5", "PAR-WL")
    book.cycle(TODAY)
    listed = clerk.everything("policies/")
    assert listed == [printed("show", f"P{n}") for n in (1, 2, 3, 4, 5)]
    assert listed == [clerk.read(f"policies/P{n}/") for n in (1, 2, 3, 4, 5)]
    assert set(listed[-1]["riders"][0]) == set(Rider().fields)
    assert {name for policy in listed for name in policy} == set(Policy().fields)
    assert {name for policy in listed for name in policy["years"][1]} == set(Year().fields)
    assert clerk.read("products/AL/ratebook/", age=40) == printed("values", "AL", "--age", "40")


def test_a_policy_as_of_a_day_and_as_known_at_a_time(book, policy, clerk):
    before = timezone.now()
    book.post("P1", facts.LoanRequested, "2020-04-01", amount=1000)
    assert clerk.read("policies/P1/")["loan_balance"] == "1000.00"
    assert clerk.read("policies/P1/", as_of="2020-03-31")["loan_balance"] == "0.00"
    assert clerk.read("policies/P1/", known_at=before.isoformat())["loan_balance"] == "0.00"
    assert clerk.read("policies/P1/", as_of="2011-03-01")["death_benefit"] == "102000.00"
    problem(clerk.get("policies/P1/", as_of="2000-01-01"), 400, "refused")
    problem(clerk.get("policies/P1/", known_at="2000-01-01"), 404, "not_found")


@pytest.mark.parametrize("number", ["00.12.json", "A 1", "NY/2010/7", "/7//", "é%2F?#", "events"])
def test_a_number_may_hold_anything_printable(book, clerk, number):
    write_paid_up_to_date(book, number, "AL")
    address = f"policies/{quote(number, safe='')}/"
    assert clerk.read(address)["policy_number"] == number
    assert clerk.read(address + "events/")["results"][0]["reference"] == f"issue:{number}"


def test_a_number_that_reads_as_a_route_is_reached_by_the_filter(book, clerk):
    for number in ("A", "A/events", ".."):
        write_paid_up_to_date(book, number, "AL")
        assert numbers(clerk, policy_number=number) == [number]


def test_filters_and_search(book, clerk):
    write_paid_up_to_date(book, "A1", "AL", people=People(Person("1", "José Núñez")))
    write_paid_up_to_date(book, "A2", "AL", issued="2010-07-01", paid_to=None)
    write_paid_up_to_date(book, "HELD")
    book.pay("A2", "2010-07-02", 5, reference="CHECK-88")
    book.cycle(TODAY)
    assert numbers(clerk, search="nunez JOS") == ["A1"]
    assert numbers(clerk, search="check-88") == ["A2"]
    assert numbers(clerk, product="AL") == numbers(clerk, held="false") == ["A1", "A2"]
    assert numbers(clerk, status="cancelled") == numbers(clerk, anniversary_month=7) == ["A2"]
    assert numbers(clerk, held="true") == ["HELD"]


def test_a_policy_added_between_pages_repeats_and_hides_none(book, clerk):
    for number in "BCDEF":
        write_paid_up_to_date(book, number, "AL")
    first = clerk.read("policies/", page_size=2, product="AL")
    write_paid_up_to_date(book, "A", "AL")
    second = clerk.client.get(first["next"]).json()
    assert [p["policy_number"] for p in first["results"] + second["results"]] == list("BCDE")
    assert numbers(clerk, page_size=2) == list("ABCDEF")


def test_events_tell_what_happened_who_recorded_it_and_what_reversed_it(book, policy, clerk):
    clerk.transact("payment", amount="12.50")
    book.reverse("P1", "PAYMENT", TODAY)
    book.cycle(TODAY)
    events = clerk.everything("policies/P1/events/", page_size=7)
    assert [event["sequence"] for event in events] == list(range(1, len(events) + 1))

    (payment,) = (event for event in events if event["reference"] == "PAYMENT")
    assert payment["sentence"] == "A payment of $12.50 was received."
    assert (payment["cash"], payment["date"], payment["stands"]) == ("12.50", TODAY, False)
    assert payment["recorded_by"] == "user:clerk"
    (link,) = payment["links"]
    assert link["relation"] == "reversed_by"
    assert events[link["sequence"] - 1]["cash"] == "-12.50"

    first_rise = next(e for e in events if e["date"] == "2011-03-01" and e["formula"])
    assert {"name": "Index value", "value": "102.000000"} in first_rise["inputs"]


def test_an_illustration_is_the_commands(policy, clerk):
    given = clerk.read("policies/P1/illustration/", rate=["0.03", "-0.01"])
    assert [scenario["rate"] for scenario in given["scenarios"]] == [None, 0.03, -0.01]
    assert given["scenarios"] == printed("illustrate", "P1", "--rate", "0.03", "-0.01")["scenarios"]
    problem(clerk.get("policies/P1/illustration/", rate="5"), 400, "refused")


def test_nothing_is_cached(policy, clerk):
    assert clerk.get("policies/P1/")["Cache-Control"] == "no-store"
