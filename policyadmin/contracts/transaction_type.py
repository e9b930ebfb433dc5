"""What there is to say about a type of transaction. A plan or a rider may import this freely."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from datetime import date
from enum import Enum
from typing import Any, NamedTuple, Protocol

from policyadmin.contracts.contract import Contract
from policyadmin.contracts.events import Fact
from policyadmin.contracts.facts import Disbursement
from policyadmin.contracts.fields import Day, Field
from policyadmin.contracts.law import Rules
from policyadmin.contracts.market import Market
from policyadmin.contracts.policy import Policy
from policyadmin.contracts.standing import Standing


class Situation(Protocol):
    """The policy that a clerk is looking at."""

    @property
    def number(self) -> str: ...
    @property
    def policy(self) -> Policy: ...
    @property
    def contract(self) -> Contract: ...
    @property
    def standing(self) -> Standing: ...
    @property
    def rules(self) -> Rules: ...
    @property
    def market(self) -> Market: ...


class Hint(NamedTuple):
    """How a page suits one field to the policy."""

    help: str = ""
    initial: Any = None
    choices: Sequence[str] | None = None
    # It can make no difference to this policy.
    omitted: bool = False


class Menu(Enum):
    """The groups of a policy's menu, in their order."""

    CLAIM = "Claim"
    MONEY = "Money"
    CHANGES = "Changes"
    ENDINGS = "Endings"


class Approval(Enum):
    """When a second person must approve. Each value is the manual's wording."""

    NEVER = ""
    ALWAYS = "always"
    UNLESS_SUPERVISOR = "unless a supervisor posts it"
    ABOVE_LIMIT = "above the approval limit"
    IF_MONEY_MOVES = "if it takes money back"


# Is given `number`, `reference`, `on` and the fields. Returns each fact with its policy's number.
Build = Callable[..., Sequence[tuple[str, Fact]]]

# By field, for a form that starts at the given date.
Hints = Callable[[Situation, date], Mapping[str, Hint]]

EFFECTIVE_DATE = Day("on", label="Effective date")


@dataclass(frozen=True)
class TransactionType:
    """`name` is the word in the API and in files, and so never changes."""

    name: str
    fact: type[Fact]
    # A sentence or two for the manual and the API's schema.
    summary: str
    fields: tuple[Field, ...] = ()
    _: KW_ONLY
    # None if the facts take their date from elsewhere.
    date: Day | None = EFFECTIVE_DATE
    # Fields of the fact that the type itself settles.
    fixed: Mapping[str, Any] = field(default_factory=dict)
    needs_one_of: tuple[str, ...] = ()
    # Other words for it in a file.
    synonyms: tuple[str, ...] = ()
    # It takes whole people, which no row holds, so the office and the API each lay it out.
    nested: bool = False
    # Whether one request may reverse an earlier transaction and enter this in its place.
    correctable: bool = True

    approval: Approval = Approval.NEVER
    # What whoever posts it is told, if it is `ALWAYS` or `UNLESS_SUPERVISOR` that holds it back.
    approval_reason: str = ""

    # Its place on a policy's page, if it has one. The slug is by default the name, with hyphens.
    menu: Menu | None = None
    label: str = ""
    slug: str = ""
    # This only tidies the menu. Whether a transaction is allowed is for the contract to say.
    offered: Callable[[Situation], object] = lambda situation: True
    hints: Hints = lambda situation, on: {}

    # Where it takes more than putting the fields into one `fact`; and where a file, which is
    # loaded without running the contract, takes something else again.
    build: Build | None = None
    build_for_file: Build | None = None

    def __post_init__(self) -> None:
        if issubclass(self.fact, Disbursement) and self.approval is Approval.NEVER:
            raise ValueError(f"{self.name} pays money out, so it must say who approves it.")
        explained = self.approval in (Approval.ALWAYS, Approval.UNLESS_SUPERVISOR)
        if explained and not self.approval_reason:
            raise ValueError(f"{self.name} needs a second person, so it must say why.")

    def facts(self, **values: Any) -> Sequence[tuple[str, Fact]]:
        if self.build:
            return self.build(**values)
        return [(values.pop("number"), self.fact(**values, **self.fixed))]
