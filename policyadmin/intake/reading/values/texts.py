"""Names, codes and identifiers."""

import re
import unicodedata
from collections.abc import Callable, Iterable, Mapping
from functools import lru_cache
from typing import TypeVar, get_args

from policyadmin.contracts import form
from policyadmin.contracts.terms import PlanKind
from policyadmin.intake.reading import limits
from policyadmin.intake.reading.formats.grid import DateCell, NumberCell
from policyadmin.intake.reading.report import BadValue, Unreadable, excerpt

T = TypeVar("T")
Word = TypeVar("Word", bound=str)

_INVISIBLE = re.compile("[\xad\u200b\u200e\u200f\u2060\ufeff]")
_CONTROL = re.compile(
    "[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]"
)
_LINE_BREAK = re.compile(r"[\r\n\u2028\u2029]+")
_SPACE = re.compile(r"\s")
_SCIENTIFIC = re.compile(r"\d([.,]\d+[Ee][+-]?|[Ee]\+)\d+")
_WHOLE_WITH_POINT = re.compile(r"\d+\.0")
_TEXT_FORMULA = re.compile(r'="([^"]*)"')  # how exports keep Excel from dropping leading zeros
_EMAIL = re.compile(r'[^\s@,;:<>()"\\]+@[\w-]+(\.[\w-]+)+')
_KEEP_AS_TEXT = "Format the column as text and enter it again from the original."


def clean(cell: str, longest: int, line_break: str | None = None) -> str:
    """The cell's text, trimmed and in one Unicode form. `line_break` replaces any it may have."""
    text = cell.strip() if cell.isascii() and cell.isprintable() else _normalized(cell, line_break)
    if len(text) > longest:
        raise BadValue(f"This has {len(text):,} characters. Shorten it to {longest:,}.")
    if not text:
        raise BadValue("This holds only invisible characters. Clear the cell.")
    return text


def _normalized(cell: str, line_break: str | None) -> str:
    if found := _CONTROL.search(cell):
        raise BadValue(f"This holds a control character (U+{ord(found[0]):04X}). Remove it.")
    if "\ufffd" in cell:
        raise BadValue("A letter here was lost to a wrong encoding. Type it again.")
    lines = _LINE_BREAK.split(_INVISIBLE.sub("", cell).strip())
    if line_break is None and len(lines) > 1:
        raise BadValue("This holds a line break. Remove it, or close the quotation mark.")
    text = (line_break or "").join(filter(None, map(str.strip, lines)))
    return unicodedata.normalize("NFC", _SPACE.sub(" ", text))


def name(cell: str) -> str:
    return clean(cell, limits.NAME_LENGTH)


def address(cell: str) -> str:
    return clean(cell, limits.NAME_LENGTH, ", ")


def note(cell: str) -> str:
    return clean(cell, form.LONGEST_TEXT, " ")


@lru_cache(maxsize=256, typed=True)
def code(cell: str) -> str:
    """The code of a product, fund or series, which is in capitals."""
    return unicodedata.normalize("NFKC", _identifier(cell, limits.CODE_LENGTH)).upper()


def stated_code(stated: str | None, what: str) -> str | None:
    """A code that the user gives beside a file."""
    try:
        return code(stated) if stated else None
    except BadValue as error:
        raise Unreadable(f"The {what} '{excerpt(stated)}' cannot be used. {error}") from None


def risk_class(cell: str) -> str:
    return "_".join(clean(cell, limits.CODE_LENGTH).lower().split())


def policy_number(cell: str) -> str:
    return _identifier(cell, form.LONGEST_NUMBER)


def reference(cell: str) -> str:
    return _identifier(cell, form.LONGEST_REFERENCE)


def _identifier(cell: str, longest: int) -> str:
    """Text kept as it is written, unless a spreadsheet has plainly mangled it."""
    if type(cell) is DateCell:
        raise BadValue(f"A spreadsheet has turned this into a date. {_KEEP_AS_TEXT}")
    text = clean(without_formula(cell), longest)
    if text[0].isdigit() and not text.isdigit():
        if _SCIENTIFIC.fullmatch(text):
            raise BadValue(f"A spreadsheet has rounded this, and digits are lost. {_KEEP_AS_TEXT}")
        if type(cell) is NumberCell or _WHOLE_WITH_POINT.fullmatch(text):
            raise BadValue(f"A spreadsheet has turned this into a number. {_KEEP_AS_TEXT}")
    return text


def without_formula(cell: str) -> str:
    found = _TEXT_FORMULA.fullmatch(cell) if cell.startswith("=") else None
    return found[1] if found else cell


def email(cell: str) -> str:
    text = clean(cell, limits.EMAIL_LENGTH)
    if not _EMAIL.fullmatch(text):
        raise BadValue("This is not an email address. Give one, as in name@example.com.")
    return text


def choice(meanings: Mapping[str, T], expected: str) -> Callable[[str], T]:
    """A parser of a fixed set of words, in any case and with any spacing or punctuation."""
    by_letters = {_letters(word): meaning for word, meaning in meanings.items()}

    @lru_cache(maxsize=256)
    def parse(cell: str) -> T:
        try:
            return by_letters[_letters(cell)]
        except KeyError:
            raise BadValue(f"This is not known. Write {expected}.") from None

    return parse


def one_of(words: Iterable[Word], **synonyms: Word) -> Callable[[str], Word]:
    *others, last = words
    meanings: dict[str, Word] = {word: word for word in (*others, last)}
    return choice(meanings | synonyms, f"{', '.join(others)} or {last}")


def _letters(word: str) -> str:
    return re.sub(r"[\s_.]|(?<=\w)-", "", unicodedata.normalize("NFKC", word)).casefold()


yes_or_no = choice(
    dict.fromkeys(("yes", "y", "true", "1"), True)
    | dict.fromkeys(("no", "n", "false", "0"), False),
    "yes or no",
)
plan = one_of(get_args(PlanKind), whole_life="life")
