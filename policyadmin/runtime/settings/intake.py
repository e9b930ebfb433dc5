"""Where the CPI comes from, and who the company is to its bank."""

from policyadmin.runtime.settings import environment

BLS_URL = environment.text("BLS_URL", "https://api.bls.gov/publicAPI/v2")
BLS_KEY = environment.text("BLS_KEY")
FETCH_CPI = environment.flag("FETCH_CPI")

ACH_ORIGINATOR = {
    name: environment.text(f"ACH_{name.upper()}")
    for name in (
        "company_name",
        "company_id",
        "bank_name",
        "bank_routing_number",
        "description",
        "origin",
        "destination",
    )
}
