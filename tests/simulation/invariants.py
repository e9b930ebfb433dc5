"""What must be true of every product on any history. docs/invariants.md states each in words.

None of these calls a rule. Each reads a life's standings and entries, or compares it with a twin.
A new one needs only to be listed in `OF_A_HISTORY` or `OF_A_DAY`.
"""

from datetime import date, timedelta
from decimal import Decimal

from msgspec.structs import replace

from policyadmin.contracts import facts
from policyadmin.contracts.calendar import DAY, add_years
from policyadmin.contracts.events import Phase, in_order
from policyadmin.contracts.money import CENT
from policyadmin.contracts.plans.adjustable.events import AdjustmentScheduled
from policyadmin.contracts.servicing.claims import ClaimAdmitted, ClaimOpened
from policyadmin.contracts.servicing.conversion import PositionTakenOn
from policyadmin.contracts.servicing.debt import DebtPassedValue
from policyadmin.contracts.servicing.endings import LoanForeclosed, PolicyCancelled, Settlement
from policyadmin.contracts.servicing.grace import GraceExtended, LapseWarned, WarningCounted
from policyadmin.contracts.servicing.loans import LoanGranted, LoanRepaid, PremiumBorrowed
from policyadmin.contracts.servicing.nonforfeiture import CoverBought, PremiumsStopped, TermExpired
from policyadmin.contracts.servicing.reinstatement import PlanRestored
from policyadmin.contracts.servicing.suspense import SuspenseRefunded
from policyadmin.contracts.terms import Status
from tests.simulation import thresholds
from tests.simulation.lives import Life, fact

A_YEAR_AND_GRACE = timedelta(days=500)
_LOAN_MOVES = LoanGranted | LoanRepaid | PremiumBorrowed | PositionTakenOn


def is_lapse(entry):
    """An end of the plan that came of a shortfall, and not of anyone's choice."""
    ends = isinstance(entry.consequence, PremiumsStopped | PolicyCancelled | LoanForeclosed)
    return ends and entry.position[1] in (Phase.EXPIRY, Phase.DEBT)


def last_covered_day(ending):
    """A debt is tested as a day closes. Every other ending comes as one opens."""
    return ending.on if ending.position[1] is Phase.DEBT else ending.on - DAY


def _sets_new_terms(entry):
    """The owner's own choice, or the old system's position, replaces what was announced."""
    chosen = PremiumsStopped | CoverBought | PlanRestored | AdjustmentScheduled | Settlement
    by_owner = entry.cause and isinstance(entry.consequence, chosen)
    return by_owner or entry.position[1] is Phase.CONVERSION


def _announced_by(consequence):
    match consequence:
        case LapseWarned(last_day_of_grace=day) | WarningCounted(last_day=day):
            return day
        case DebtPassedValue(deadline=day) | GraceExtended(until=day):
            return day
        case CoverBought(cover=cover) if cover.expires:
            return cover.expires - DAY
    return date.min


def coverage_lasts_as_announced(life):
    """Invariant 1."""
    announced = date.min
    for entry in life.entries:
        if _sets_new_terms(entry):
            announced = date.min
        elif isinstance(entry.consequence, PremiumsStopped | Settlement | TermExpired):
            assert last_covered_day(entry) >= announced, f"ended before the day announced: {entry}"
        announced = max(announced, _announced_by(entry.consequence))


def a_death_on_the_last_day_shown_is_a_claim(life, day):
    """Invariant 1, for the end of grace that pages and letters show."""
    if last_day := life.untouched(day).grace_ends:
        died = life.twin(day, fact(facts.DeathReported, last_day), through=last_day)
        kept = died.claim and not died.found(PremiumsStopped)
        assert kept or died.found(PositionTakenOn), f"ended before the day announced, {last_day}"


def announcements_outlast_redos(entries, announcements):
    """Invariant 1, for what was sent before the entries were last worked out."""
    turns = [entry for entry in entries if is_lapse(entry) or _sets_new_terms(entry)]
    for sent, last_day in announcements:
        before, after = [e for e in turns if e.on <= sent], [e for e in turns if e.on > sent]
        for entry in before[-1:] + after[:1]:
            early = is_lapse(entry) and last_covered_day(entry) < last_day
            assert not early, f"ended before the day announced on {sent}, {last_day}: {entry}"


