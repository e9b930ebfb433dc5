"""A policy whose number and people are all markup."""

from policyadmin.contracts.people import Address, Beneficiary, People, Person
from tests.office.routes import MARKUP

NUMBER = f"A/1 {MARKUP}"


def furnish(book, staff):
    book.index("2000-01", growth=0.03)
    insured = Person(MARKUP, MARKUP, Address(MARKUP, MARKUP))
    people = People(insured, beneficiaries=(Beneficiary(MARKUP),))
    book.write(NUMBER, issued="2015-05-10", premium=600, paid_to="2030-05-10", people=people)
    book.cycle("2020-06-01")
    return {"number": NUMBER}
