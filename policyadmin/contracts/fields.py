"""The values that a transaction or a rider takes. The office, the API and files read each."""

from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass, field
from typing import Any

from policyadmin.contracts.terms import LONGEST_TEXT, OPTION_NAMES, Mode

REQUIRED: Any = object()


@dataclass(frozen=True)
class Field:
    """`name` is that of the fact's field, and of the API's."""

    name: str
    _: KW_ONLY
    # On a page. By default it is made from the name.
    label: str = ""
    help: str = ""
    default: Any = REQUIRED
    # A clerk must fill it in, though a program may leave it out.
    required_on_page: bool = False
    # Where a file differs from the API: its heading, and what a blank cell stands for.
    file_column: str = ""
    file_default: Any = REQUIRED

    @property
    def required(self) -> bool:
        return self.default is REQUIRED

    @property
    def column(self) -> str:
        return self.file_column or self.name

    @property
    def blank_cell(self) -> Any:
        return self.default if self.file_default is REQUIRED else self.file_default


@dataclass(frozen=True, kw_only=True)
class Money(Field):
    may_be_zero: bool = False


class Number(Field):
    """A decimal that is not dollars and cents, such as a rate per 1,000."""


class Years(Field):
    """An age or a term, in whole years from 1."""

    least = 1


@dataclass(frozen=True, kw_only=True)
class Whole(Field):
    """A small whole number, for which zero is the same as a blank."""

    least = 0
    # What a file may write for 1, 2, 3 and so on.
    letters: str = ""


class Day(Field):
    pass


class BirthDate(Day):
    """It may lie too far back for its century to be guessed."""


class Flag(Field):
    pass


@dataclass(frozen=True, kw_only=True)
class Text(Field):
    longest: int = LONGEST_TEXT


@dataclass(frozen=True, kw_only=True)
class PolicyNumber(Text):
    longest: int = 40


@dataclass(frozen=True, kw_only=True)
class ProductCode(Text):
    longest: int = 32


class Reference(Field):
    """The reference of another fact."""


class Names(Field):
    """Several people's names. On a page they are picked from the choices of a `Hint`."""


@dataclass(frozen=True)
class Choice(Field):
    # Each value, and how a page words it.
    options: Mapping[Any, str]
    _: KW_ONLY
    # How a page words leaving it out.
    blank: str = ""
    # Other words that a file may use, and the value that each stands for.
    synonyms: Mapping[str, Any] = field(default_factory=dict)

    def value_of(self, word: str) -> Any:
        """The option itself, which may be a member of an enumeration."""
        return next(option for option in self.options if option == word)


MODES = {mode: mode.capitalize() for mode in Mode}
MODE_SYNONYMS = {
    "annually": Mode.ANNUAL,
    "yearly": Mode.ANNUAL,
    "semiannually": Mode.SEMIANNUAL,
    "half_yearly": Mode.SEMIANNUAL,
}
OPTIONS = {option: name.capitalize() for option, name in OPTION_NAMES.items()}
PLANS = {"life": "Life", "term": "Term", "endowment": "Endowment"}
SEXES = {"F": "Female", "M": "Male"}