def money_in_hand_prevents_a_lapse(life):
    """Invariant 2."""
    for entry in filter(is_lapse, life.news):
        ending = entry.consequence
        if entry.position[1] is Phase.DEBT:
            after = life.policy_on(entry.on)
            step = [e.consequence for e in life.news if e.position == entry.position]
            in_hand = after.suspense + sum(
                c.amount for c in step if isinstance(c, SuspenseRefunded)
            )
            short = ending.debt - ending.value
        elif unpaid := life.policy_on(entry.on - DAY).unpaid:
            in_hand, short = life.on(entry.on - DAY).suspense, unpaid[0].amount
        else:
            continue
        assert in_hand < short, f"ended {short} short, with {in_hand} in hand: {entry}"


def stopping_premiums_gains_no_coverage(life):
    """Invariant 3."""
    for bought in life.found(CoverBought):
        earlier = [entry for entry in life.entries if entry.place < bought.place]
        stop = next(e for e in reversed(earlier) if isinstance(e.consequence, PremiumsStopped))
        day, debt = stop.consequence.effective, stop.consequence.debt
        changes = (told for told in life.told if (told.on, told.phase) == (day, Phase.CHANGE))
        if _converts_between(life, day, day) or stop.position[1] is Phase.CONVERSION:
            continue
        then = life.twin(day, *changes, fact(facts.DeathReported, day)).claim
        # A loan or a repayment made in grace counts in the debt that the default settles.
        since = (entry.consequence for entry in earlier if entry.on >= day)
        if not any(isinstance(consequence, _LOAN_MOVES) for consequence in since):
            debt = then.debt
        cover, most = bought.consequence.cover, then.death_benefit - debt
        assert max(cover.amount, cover.pure_endowment) <= most, f"bought more than {most}: {bought}"


def any_election_gains_no_coverage(life, day):
    """Invariant 3, for the elections that the owner did not make."""
    for option in ("paid_up", "extended_term"):
        elected = life.twin(day, fact(facts.NonforfeitureElected, day, option=option))
        stopping_premiums_gains_no_coverage(elected)


def a_death_in_grace_costs_only_the_premium(life, day):
    """Invariant 4."""
    now, death = life.untouched(day), fact(facts.DeathReported, day)
    if now.status is not Status.IN_GRACE:
        return
    premium = now.overdue_premium - now.suspense
    unpaid = life.twin(day, death)
    paid = life.twin(day, fact(facts.PaymentReceived, day, amount=premium), death)
    claims = [twin.found(ClaimOpened)[0].consequence for twin in (unpaid, paid)]
    if claims[0].never_paid:
        return
    # What lifts a claim to the surrender value belongs to invariant 5.
    got, expected = unpaid.owed - claims[0].top_up, paid.owed - claims[1].top_up - premium
    used_up = claims[0].debt + claims[0].overdue_premium >= claims[0].death_benefit
    assert got == expected or (used_up and got > expected), (
        f"a death in grace paid {got}, not {expected}"
    )


def _surrendered(life, day):
    return life.twin(day, fact(facts.SurrenderRequested, day))


def a_death_pays_no_less_than_a_surrender(life, day):
    """Invariant 5."""
    died, least = life.twin(day, fact(facts.DeathReported, day)), _surrendered(life, day).owed
    assert died.owed >= least, f"a death paid {died.owed}, less than a surrender's {least}"


def a_dearer_age_never_raises_a_claim(life, day):
    """Invariant 5, for a misstatement."""
    death = fact(facts.DeathReported, day)
    stated, least = life.twin(day, death), _surrendered(life, day).owed
    for years in (1 + day.day % 4, 10 + day.day) if stated.found(ClaimOpened) else ():
        born = add_years(life.terms.birth_date, -years)
        for rate in (None, Decimal(1), Decimal(900)):
            finding = fact(facts.ClaimApproved, day, birth_date=born, premium_rate=rate)
            true = life.twin(day, death, finding)
            assert true.owed >= least, f"a death paid {true.owed}, less than a surrender's {least}"
            if true.owed > stated.owed:
                assert not _costs_more(life, born), f"an age {years} higher raised the claim"
            if true.found(ClaimAdmitted):
                break


def _costs_more(life, born):
    """An older life does, except where a mortality table dips, in childhood and the twenties."""
    stated, true = (
        life.data.contract(t) for t in (life.terms, replace(life.terms, birth_date=born))
    )
    if true.age not in true.basis.table.issue_ages:
        return True
    rates = zip(*(c.basis.table.rates_from(c.age) for c in (stated, true)), strict=False)
    return all(younger <= older for younger, older in rates)


