"""Textbook sums over the raw 1958 tables, to work out expected amounts apart from the product."""

from math import ceil, prod

from valuation import table

CSO, CET = table(5).rates_from(0), table(9).rates_from(0)


def term_cost(age, years, rates=CSO, interest=0.03):
    """The net single premium for 1 of term insurance."""
    return sum(
        _alive(age, t, rates) * rates[age + t] / (1 + interest) ** (t + 1) for t in range(years)
    )


def life_cost(age):
    return term_cost(age, 100 - age)


def annuity(age):
    return sum(_alive(age, t, CSO) / 1.03**t for t in range(100 - age))


def whole_life_value(issue_age, duration):
    """For whole life, CRVM is a year's term and then a net level policy issued a year older."""
    return 1 - annuity(issue_age + duration) / annuity(issue_age + 1)


def extended_term(age, value, rates=CET, interest=0.03):
    """The years and days that a value buys, for 1 of coverage."""
    costs = [term_cost(age, years, rates, interest) for years in range(100 - age)]
    years = sum(cost <= value for cost in costs) - 1
    return years, ceil(365 * (value - costs[years]) / (costs[years + 1] - costs[years]))


def _alive(age, years, rates):
    return prod(1 - rate for rate in rates[age : age + years])
