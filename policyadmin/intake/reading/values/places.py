"""US states and ZIP codes."""

import re

from policyadmin.intake.reading.report import BadValue
from policyadmin.intake.reading.values import texts

_STATES = """
    AL Alabama, AK Alaska, AZ Arizona, AR Arkansas, CA California, CO Colorado, CT Connecticut,
    DE Delaware, DC District of Columbia, DC Washington DC, FL Florida, GA Georgia, HI Hawaii,
    ID Idaho, IL Illinois, IN Indiana, IA Iowa, KS Kansas, KY Kentucky, LA Louisiana, ME Maine,
    MD Maryland, MA Massachusetts, MI Michigan, MN Minnesota, MS Mississippi, MO Missouri,
    MT Montana, NE Nebraska, NV Nevada, NH New Hampshire, NJ New Jersey, NM New Mexico,
    NY New York, NC North Carolina, ND North Dakota, OH Ohio, OK Oklahoma, OR Oregon,
    PA Pennsylvania, RI Rhode Island, SC South Carolina, SD South Dakota, TN Tennessee, TX Texas,
    UT Utah, VT Vermont, VA Virginia, WA Washington, WV West Virginia, WI Wisconsin, WY Wyoming,
    AS American Samoa, GU Guam, MP Northern Mariana Islands, PR Puerto Rico, VI Virgin Islands,
    VI US Virgin Islands, AA Armed Forces Americas, AE Armed Forces Europe, AP Armed Forces Pacific
"""
_CODES = {
    spelling: code
    for code, name in (entry.split(maxsplit=1) for entry in _STATES.split(","))
    for spelling in (code, name)
}
# The lowest ZIP code is 00501, so a spreadsheet can strip two zeros at most.
_ZIP = re.compile(r"([0-9]{3,5})(?:[- ]?([0-9]{4}))?(?:\.0)?")

state = texts.choice(_CODES, "a US state's name or its two letters, as in NY")


def zip_code(cell: str) -> str:
    """ZIP or ZIP+4, with any leading zeros that a spreadsheet dropped put back."""
    found = _ZIP.fullmatch(texts.without_formula(cell).strip())
    if not found:
        raise BadValue("This is not a ZIP code. Write it as 02134 or 02134-1001.")
    return found[1].zfill(5) + (f"-{found[2]}" if found[2] else "")
