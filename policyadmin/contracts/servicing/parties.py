"""Changes among the people on a policy."""

from datetime import date

from msgspec.structs import replace

from policyadmin.contracts.events import Consequence
from policyadmin.contracts.facts import BeneficiariesNamed, PersonNamed, PersonUpdated
from policyadmin.contracts.people import People
from policyadmin.contracts.policy import Policy
from policyadmin.contracts.run import Run
from policyadmin.refusal import Refusal


class PeopleChanged(Consequence, frozen=True, kw_only=True):
    notice = "change"
    explanatory = ("change",)

    change: str
    people: People

    def apply(self, policy: Policy, day: date) -> None:
        if policy.grace.sendings:
            # A warning to the former holder of a role does not count for the new one.
            was, now = _holders(policy.people), _holders(self.people)
            kept = tuple(s for s in policy.grace.sendings if was.get(s.role) == now.get(s.role))
            policy.grace = replace(policy.grace, sendings=kept)
        policy.changed_people = self.people

    def sentence(self) -> str:
        return self.change


def _holders(people: People) -> dict[str, str]:
    return {role: person.id for role, person in people.by_role()} | {
        "owner": people.policyholder.id
    }


def name_person(run: Run, named: PersonNamed) -> None:
    run.require_cover(f"A change of {named.role.replace('_', ' ')}")
    _change(run, named.sentence(), replace(run.policy.people, **{named.role: named.person}))


def update_person(run: Run, update: PersonUpdated) -> None:
    """Allowed whatever the status, since refunds and claims still need an address."""
    people = run.policy.people
    roles = {role: update.person for role, held in people.by_role() if held.id == update.person.id}
    if not roles:
        raise Refusal(f"{update.person.name} had no part in this policy on {run.day}.")
    _change(run, update.sentence(), replace(people, **roles))


def name_beneficiaries(run: Run, named: BeneficiariesNamed) -> None:
    run.require_cover("A change of beneficiary")
    _change(run, named.sentence(), replace(run.policy.people, beneficiaries=named.beneficiaries))


def _change(run: Run, change: str, people: People) -> None:
    if people == run.policy.people:
        raise Refusal("That would change nothing: the policy already says so.")
    run.emit(PeopleChanged(change=change, people=people))