def a_loan_within_the_quote_lasts_the_year(life, day):
    """Invariant 6. It is held to more than it says: the debt may not even bring a warning."""
    quoted = life.twin(day)
    if not (most := quoted.end.loan_available) or quoted.found(LoanRepaid):
        return
    ends = quoted.policy_on(day).next_anniversary
    if ends > life.through or _converts_between(life, day, ends):
        return
    told = [fact(facts.LoanRequested, day, amount=most)]
    assert life.twin(day, *told).found(LoanGranted), f"a loan of the quoted {most} was refused"
    borrowed = _paying_premiums(life, day, told, ends - DAY)
    for entry in borrowed.found(DebtPassedValue | LoanForeclosed):
        assert _fund_fell(life, day, entry.on), f"a loan of the quoted {most} led to {entry}"


def _converts_between(life, start, end):
    return life.terms.conversion and start <= life.terms.conversion.on <= end


def _paying_premiums(life, day, told, through):
    """A twin whose owner pays what is overdue at once, and each later premium on its day."""
    while True:
        twin = life.twin(day, *told, through=through)
        billed = (e.on for e in twin.news if e.position[1] is Phase.PREMIUM)
        unpaid = (on for on in (day, *billed) if twin.policy_on(on).unpaid)
        if (due := next(unpaid, None)) is None:
            return twin
        now = twin.policy_on(due)
        payment = fact(facts.PaymentReceived, due, amount=now.overdue - now.suspense)
        told = [*told, payment]


def _fund_fell(life, start, end):
    fund = getattr(life.data.contract(life.terms).settings, "fund", None)
    return (
        fund and life.data.market.price(fund, end).value < life.data.market.price(fund, start).value
    )


def a_cent_in_a_request_moves_little(life, day):
    """Invariant 7, at the amounts where a rule is likeliest to turn."""
    now = life.untouched(day)
    requests = (
        (facts.PaymentReceived, now.overdue_premium - now.suspense),
        (facts.LoanRepaymentReceived, now.debt),
        (facts.LoanRepaymentReceived, now.loan_balance + CENT),
        (facts.LoanRequested, now.loan_available),
    )
    through = min(life.through, day + A_YEAR_AND_GRACE)
    for kind, amount in dict.fromkeys(requests):
        if amount > CENT:
            told = (fact(kind, day, amount=amount + change) for change in (0, -CENT))
            _compare(*(life.twin(day, request, through=through) for request in told), day)


def a_cent_in_a_fact_moves_little(life, day):
    """Invariant 7, for the next amount that the life really holds, and all that follows it."""
    later = [told for told in in_order(life.told) if told.on >= day and told is not life.terms]
    if changed := next((told for told in later if getattr(told, "amount", 0)), None):
        day, through = changed.on, min(life.through, changed.on + A_YEAR_AND_GRACE)
        rest = [told for told in later if told is not changed and day <= told.on <= through]
        pair = (changed, replace(changed, amount=changed.amount + CENT))
        _compare(*(life.twin(day, one, *rest, through=through) for one in pair), day)


def a_cent_in_the_issue_moves_little(life):
    """Invariant 7, for the face and the premium."""
    terms, through = life.terms, add_years(life.terms.on, 3)
    for name in ("face_amount", "annual_premium"):
        if amount := getattr(terms, name):
            other = replace(terms, **{name: amount + CENT})
            told = [other, *(told for told in life.told if told is not terms)]
            twin = Life(replace(life.opening, terms=other), told, life.data, through)
            _compare(twin, life, terms.on)


def _compare(one, other, start):
    for day in (start + (one.through - start) // 5, one.through):
        figures = zip(_results(one, day).items(), _results(other, day).values(), strict=True)
        if moved := {name: (a, b) for (name, a), b in figures if abs(a - b) > 1}:
            assert thresholds.between(one, other, start, day), f"a cent moved {moved} on {day}"
            return


def _results(life, day):
    now, claim = life.on(day), life.policy_on(day).claim
    money = {name: v for name, v in now._asdict().items() if isinstance(v, Decimal)}
    # Interest joins the balance when a repayment reaches it, which changes nothing that is owed.
    del money["loan_balance"], money["loan_interest"]
    return {**money, "debt": now.debt, "proceeds": claim.proceeds if claim else 0}


OF_A_HISTORY = (
    coverage_lasts_as_announced,
    money_in_hand_prevents_a_lapse,
    stopping_premiums_gains_no_coverage,
)
OF_AN_ISSUE = (a_cent_in_the_issue_moves_little,)
OF_A_DAY = (
    a_death_on_the_last_day_shown_is_a_claim,
    any_election_gains_no_coverage,
    a_death_in_grace_costs_only_the_premium,
    a_death_pays_no_less_than_a_surrender,
    a_dearer_age_never_raises_a_claim,
    a_loan_within_the_quote_lasts_the_year,
    a_cent_in_a_request_moves_little,
    a_cent_in_a_fact_moves_little,
)
