"""Quoting and posting transactions. Both take the same body."""

from django.http import HttpResponse
from django.urls import path
from rest_framework import serializers

from policyadmin.access.abilities import Ability
from policyadmin.api import repeats
from policyadmin.api.operations import Resource, Values, operation
from policyadmin.api.resources import outcomes
from policyadmin.api.resources.transaction_types import ANY_TRANSACTION, Transaction
from policyadmin.approvals import acting
from policyadmin.approvals.models import Proposal
from policyadmin.policies import desk


class TransactionReceipt(serializers.Serializer):
    reference = serializers.CharField()
    state = serializers.ChoiceField(["posted", "proposed"])
    effects = outcomes.Effect(many=True, help_text="Empty if it was only proposed.")
    proposal = outcomes.Proposal(allow_null=True)


class Quotes(Resource):
    body: Transaction

    @operation("quote_transaction", Ability.TRANSACT, body=ANY_TRANSACTION, answer=outcomes.Quote)
    def post(self) -> Values:
        """What a transaction would do. Nothing is written."""
        return outcomes.quoted(desk.quote(self.body.submissions()), self.user)


class Transactions(Resource):
    body: Transaction

    @operation(
        "post_transaction",
        Ability.TRANSACT,
        body=ANY_TRANSACTION,
        answer=TransactionReceipt,
        statuses={
            201: "Posted.",
            200: "The same was already on record, from a file or the office.",
            202: "It waits for a second person.",
        },
    )
    def post(self) -> HttpResponse:
        """Post a transaction, or put it to a second person.

        A repeat is given the first answer, with the header `Idempotent-Replayed: true`.
        Other content under the same reference gets 409.
        """
        return repeats.once(self.body, self._transact)

    def _transact(self) -> tuple[int, object]:
        sent = self.body.validated_data
        done = acting.transact(self.user, self.body.submissions(), sent["quote_token"])
        receipt: Values
        if isinstance(done, Proposal):
            status, receipt = 202, {"state": "proposed", "effects": [], "proposal": done}
        else:
            status = 200 if done.repeated else 201
            receipt = {"state": "posted", "effects": outcomes.effects(done), "proposal": None}
        return status, TransactionReceipt({"reference": sent["reference"], **receipt}).data


urlpatterns = [
    path("quotes/", Quotes.as_view()),
    path("transactions/", Transactions.as_view()),
]
