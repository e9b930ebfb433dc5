"""What the office was told, kept apart from the ledger, and the checks of one against the other."""

from collections import Counter
from decimal import Decimal

from django.db.models import Sum
from msgspec.structs import astuple

from policyadmin.contracts import facts
from policyadmin.contracts.engine import advance
from policyadmin.contracts.events import Earned
from policyadmin.ledger.models import Posting
from policyadmin.policies import streams, verifying
from policyadmin.policies.models import PolicyState, QueueItem
from tests.simulation import invariants

_CASH_SIGNS = {
    facts.PaymentReceived: 1,
    facts.LoanRepaymentReceived: 1,
    facts.ReinstatementRequested: 1,
    facts.OverpaymentReturned: 1,
    facts.PayoutMade: -1,
    facts.ClaimPaid: -1,
}


def balances(number):
    """Each account's debit balance, leaving out those at zero."""
    rows = Posting.objects.filter(stream=streams.stream_of(number))
    return _net(rows.values_list("debit", "credit").annotate(Sum("amount")))


def _net(transfers):
    net = Counter()
    for debit, credit, amount in transfers:
        net[str(debit)] += amount
        net[str(credit)] -= amount
    return {account: balance for account, balance in net.items() if balance}


class Tally:
    """The facts recorded for one policy."""

    def __init__(self, number):
        self.number = number
        self.facts = {}
        # For each reversed fact, its reversal, once the policy has been run to that one's date.
        self.reversed_by = {}
        # By the reference of a warning or an extension: its day, and the last day that it gave.
        self.announced = {}

    def cash(self, fact=None):
        if fact is None:
            return sum(map(self.cash, self.facts.values()), Decimal(0))
        if isinstance(fact, facts.FactReversed):
            return -self.cash(self.facts[fact.reverses])
        return _CASH_SIGNS[type(fact)] * fact.amount if type(fact) in _CASH_SIGNS else 0

    def run_to(self, day):
        for fact in self.facts.values():
            if isinstance(fact, facts.FactReversed) and fact.on <= day:
                self.reversed_by[fact.reverses] = fact.reference

    def stands(self, reference):
        return reference not in self.reversed_by or not self.stands(self.reversed_by[reference])

    def adopt(self, history):
        """Take in the facts that the system recorded for itself. Beside the day of the first
        cycle, only these may carry the effects of timing."""
        for fact in history.facts.values():
            if fact.reference not in self.facts:
                assert self._may_be_the_systems(fact), f"a fact from nowhere: {fact}"
                self.facts[fact.reference] = fact

    def _may_be_the_systems(self, fact):
        match fact:
            case facts.ClaimPaid(order=order):
                return isinstance(self.facts.get(order), facts.ClaimPaymentOrdered)
            case facts.FactReversed(reverses=other):
                return self._may_be_the_systems(self.facts[other])
        return isinstance(fact, facts.GraceExtensionOwed | facts.WarningSent | Earned)

    def true_facts(self):
        told = (f for f in self.facts.values() if not isinstance(f, facts.FactReversed))
        return [fact for fact in told if self.stands(fact.reference) and self.stands(fact.rests_on)]

    def check_cash(self):
        assert balances(self.number).get("cash", 0) == self.cash(), "cash has vanished"

    def check_outcome(self, history, data, through):
        """Against a policy that met only the true facts and figures, each on its own day."""
        told, entries = self.true_facts(), []
        for terms in [fact for fact in told if isinstance(fact, facts.PolicyWritten)][:1]:
            entries = advance(history.opening(terms), told, data, through).entries
        assert history.entries() == entries, "the outcome depends on how it was entered"

        moves = [astuple(move) for entry in entries for move in entry.consequence.transfers()]
        expected = _net([("cash", "unapplied", self.cash()), *moves])
        assert balances(self.number) == expected, "the books remember a mistake"

        queue = QueueItem.objects.filter(number=self.number, closed_at=None)
        matters = filter(None, (entry.consequence.attention() for entry in entries))
        assert sorted(queue.values_list("matter", flat=True)) == sorted(matters), "a stale queue"
        self.check_announcements(entries)

    def check_announcements(self, entries):
        """What the owner was once told binds the company, whatever has been redone since."""
        for entry in entries:
            if entry.consequence.notice == "extension":
                self.announced[entry.cause] = (entry.on, entry.consequence.until)
        standing = [told for reference, told in self.announced.items() if self.stands(reference)]
        invariants.announcements_outlast_redos(entries, standing)


def check_book():
    assert verifying.verify().faults == [], "verify found a fault"
    failed = PolicyState.objects.filter(hold__startswith="The contract could not be run")
    assert not list(failed.values_list("number", "hold")), "a policy failed"
