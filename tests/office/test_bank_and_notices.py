"""Authorizations, the bank's answers in the queue, and notices that cannot go out by themselves."""

import pytest

from policyadmin.banking import answers, authorizations, debits, items
from policyadmin.contracts.people import People, Person
from policyadmin.notices import archive, making, rendering
from policyadmin.notices.models import Notice
from policyadmin.office.links import policy_url, url
from tests.banking.test_bank import ACCOUNT, ROUTING, answer, originator  # noqa: F401
from tests.office.clerking import link, submit, text_of
from tests.support.book import TESTER, day

TYPED = {"routing_number": ROUTING, "account_number": ACCOUNT, "again": ACCOUNT}


@pytest.fixture
def clerk(staff, book):
    book.write("P1", "AL", issued="2020-03-10", premium=600, paid_to="2021-03-10")
    book.cycle("2021-03-01")
    return staff.client("clerk")


def first_in(client, section):
    actions = {"bank-changes": "Review the change", "returns": "Review the return"}
    action = actions.get(section, "Send the notice")
    return client.get(link(client.get(url("queue", section)), action))


def is_empty(client, section):
    return "Nothing is waiting." in text_of(client.get(url("queue", section)))


def test_an_authorization_is_added_shown_masked_and_revoked(clerk, staff):
    form = clerk.get(link(clerk.get(policy_url("P1")), "Add a bank draft authorization"))
    assert "numbers differ" in text_of(submit(form, **TYPED | {"again": "5550001243"}))
    assert submit(form, **TYPED | {"routing_number": "021000022"}).context["form"].errors
    assert not authorizations.in_force()

    page = submit(form, **TYPED)
    assert authorizations.account_number_of(authorizations.in_force().get()) == ACCOUNT
    assert "1234 Routing number 021000021" in text_of(page)
    assert ACCOUNT not in page.text
    assert "Revoke" not in text_of(staff.client("viewer").get(policy_url("P1")))

    form = clerk.get(link(page, "Revoke the authorization"))
    assert "1234, in the name of Insured P1" in text_of(form)
    page = submit(form, reason="She asked.")
    assert "user:clerk She asked." in text_of(page)
    assert not authorizations.in_force()


def test_a_change_notice_is_applied_to_the_authorization(clerk, tmp_path):
    authorizations.add("P1", ROUTING, ACCOUNT, TESTER)
    debits.collect(day("2021-03-10"), tmp_path / "debits.ach", TESTER, day("2021-03-10"))
    answers.load_returns(answer("C01", 0, "7770009876"), TESTER)

    page = first_in(clerk, "bank-changes")
    assert "7770009876" not in page.text
    submit(page, "apply")

    assert authorizations.account_number_of(authorizations.in_force().get()) == "7770009876"
    assert is_empty(clerk, "bank-changes")
    assert "already closed" in text_of(submit(page, "apply"))


def test_an_unmatched_return_is_closed_with_a_note(clerk):
    answers.load_returns(answer("R01", 60_000), TESTER)
    page = first_in(clerk, "returns")
    assert "Change the authorization" not in text_of(page)

    submit(page, note="Not ours.")

    assert not items.open_items()
    assert "by user:clerk: Not ours." in text_of(clerk.get(page.request["PATH_INFO"]))


@pytest.fixture
def notice_to(staff, book):
    def make(name):
        terms = {"issued": "2001-05-10", "paid_to": "2010-05-10"}
        book.write("A1", "AL", people=People(Person("a", name)), **terms)
        book.cycle("2002-06-01")
        making.make_all()
        return Notice.objects.get()

    return make


def test_a_name_that_no_font_has_fails_its_retry_and_is_sent_by_hand(staff, notice_to):
    notice, clerk = notice_to("\U00010fe0"), staff.client("clerk")
    rendering.render_all()

    page = submit(first_in(clerk, "unprintable"), "retry")
    assert "It still cannot be printed. No installed font" in text_of(page)
    submit(page, note="Written out and mailed.")

    assert archive.find(notice.pk).sent_by == "user:clerk"
    assert is_empty(clerk, "unprintable")


def test_a_retry_prints_a_notice_which_then_lacks_only_an_address(staff, notice_to):
    notice_to("Ada")
    Notice.objects.update(problem="A font was missing.")
    clerk = staff.client("clerk")

    assert "It prints now." in text_of(submit(first_in(clerk, "unprintable"), "retry"))

    assert is_empty(clerk, "unprintable")
    page = first_in(clerk, "undeliverable")
    assert "Ada has no postal address." in text_of(page)
    assert clerk.get(link(page, "Download it")).getvalue().startswith(b"%PDF")


def test_a_warning_that_a_lapse_waits_for_is_listed_until_it_is_handed_over(staff, book):
    book.write("CA1", "AL", issued="2024-04-10", paid_to="2025-04-10", state="CA")
    book.cycle("2025-06-06")
    making.make_all()
    clerk = staff.client("clerk")

    submit(first_in(clerk, "unsent-warnings"), note="At the counter.")

    assert book.standing("CA1").grace_ends == day("2025-07-06")
    assert is_empty(clerk, "unsent-warnings")
    assert is_empty(clerk, "matters")
