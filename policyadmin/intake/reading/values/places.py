"""US states and ZIP codes."""

import re

from policyadmin.contracts.states import STATE_NAMES
from policyadmin.intake.reading.report import BadValue
from policyadmin.intake.reading.values import texts

# Each way of writing a state or a territory, and its code.
SPELLINGS = {spelling: code for code, name in STATE_NAMES.items() for spelling in (code, name)}
SPELLINGS |= {"Washington DC": "DC", "US Virgin Islands": "VI"}
_MILITARY = {
    spelling: code
    for code, region in (("AA", "Americas"), ("AE", "Europe"), ("AP", "Pacific"))
    for spelling in (code, f"Armed Forces {region}")
}
# The lowest ZIP code is 00501, so a spreadsheet can strip two zeros at most.
_ZIP = re.compile(r"([0-9]{3,5})(?:[- ]?([0-9]{4}))?(?:\.0)?")

state = texts.choice(SPELLINGS | _MILITARY, "a US state's name or its two letters, as in NY")


def zip_code(cell: str) -> str:
    """ZIP or ZIP+4, with any leading zeros that a spreadsheet dropped put back."""
    found = _ZIP.fullmatch(texts.without_formula(cell).strip())
    if not found:
        raise BadValue("This is not a ZIP code. Write it as 02134 or 02134-1001.")
    return found[1].zfill(5) + (f"-{found[2]}" if found[2] else "")
