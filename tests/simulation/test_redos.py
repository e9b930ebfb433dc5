"""Invariant 1 through the three mishaps that rewrite a policy's past, on every product at once."""

from datetime import date, timedelta
from random import Random

import pytest

from policyadmin.contracts import extensions, facts, follow_ups
from policyadmin.contracts.law import EVERY_STATE, StateRule
from policyadmin.policies import revising, viewing
from tests.simulation import economy, invariants, mail
from tests.support.book import TESTER, written

ISSUED, SECOND_DUE, THIRD_DUE = (date(year, 3, 15) for year in (1985, 1986, 1987))
NOTICE = timedelta(days=30)


class Company:
    """One policy of each product, numbered by its code, with the first premium paid."""

    def __init__(self, book, published_to=date.max):
        self.book, self.codes = book, sorted(economy.products())
        self.figures = economy.figures_for(self.codes, Random(0), date(1988, 1, 1))
        self.publish(published_to)
        book.record(*((code, written(code, code, issued=ISSUED)) for code in self.codes))
        self.pay_what_is_due(ISSUED)

    def publish(self, through):
        with revising.revising(TESTER, confirmed=True) as editor:
            for figure in self.figures:
                if figure.on <= through:
                    figure.publish(editor)

    def views(self, through):
        self.book.cycle(through)
        return viewing.views(self.codes)

    def pay_what_is_due(self, day):
        owed = ((shown.number, shown.standing.overdue_premium) for shown in self.views(day))
        return [(number, self.book.pay(number, day, amount)) for number, amount in owed if amount]


def a_rule_is_withdrawn(book):
    """The second premium was paid late under it, and the third has been warned of."""
    rule, company = StateRule(EVERY_STATE, "grace_days", "120", ISSUED), Company(book)
    with revising.revising(TESTER, confirmed=True) as editor:
        editor.record_rule(rule)
    company.pay_what_is_due(SECOND_DUE + timedelta(days=80))
    today, owed = THIRD_DUE + timedelta(days=90), {}
    for shown in company.views(today):
        for fields in mail.warnings(shown.policy, shown.data, today):
            book.load(shown.number, facts.WarningSent, today, **fields)
            owed[shown.number] = (today, fields["last_day"])
    book.cycle(today)
    with revising.revising(TESTER, confirmed=True) as editor:
        editor.withdraw_rule(*rule.key, "It was struck down.")
    return company, owed


def a_payment_is_returned(book):
    company, today = Company(book), SECOND_DUE + timedelta(days=100)
    payments = company.pay_what_is_due(SECOND_DUE)
    book.cycle(today)
    for number, reference in payments:
        book.reverse(number, reference, today)
    return company, {number: (today, today + NOTICE) for number, _ in payments}


def a_hold_outlasts_grace(book):
    company, today = Company(book, date(1985, 10, 1)), SECOND_DUE + timedelta(days=100)
    held = [shown.number for shown in company.views(today) if shown.standing.hold]
    company.publish(date.max)
    book.cycle(today)
    return company, dict.fromkeys(held, (today, today + NOTICE))


MISHAPS = {
    a_rule_is_withdrawn: extensions.as_announced,
    a_payment_is_returned: extensions.after_reversal,
    a_hold_outlasts_grace: extensions.after_hold,
}


def check(book, mishap):
    company, owed = mishap(book)
    assert len(owed) > len(company.codes) / 2
    for shown in company.views(date(1987, 12, 31)):
        if shown.number in owed:
            entries = shown.history.entries()
            assert any(map(invariants.is_lapse, entries))
            invariants.announcements_outlast_redos(entries, [owed[shown.number]])


@pytest.mark.parametrize("mishap", MISHAPS)
def test_coverage_lasts_to_the_day_owed(book, mishap):
    check(book, mishap)


@pytest.mark.parametrize("mishap", MISHAPS)
def test_it_would_not_without_the_extension(book, monkeypatch, mishap):
    others = [finder for finder in follow_ups._FINDERS if finder is not MISHAPS[mishap]]
    monkeypatch.setattr(follow_ups, "_FINDERS", others)
    with pytest.raises(AssertionError, match="ended before the day announced"):
        check(book, mishap)
