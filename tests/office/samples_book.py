"""A book in which every number, reference and name is markup, with something in each queue."""

from policyadmin.approvals import acting
from policyadmin.contracts import facts
from policyadmin.contracts.people import Address, Beneficiary, People, Person
from policyadmin.notices import archive, making
from policyadmin.policies import transactions
from policyadmin.policies.models import QueueItem
from tests.office.routes import MARKUP
from tests.support.book import day

NUMBER = f"A/1 {MARKUP}"
PEOPLE = People(
    Person(MARKUP, MARKUP, Address(MARKUP, MARKUP), MARKUP), beneficiaries=(Beneficiary(MARKUP),)
)


def furnish(book, staff):
    book.index("2000-01", growth=0.03)
    terms = {"issued": "2015-05-10", "premium": 600, "people": PEOPLE}
    book.write(NUMBER, paid_to="2030-05-10", **terms)
    book.write(f"grace {MARKUP}", paid_to="2020-05-10", **terms)
    for state, fact in (("died", facts.DeathReported), ("ended", facts.SurrenderRequested)):
        book.write(f"{state} {MARKUP}", paid_to="2021-05-10", **terms)
        book.load(f"{state} {MARKUP}", fact, "2020-05-20")
    book.pay(NUMBER, "2020-05-20", 25, reference=MARKUP)
    book.pay(MARKUP, "2020-05-20", 25)
    book.load(NUMBER, facts.LoanRequested, "2020-05-21", amount=90_000, reference=f"L{MARKUP}")
    book.cycle("2020-06-01")
    making.make_all()
    reversal = transactions.reversal("undo", MARKUP, day("2020-06-01"), MARKUP)
    return {
        "number": NUMBER,
        "unmatched:number": MARKUP,
        "person": MARKUP,
        "reference": MARKUP,
        "transact:kind": "beneficiaries",
        "fact:kind": "move",
        "person_transaction:kind": "details",
        "queue:name": "refused",
        "item": QueueItem.objects.get(refused=True).pk,
        "proposal": acting.transact(staff.user("clerk", "proposer"), reversal).pk,
        "notice": archive.notices_of(NUMBER)[0].pk,
        "account": "proposer",
    }
