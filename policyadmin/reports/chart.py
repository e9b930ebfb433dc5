"""The code and name that the company's general ledger gives each account."""

import tomllib
from pathlib import Path
from typing import Any, NamedTuple

from django.conf import settings

from policyadmin.contracts.accounts import Account
from policyadmin.refusal import Refusal

_LONGEST = 100


class Heading(NamedTuple):
    code: str
    name: str


DEFAULT_CHART = {
    Account.CASH: Heading("1000", "Cash"),
    Account.LOANS: Heading("1200", "Policy loans"),
    Account.OVERPAID: Heading("1300", "Overpayments recoverable"),
    Account.UNAPPLIED: Heading("2000", "Unapplied cash"),
    Account.SUSPENSE: Heading("2100", "Policy suspense"),
    Account.PAYABLE: Heading("2200", "Payable to owners and beneficiaries"),
    Account.CLAIMS_PENDING: Heading("2300", "Death claims pending"),
    Account.ACCUMULATIONS: Heading("2400", "Dividend accumulations"),
    Account.CONVERSION: Heading("3000", "Conversion from the old system"),
    Account.PREMIUMS: Heading("4000", "Premiums"),
    Account.LOAN_INTEREST: Heading("4100", "Policy loan interest"),
    Account.REINSTATEMENT_CHARGES: Heading("4200", "Reinstatement charges"),
    Account.DEATH_BENEFITS: Heading("5000", "Death benefits"),
    Account.CLAIM_INTEREST: Heading("5100", "Interest on claims"),
    Account.SURRENDERS: Heading("5200", "Surrenders"),
    Account.MATURITIES: Heading("5300", "Maturities"),
    Account.SHORTFALLS: Heading("5400", "Shortfalls forgiven"),
    Account.DIVIDENDS: Heading("5500", "Dividends to policyholders"),
    Account.DIVIDEND_INTEREST: Heading("5600", "Interest on dividend accumulations"),
    Account.WAIVED_PREMIUMS: Heading("5700", "Premiums waived"),
}


def chart() -> dict[str, Heading]:
    """The defaults, under whatever the company's file sets."""
    headings: dict[str, Heading] = {account.value: head for account, head in DEFAULT_CHART.items()}
    if path := settings.CHART_OF_ACCOUNTS:
        try:
            _override(headings, tomllib.loads(Path(path).read_text(encoding="utf-8-sig")))
        except OSError as error:
            raise Refusal(
                f"The chart of accounts {path} is unreadable: {error.strerror}."
            ) from None
        except ValueError as error:
            raise Refusal(f"The chart of accounts {path} cannot be used: {error}.") from None
    return headings


def _override(headings: dict[str, Heading], sections: dict[str, Any]) -> None:
    for account, section in sections.items():
        if account not in headings:
            raise ValueError(f"there is no account `{account}`, only {', '.join(headings)}")
        if not isinstance(section, dict) or section.keys() - set(Heading._fields):
            raise ValueError(f"`{account}` takes a `code` and a `name`, and nothing else")
        given = {key: _text(f"{account}.{key}", value) for key, value in section.items()}
        headings[account] = headings[account]._replace(**given)
    names: dict[str, str] = {}
    for code, name in headings.values():
        if names.setdefault(code, name) != name:
            raise ValueError(f"the code {code} is both {names[code]!r} and {name!r}")


def _text(key: str, value: object) -> str:
    text = str(value).strip() if type(value) in (str, int) else ""
    if not text or len(text) > _LONGEST or not text.isprintable():
        raise ValueError(f"`{key}` must be one line of 1 to {_LONGEST} characters")
    return text
