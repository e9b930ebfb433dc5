from policyadmin.contracts import facts
from policyadmin.contracts.people import Address, People, Person

IDA, OTTO, BANK = Person("1", "Ida"), Person("2", "Otto"), Person("3", "First Bank")


def test_each_change_counts_from_its_own_date(policy):
    policy.write(paid_to="2012-05-10", people=People(IDA))
    policy.tell(facts.PersonNamed, "2005-01-01", role="payer", person=BANK)
    policy.tell(facts.PersonNamed, "2007-01-01", role="payer")
    policy.shows("2008-01-01")
    policy.tell(facts.PersonNamed, "2003-01-01", role="owner", person=OTTO)
    policy.shows("2008-01-01")
    people = [policy.view(as_of=f"{year}-01-01").policy.people for year in (2002, 2003, 2005, 2007)]
    assert [(then.policyholder, then.billed) for then in people] == [
        (IDA, IDA),
        (OTTO, OTTO),
        (OTTO, BANK),
        (OTTO, OTTO),
    ]


def test_a_new_address_reaches_each_role_even_after_the_end(policy):
    moved = Person("2", "Otto", Address("1 Elm St", "Reno", "NV", "89501"))
    policy.write(paid_to="2002-05-10", people=People(IDA, owner=OTTO, third_party=OTTO))
    policy.tell(facts.PersonUpdated, "2003-01-01", person=moved)
    policy.shows("2003-01-01", status="lapsed")
    assert policy.view().policy.people == People(IDA, owner=moved, third_party=moved)
    assert moved.address.lines() == ["1 Elm St", "Reno, NV 89501"]


def test_changes_that_are_refused(policy):
    policy.write(paid_to="2002-05-10", people=People(IDA))
    policy.tell(facts.PersonUpdated, "2002-01-01", person=OTTO)
    policy.tell(facts.PersonUpdated, "2002-01-02", person=IDA)
    policy.tell(facts.PersonNamed, "2003-01-01", role="third_party", person=OTTO)
    policy.shows("2003-01-01")
    assert policy.refusals() == [
        "Otto had no part in this policy on 2002-01-01.",
        "That would change nothing: the policy already says so.",
        "A change of third party is not possible: the policy has lapsed.",
    ]
