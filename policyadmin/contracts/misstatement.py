"""An age or sex that was misstated, and what the premium would have bought."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from decimal import Decimal

import valuation
from policyadmin.contracts.facts import PolicyWritten
from policyadmin.contracts.policy import Increase
from policyadmin.refusal import Refusal


class Misstatement:
    """The terms as they should have been written, and any rate per 1,000 that the examiner gave."""

    def __init__(
        self,
        terms: PolicyWritten,
        given_rate: Decimal | None,
        void: Sequence[Increase] = (),
        rating: float = 1.0,
    ) -> None:
        self.terms = terms
        # The increases that pay nothing, under the suicide clause.
        self.void = void
        self.given_rate = given_rate
        # The multiple of the table on which the premium was priced.
        self.rating = rating
        self.used_given_rate = False

    def share_bought(self, stated_rate: float, true_rate: Callable[[], float | None]) -> float:
        with suppress(valuation.ValuationError):
            if rate := true_rate():
                return stated_rate / rate
        if self.given_rate is None:
            raise Refusal(
                "The product has no rate for the true age and sex, so the examiner must give the "
                f"premium rate per 1,000. The rate as stated was {1000 * stated_rate:.2f}."
            )
        self.used_given_rate = True
        return 1000 * stated_rate / float(self.given_rate)
