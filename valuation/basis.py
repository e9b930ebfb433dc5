"""The assumptions that a value rests on."""

import math
from dataclasses import dataclass

from valuation.errors import check_rate
from valuation.tables import MortalityTable


@dataclass(frozen=True, slots=True)
class Basis:
    """A mortality table and a yearly rate of interest, i.

    Claims are paid at the end of the year of death, or with `immediate_claims` at its moment.
    """

    table: MortalityTable
    interest: float
    immediate_claims: bool = False

    def __post_init__(self) -> None:
        object.__setattr__(self, "interest", float(self.interest))
        check_rate("rate of interest", self.interest)

    @property
    def discount(self) -> float:
        """v: the value now of 1 due in a year."""
        return 1 / (1 + self.interest)

    @property
    def claim_factor(self) -> float:
        """What a claim of 1 has cost by the end of its year: i/δ if paid at once, otherwise 1."""
        if self.immediate_claims and self.interest > 0:
            return self.interest / math.log1p(self.interest)
        return 1.0
