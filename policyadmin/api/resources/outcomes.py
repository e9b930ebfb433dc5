"""What a transaction or a change does, or would do, and the proposal that it may become."""

from collections.abc import Iterable

from django.contrib.auth.models import User
from rest_framework import serializers

from policyadmin.api.fields import Account, Day, Money, TextOrNull, sentences
from policyadmin.api.operations import Values
from policyadmin.api.resources.dividends import DividendCost
from policyadmin.api.resources.policy_shapes import Standing
from policyadmin.approvals import models
from policyadmin.approvals.rules import why_second_person
from policyadmin.contracts.events import Entry, Event
from policyadmin.policies import desk
from policyadmin.policies.impact import preview
from policyadmin.reference.change import Change
from policyadmin.reference.editing import Editor

_UNMATCHED = "There is no policy {}, so this money waits for a clerk among the unmatched."


class Step(serializers.Serializer):
    name = serializers.CharField(help_text="The event's name, as in the ledger.")
    date = Day()
    sentence = serializers.CharField()


class FactStep(Step):
    reference = serializers.CharField()
    cash = Money(help_text="What it brings in, or pays out if negative.")


class Effect(serializers.Serializer):
    """What a transaction does to one policy."""

    policy_number = serializers.CharField()
    facts = FactStep(many=True)
    consequences = Step(many=True, help_text="The contract's answer to the facts.")
    undone = Step(many=True, help_text="What no longer holds, after backdating or a reversal.")
    further_consequences = Step(many=True, help_text="What else now follows.")
    before = Standing(allow_null=True, help_text="Null while there is no such policy.")
    after = Standing(allow_null=True)
    warnings = sentences()
    provisional = sentences(help_text="Why the figures may yet change.")


class Quote(serializers.Serializer):
    quote_token = serializers.CharField(help_text="Changes whenever the policy or a figure does.")
    refusal = serializers.CharField(allow_null=True, help_text="Why it would be refused, if so.")
    amount_needed = Money(allow_null=True, help_text="What would make it good, if money would.")
    approval_reason = TextOrNull(help_text="Why it needs a second person, if it does.")
    on_record = serializers.BooleanField(help_text="It has already been posted.")
    effects = Effect(many=True)


class PolicyImpact(serializers.Serializer):
    policy_number = serializers.CharField(source="number")
    before = Standing()
    after = Standing()
    differences = sentences()


class Impact(serializers.Serializer):
    """What a change to reference data would do to the book."""

    records = sentences(help_text="What would be recorded: nothing, if it already has been.")
    doubts = sentences(help_text="Figures far from their neighbors, which need `confirm`.")
    warnings = sentences(help_text="Why a rule or a dividend scale may do less than expected.")
    sentence = serializers.CharField()
    policies_affected = serializers.IntegerField(help_text="All that it could change or release.")
    policies_examined = serializers.IntegerField(
        help_text="If fewer, a random sample. The counts and sums that follow are of these."
    )
    policies_changed = serializers.IntegerField()
    policies_released = serializers.IntegerField(help_text="From a hold.")
    policies_held = serializers.IntegerField(
        help_text="For a supervisor, because the redo reaches results of an earlier release."
    )
    policies_lacking = serializers.IntegerField(help_text="Held for want of a figure.")
    status_changes = serializers.IntegerField()
    grace_changes = serializers.IntegerField(help_text="Policies whose grace ends on another day.")
    claim_interest_change = Money()
    dividend_change = Money(help_text="In the dividends already credited or paid.")
    overpaid_change = Money()
    death_benefit_change = Money()
    cash_value_change = Money()
    examples = PolicyImpact(many=True)
    dividend_costs = DividendCost(many=True, help_text="For a change to a dividend scale.")


class Proposal(serializers.Serializer):
    id = serializers.IntegerField()
    kind = serializers.ChoiceField(models.Proposal.Kind.values)
    state = serializers.ChoiceField(models.Proposal.State.values)
    reference = serializers.CharField(help_text="That of its first fact, or one made up for it.")
    policy_number = TextOrNull(source="number", help_text="Null for reference data.")
    summary = serializers.CharField()
    approval_reason = serializers.CharField(source="why", help_text="Why it needs a second person.")
    proposed_by = Account()
    proposed_at = serializers.DateTimeField()
    decided_by = Account(allow_null=True)
    decided_at = serializers.DateTimeField(allow_null=True)
    note = TextOrNull(help_text="Why it was declined.")


def quoted(quote: desk.Quote, poster: User) -> Values:
    return {
        "quote_token": quote.token,
        "refusal": quote.refusal,
        "amount_needed": quote.needed,
        "approval_reason": None if quote.repeated else why_second_person(quote, poster),
        "on_record": quote.repeated,
        "effects": effects(quote),
    }


def effects(quote: desk.Quote) -> list[Values]:
    return [_effect(effect) for effect in quote.effects]


def impact_of(change: Change) -> Values:
    editor, impact = preview(change)
    return {
        "records": records(editor),
        "doubts": [doubt.sentence for doubt in editor.doubts()],
        "warnings": editor.warnings(),
        "sentence": impact.sentence(),
        "policies_affected": impact.candidates,
        "policies_examined": impact.examined,
        "policies_changed": impact.changed,
        "policies_released": impact.released,
        "policies_held": impact.held,
        "policies_lacking": impact.lacking,
        "dividend_change": impact.dividends,
        "overpaid_change": impact.overpaid,
        "dividend_costs": impact.costs,
        "status_changes": impact.status_changes,
        "grace_changes": impact.grace_changes,
        "claim_interest_change": impact.claim_interest,
        "death_benefit_change": impact.death_benefit,
        "cash_value_change": impact.cash_value,
        "examples": impact.examples,
    }


def records(editor: Editor) -> list[str]:
    return [event.sentence() for news in editor.news.values() for _, event in news]


def _effect(effect: desk.Effect) -> Values:
    unmatched = effect.after is None and sum(fact.cash for fact in effect.facts) > 0
    return {
        "policy_number": effect.number,
        "facts": [
            _named(fact) | {"date": fact.on, "reference": fact.reference, "cash": fact.cash}
            for fact in effect.facts
        ],
        "consequences": _steps(effect.entries),
        "undone": _steps(effect.undone),
        "further_consequences": _steps(effect.knock_on),
        "before": effect.before,
        "after": effect.after,
        "warnings": [_UNMATCHED.format(effect.number)] if unmatched else effect.warnings,
        "provisional": effect.provisional,
    }


def _steps(entries: Iterable[Entry]) -> list[Values]:
    return [_named(entry.consequence) | {"date": entry.on} for entry in entries]


def _named(event: Event) -> Values:
    return {"name": type(event).__name__, "sentence": event.sentence()}
