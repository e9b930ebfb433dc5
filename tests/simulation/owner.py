"""The life of one policy, as facts. Its owner looks at the policy before acting, mostly asks for
what is possible, and favors the days and amounts at which a rule turns."""

from copy import copy
from datetime import timedelta
from decimal import Decimal

from policyadmin.contracts import facts
from policyadmin.contracts.abilities import Adjustable
from policyadmin.contracts.calendar import DAY, add_years
from policyadmin.contracts.engine import advance
from policyadmin.contracts.figures.standing import standing
from policyadmin.contracts.history import Snapshot
from policyadmin.contracts.money import CENT, ZERO, cents
from policyadmin.contracts.people import Address, Person
from policyadmin.contracts.policy import Policy
from policyadmin.contracts.servicing.status import FactRefused
from policyadmin.contracts.terms import Mode, Status
from tests.simulation import mail, riders
from tests.simulation.issues import beneficiaries, dollars_up_to

_OPTIONS = ("paid_up", "extended_term")
_VISITS_AFTER_THE_END = 6


def life(number, terms, data, random, last_day, first_cycled=None):
    """The facts after the issue, in the order of their dates."""
    return Owner(number, Policy(terms, first_cycled or terms.on), data, random).live(last_day)


class Owner:
    def __init__(self, number, opening, data, random):
        terms = opening.terms
        self.number, self.terms, self.data, self.random = number, terms, data, random
        self.rules = data.contract(terms).rules
        self.facts = []
        # The policy at the end of the day before the visit, and the facts that it has not met.
        self.settled, self.unmet = opening, [terms]
        self.day = terms.on - timedelta(days=random.choice((0, 0, 0, 9)))
        self.restlessness = random.choice((0.3, 1, 2))
        self.misses_a_year = random.choice((0.02, 0.1, 0.3))
        self.silent_until = terms.on + timedelta(days=random.choice((*[-1] * 5, 40, 85)))
        # Such an owner pays only what is due, and only as grace is ending.
        self.is_stretched = random.random() < (0.6 if terms.premium_mode is Mode.MONTHLY else 0.15)
        self.mail_delays = random.choice(mail.DELAYS)
        self.ends_on = terms.on + timedelta(days=random.randint(0, 45 * 365))
        if self.silent_until > terms.on and random.random() < 0.6:
            self.ends_on = terms.on + timedelta(days=random.randint(0, 30))

    def live(self, last_day):
        visits_left = _VISITS_AFTER_THE_END
        while self.day <= last_day and visits_left:
            self._go_to(self.day)
            self._visit()
            self.policy = self._tried().policy
            visits_left -= not self.policy.covered
            next_visit = max(self.day + DAY, self._next_visit())
            self._send_warnings(before=min(next_visit, last_day))
            self.day = next_visit
        return self.facts

    def _go_to(self, day):
        progress = advance(self.settled, self.unmet, self.data, day - DAY)
        self.settled, self.unmet, self.day = progress.policy, progress.waiting, day
        self.policy = self._tried().policy

    def _send_warnings(self, before):
        """The company's part: each warning that arises goes out on time, late or never."""
        ahead = advance(copy(self.settled), self.unmet, self.data, before - DAY).entries
        for entry in ahead:
            if entry.consequence.notice in mail.WARNINGS:
                day = entry.on + timedelta(days=self.random.choice(self.mail_delays))
                if self.day <= day < before:
                    self._go_to(day)
                    self._send_warning()

    def _send_warning(self):
        for fields in mail.warnings(self.policy, self.data, self.day):
            if fields["role"] == "owner" or self.random.random() < 0.8:
                self._tell(facts.WarningSent, **fields)

    def _tried(self, *more):
        return advance(copy(self.settled), [*self.unmet, *more], self.data, self.day)

    def _visit(self):
        policy, chance = self.policy, self.random.random
        share_of_year = policy.mode.months / 12 if policy.as_written else 1
        if policy.unpaid and chance() < self.misses_a_year * share_of_year:
            self.silent_until = self.day + timedelta(days=self.random.choice((20, 70, 400, 1100)))
        if policy.increases and policy.increases[-1].on.year + 2 > self.day.year:
            self.ends_on = self.day if chance() < share_of_year / 2 else self.ends_on
        for likelihood, acts in self._occasions(share_of_year):
            if likelihood and chance() < likelihood:
                self.random.choice(acts)()
        if chance() < self.restlessness * share_of_year / 2:
            whims, weights = zip(*self._whims().items(), strict=True)
            self.random.choices(whims, weights)[0]()

    def _occasions(self, share_of_year):
        """How likely the policy's state is to prompt an act, and the acts that it may prompt."""
        policy, claim = self.policy, self.policy.claim
        silent, in_grace = self.day <= self.silent_until, policy.status is Status.IN_GRACE
        undelivered = policy.duration == 0 and not policy.delivered_on
        reinstate = [self.reinstate] * 4
        return (
            (policy.unpaid and not silent and 1, [self.pay]),
            (in_grace and 0.08, [self.extend_grace, self._send_warning]),
            (in_grace and silent and policy.loan and 0.3, [self.ask_for_years]),
            (undelivered and 0.15, [self.take_delivery]),
            (policy.default and 0.5, [*reinstate, self.elect, self.elect, self.extend_grace]),
            (policy.loan and policy.loan.deadline and 0.3, [self.extend_grace, self.repay]),
            (policy.loan and policy.loan.deadline and 0.2, [self.pay_anything]),
            (policy.status is Status.LAPSED and 0.1, [self.extend_grace]),
            (policy.as_written and self._in_last_year() and share_of_year, [self.elect]),
            (claim and not claim.approved and 1, [self.approve_claim]),
            (claim and claim.approved and 1, [self.pay_claim, self.order_claim_payment]),
            (policy.payable and 0.7, [self.take_payout]),
            (policy.overpaid and 0.5, [self.return_overpayment]),
            (
                policy.covered and self.day >= self.ends_on and 1,
                [self.die, self.die, self.surrender],
            ),
        )

    def _in_last_year(self):
        return self.policy.duration + 1 == self.data.contract(self.terms).term(self.policy)

    def _whims(self):
        adjustable = isinstance(self.data.contract(self.terms), Adjustable)
        early = self.day < self.terms.on + timedelta(days=12)
        return {
            self.borrow: 20,
            self.repay: 15 if self.policy.loan else 1,
            self.pay_anything: 1 if self.is_stretched else 8,
            self.adjust: 60 if adjustable else 0.5,
            self.use_rider: 12 * len(riders.requests(self.policy)),
            self.change_mode: 6,
            self.choose_options: 4,
            self.change_people: 6,
            self.ask_refund: 3,
            self.elect: 3,
            self.cancel: 8 if early else 0.5,
            self.surrender: 4 if early else 0.5,
            self.die: 4 if early else 0.5,
            self.reinstate: 0.5,
            self.extend_grace: 0.5,
            self.take_delivery: 0.5,
            self.take_payout: 1,
            self.return_overpayment: 0.5,
            self.approve_claim: 0.5,
            self.pay_claim: 0.5,
        }

    def _next_visit(self):
        policy, pick, grace = self.policy, self.random, self.rules.grace_days
        if policy.year is None:
            return self.terms.on
        if policy.default and self.day < policy.default.on + timedelta(days=60):
            return policy.default.on + timedelta(days=pick.choice((50, 60, 61, 200)))
        if not policy.as_written:
            return self.day + timedelta(days=pick.randint(1, pick.choice((30, 500, 1200))))
        due = policy.unpaid[0].due if policy.unpaid else max(policy.next_bill, self.day)
        if not policy.unpaid and not policy.this_year.annual_premium:
            due = policy.next_anniversary
        if self.day <= self.silent_until:
            longest = max(50, (self.silent_until - self.day).days // 4)
            return self.day + timedelta(days=pick.randint(10, longest))
        if self.is_stretched:
            return due + timedelta(days=grace)
        return due + timedelta(days=pick.choice((0, 0, 0, -1, 1, pick.randint(0, grace), grace)))

    def _fact(self, kind, **fields):
        # Ties go by reference, so references must not follow the order of the facts.
        reference = f"{self.number}-{self.random.getrandbits(40):010x}"
        return kind(reference=reference, on=self.day, **fields)

    def _tell(self, kind, **fields):
        self.facts.append(self._fact(kind, **fields))
        self.unmet.append(self.facts[-1])

    def _about(self, amount):
        """Mostly the amount itself, and never less than a cent."""
        near = (amount, amount, amount, amount + CENT, dollars_up_to(self.random, amount * 2))
        return max(CENT, self.random.choice(near))

    def _standing(self):
        return standing(Snapshot(self.policy), self.data, self.day)

    def pay(self):
        owed, year = self.policy.overdue - self.policy.suspense, self.policy.this_year
        amounts = (owed, owed - 1, owed - Decimal("1.01"), owed + year.annual_premium)
        ahead = 0 if self.is_stretched else 60 / self.policy.mode.months
        amount = self.random.choices(amounts, (10, 2, 0.3, ahead))[0]
        self._tell(facts.PaymentReceived, amount=max(CENT, amount))

    def pay_anything(self):
        most = self.terms.face_amount * self.random.choice((1, 1, 1, 30)) / 20
        self._tell(facts.PaymentReceived, amount=dollars_up_to(self.random, most))

    def borrow(self):
        most = self._standing().loan_available
        amount = self.random.choice((self._about(most), dollars_up_to(self.random, most / 2)))
        self._tell(facts.LoanRequested, amount=amount)

    def repay(self):
        now = self._standing()
        amount = self._about(self.random.choice((now.debt, now.loan_balance)))
        self._tell(facts.LoanRepaymentReceived, amount=amount)

    def ask_refund(self):
        self._tell(facts.RefundRequested, amount=self._about(self.policy.suspense))

    def take_payout(self):
        self._tell(facts.PayoutMade, amount=self._about(self.policy.payable))

    def return_overpayment(self):
        self._tell(facts.OverpaymentReturned, amount=self._about(self.policy.overpaid))

    def change_mode(self):
        self._tell(facts.ModeChangeRequested, premium_mode=self.random.choice(list(Mode)))

    def choose_options(self):
        borrow, option = self.random.random() < 0.6, self.random.choice(_OPTIONS)
        self._tell(facts.OptionsChosen, automatic_premium_loan=borrow, nonforfeiture_option=option)

    def elect(self):
        self._tell(facts.NonforfeitureElected, option=self.random.choice(_OPTIONS))

    def reinstate(self):
        tried = self._tried(self._fact(facts.ReinstatementRequested))
        answers = [entry.consequence for entry in tried.entries]
        needed = sum((a.needed or ZERO for a in answers if isinstance(a, FactRefused)), ZERO)
        amount = self.random.choice((needed, needed, needed - 1, needed - 2, needed + 50))
        self._tell(facts.ReinstatementRequested, amount=max(ZERO, amount), evidence="A report.")

    def adjust(self):
        pick, age = self.random, self.day.year - self.terms.birth_date.year
        choices = {
            "face_amount": cents(self.terms.face_amount * Decimal(pick.choice(("0.6", "1.5", 3)))),
            "annual_premium": self._about(self._standing().annual_premium + 30),
            "premium_to_age": age + pick.choice((1, 2, 3, 10, 25)),
            "plan": pick.choice(("life", "term", "endowment")),
        }
        asked = dict(pick.sample(sorted(choices.items()), pick.randint(1, 3)))
        self._tell(facts.AdjustmentRequested, evidence="A report.", **asked)

    def change_people(self):
        pick = self.random
        someone = Person(pick.choice((self.number, "other")), "Pat", Address(f"{self.day} Road"))
        role = pick.choice(("owner", "payer", "assignee", "third_party"))
        kind, fields = pick.choice(
            (
                (facts.PersonNamed, {"role": role, "person": pick.choice((someone, None))}),
                (facts.PersonUpdated, {"person": someone}),
                (facts.BeneficiariesNamed, {"beneficiaries": beneficiaries(pick)}),
            )
        )
        self._tell(kind, **fields)

    def use_rider(self):
        request = self.random.choice(riders.requests(self.policy))
        self._tell(request.fact, **riders.filled_in(request, self.terms, self.day, self.random))

    def take_delivery(self):
        self._tell(facts.PolicyDelivered)

    def extend_grace(self):
        until = self.day + timedelta(days=self.random.choice((0, 20, 45, 100, 900)))
        self._tell(facts.GraceExtensionGranted, until=until, reason="A hardship.")

    def ask_for_years(self):
        self.silent_until = self.day + timedelta(days=800)
        until = self.silent_until + timedelta(days=self.random.choice((0, 60)))
        self._tell(facts.GraceExtensionGranted, until=until, reason="Military service.")

    def cancel(self):
        self._tell(facts.CancellationRequested)

    def surrender(self):
        self._tell(facts.SurrenderRequested)

    def die(self):
        self._tell(facts.DeathReported)

    def approve_claim(self):
        pick = self.random
        born = add_years(self.terms.birth_date, pick.choice((-40, -2, 3, 40)))
        # Older than any table goes, so that only the examiner can give a rate.
        ancient = add_years(self.terms.on, -pick.choice((90, 125, 125)))
        rated = {"birth_date": ancient, "premium_rate": 400 + dollars_up_to(pick, 500)}
        findings = ({}, {"suicide": True}, {"birth_date": born}, rated, {"sex": "F"})
        findings += ({"accidental": True},)
        if not self.policy.premiums_paid:
            findings = [{**found, "conditional_receipt": True} for found in findings] + [{}]
        gone = pick.choice(((), (), ("Ann",), ("Ann", "Bo")))
        self._tell(facts.ClaimApproved, predeceased=gone, **pick.choice(findings))

    def order_claim_payment(self):
        self._tell(facts.ClaimPaymentOrdered)

    def pay_claim(self):
        payable = self._tried(self._fact(facts.ClaimPaid, amount=ZERO)).policy.payable
        self._tell(facts.ClaimPaid, amount=self._about(payable))
