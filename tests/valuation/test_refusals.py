"""Questions that have no answer on an unusual table."""

import pytest

import valuation
from valuation import Basis, MortalityTable, Plan, ValuationError, adjustable, indexed

IMMORTAL_AT_FIRST = Basis(MortalityTable("Made up", 0, (0.0, 0.0, 0.0, 0.5, 1.0)), 0.04)
CSO = Basis(valuation.table(7), 0.04)
TERM = Plan.term(2)


@pytest.mark.parametrize(
    ("question", "cause"),
    [
        (lambda: adjustable.solve_face(IMMORTAL_AT_FIRST, None, 0, 10, TERM), "no deaths"),
        (lambda: indexed.change_of_state(IMMORTAL_AT_FIRST, TERM, 0), "no deaths"),
        (lambda: adjustable.solve_plan(IMMORTAL_AT_FIRST, None, 4, 1, 1, "term"), "No term plan"),
        (lambda: valuation.equivalent_interest(IMMORTAL_AT_FIRST, 3, 2), "nobody aged 3"),
        (lambda: valuation.term_value(CSO, 35, 0, 3, [1.0, 1.0]), "cover every year"),
    ],
)
def test_the_cause_is_named(question, cause):
    with pytest.raises(ValuationError, match=cause):
        question()
