"""What is told of a policy: its values, its years, its events and its illustration."""

from typing import get_args

from rest_framework import serializers

from policyadmin.api.fields import Day, Figure, Money, sentences
from policyadmin.contracts.holds import Cause
from policyadmin.contracts.riders import registry as riders
from policyadmin.contracts.terms import Mode, Sex, Status

STATUSES = [status.value for status in Status]
MODES = [mode.value for mode in Mode]
SEXES = list(get_args(Sex))


class Standing(serializers.Serializer):
    """Where a policy stands on a day."""

    as_of = Day()
    status = serializers.ChoiceField(STATUSES)
    hold = serializers.CharField(allow_null=True, help_text="What the policy is waiting for.")
    paid_to_date = Day()
    grace_ends = Day(
        allow_null=True,
        help_text="The last day of grace. Null if not in grace, or until a warning has been sent "
        "where a lapse needs one.",
    )
    death_benefit = Money(help_text="Before any debt or overdue premium.")
    cash_value = Money(help_text="Before any debt or overdue premium.")
    loan_balance = Money(help_text="With the interest added at anniversaries.")
    loan_interest = Money(help_text="Accrued since the last anniversary.")
    suspense = Money()
    annual_premium = Money()
    overdue_premium = Money()
    net_surrender_value = Money()
    loan_available = Money()
    payable = Money(help_text="What the company owes and has not yet paid out.")
    overpaid = Money(help_text="What was paid out and, after a correction, was not owed.")
    provisional = sentences(help_text="One for each figure that had to be assumed.")


class _WithRiderFigures(serializers.Serializer):
    def get_fields(self) -> dict[str, serializers.Field]:
        return super().get_fields() | {
            name: Money(required=False, help_text=f"{label}, on a policy that can have it.")
            for name, label in riders.FIGURES.items()
        }


class Year(_WithRiderFigures):
    """The issue or an anniversary. Each family adds a few fields of its own."""

    duration = serializers.IntegerField()
    date = Day()
    death_benefit = Money(help_text="On the day, after the anniversary's change.")
    cash_value = Money(help_text="At the end of the year just closed.")
    reserve = Money(help_text="At the end of the year just closed.")
    annual_premium = Money(help_text="For the year ahead, with the riders'.")
    loan_balance = Money(help_text="After the day's interest and dividend.")
    paid_up_amount = Money(required=False, allow_null=True, help_text="Indexed.")
    index_value = Figure(required=False, allow_null=True, help_text="Indexed.")
    least_outlay = Money(required=False, allow_null=True, help_text="Flexible.")
    interest_rate = serializers.FloatField(required=False, allow_null=True, help_text="Flexible.")
    face_amount = Money(required=False, allow_null=True, help_text="Variable.")
    y_factor = serializers.FloatField(required=False, allow_null=True, help_text="Variable.")
    z_factor = serializers.FloatField(required=False, allow_null=True, help_text="Variable.")
    net_premium = Money(required=False, allow_null=True, help_text="Adjustable.")
    expense_allowance = Money(required=False, allow_null=True, help_text="Adjustable.")


class Rider(serializers.Serializer):
    """A rating, a rider, or the right to dividends. Its amounts are zero unless it is in force."""

    name = serializers.CharField(help_text="As in a product file.")
    label = serializers.CharField()  # type: ignore[assignment]
    terms = serializers.DictField(help_text="As they now stand, named as in an `issue`.")
    description = serializers.CharField()
    in_force = serializers.BooleanField()
    annual_premium = Money(help_text="Its part of the policy's.")
    death_benefit = Money(help_text="Its part of the policy's.")
    contingent_benefit = Money(help_text="Paid as well, on a finding such as an accident.")
    cash_value = Money(help_text="Its part of the policy's.")
    holdings = serializers.DictField(child=Money(), help_text="Named as in a row of `years`.")


class Payee(serializers.Serializer):
    name = serializers.CharField()
    amount = Money(help_text="Before interest.")
    paid = serializers.BooleanField()


class Claim(serializers.Serializer):
    state = serializers.ChoiceField(["reported", "approved", "paid"])
    date_of_death = Day()
    proceeds = Money(help_text="Before interest.")
    contestable = serializers.BooleanField()
    payees = Payee(many=True)


class Policy(Standing):
    """The same as `policyadmin show --json` prints."""

    policy_number = serializers.CharField()
    product = serializers.CharField()
    product_version = serializers.IntegerField()
    insured_name = serializers.CharField()
    owner_name = serializers.CharField()
    birth_date = Day()
    sex = serializers.ChoiceField(SEXES)
    issue_date = Day()
    issue_age = serializers.IntegerField()
    face_amount = Money(help_text="At issue.")
    premium_mode = serializers.ChoiceField(MODES)
    hold_cause = serializers.ChoiceField(
        get_args(Cause), allow_null=True, help_text="For programs, as `hold` is for people."
    )
    cover_expires = Day(allow_null=True, help_text="When extended term insurance runs out.")
    issue_state = serializers.CharField(allow_null=True, help_text="Whose rules govern it.")
    delivery_date = Day(allow_null=True)
    converted_from = serializers.CharField(allow_null=True, help_text="The old policy's number.")
    converted_to = serializers.CharField(allow_null=True, help_text="The new policy's number.")
    claim = Claim(allow_null=True)
    riders = Rider(many=True)
    years = Year(many=True)


class EventInput(serializers.Serializer):
    """For people to read: the names and the form of the values may change."""

    name = serializers.CharField()
    value = serializers.CharField()


class EventLink(serializers.Serializer):
    relation = serializers.ChoiceField(
        ["answers", "replaces", "replaced_by", "reverses", "reversed_by", "undone_by"]
    )
    sequence = serializers.IntegerField(help_text="That of another event of the same policy.")


class Event(serializers.Serializer):
    sequence = serializers.IntegerField()
    kind = serializers.ChoiceField(["fact", "consequence", "note"])
    name = serializers.CharField(help_text="The name under which it is stored, which is final.")
    date = Day(help_text="The day on which it takes effect.")
    reference = serializers.CharField(allow_null=True, help_text="Facts have one.")
    cash = Money(help_text="What a fact brought in, or paid out if negative.")
    sentence = serializers.CharField()
    formula = serializers.CharField(allow_null=True)
    inputs = EventInput(many=True)
    stands = serializers.BooleanField(help_text="False once it has been reversed or undone.")
    links = EventLink(many=True)
    recorded_at = serializers.DateTimeField()
    recorded_by = serializers.CharField()


class IllustratedYear(_WithRiderFigures):
    duration = serializers.IntegerField()
    date = Day()
    age = serializers.IntegerField()
    premiums = Money(help_text="Paid since the row before.")
    death_benefit = Money()
    cash_value = Money()
    debt = Money()
    status = serializers.ChoiceField(STATUSES)


class Scenario(serializers.Serializer):
    title = serializers.CharField()
    rate = serializers.FloatField(allow_null=True, help_text="Null on guarantees.")
    years = IllustratedYear(many=True)
    ending = serializers.CharField(allow_null=True, help_text="Why the years stop short, if so.")


class Illustration(serializers.Serializer):
    policy_number = serializers.CharField()
    as_of = Day()
    scenarios = Scenario(many=True)
