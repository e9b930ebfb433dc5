"""The JSON kept with a load and an upload. These texts are on record in users' databases."""

from decimal import Decimal

import msgspec

from policyadmin.intake import uploads
from policyadmin.intake.loading import Options
from policyadmin.intake.models import Load, Upload
from policyadmin.intake.reading import Finding
from tests.intake.loads import take

OPTIONS = {
    "series": "CUUR0000SA0",
    "fund": "EQUITY",
    "day_first": True,
    "decimal_comma": False,
    "encoding": "cp1250",
    "sheet": "June",
    "confirm": True,
    "new_only": True,
    "correction": "Revised.",
}
FINDING = {"message": "This is blank.", "line": 2, "column": "date", "value": "x"}
SUMMARY = {
    "kind": "payments",
    "name": "june.csv",
    "sha256": "ab43",
    "options": OPTIONS,
    "dry_run": True,
    "rows": 3,
    "new": 2,
    "totals": {"amount": "150.20"},
    "warnings": [FINDING],
    "warning_count": 1,
    "impact": "No policy would change.",
    "load_id": 7,
}


def test_every_stored_field_is_still_read():
    upload = Upload(summary=SUMMARY, faults=[FINDING])
    summary = uploads.summary_of(upload)
    assert msgspec.to_builtins(summary).items() >= SUMMARY.items()
    assert (summary.totals, summary.options.day_first) == ({"amount": Decimal("150.20")}, True)
    assert uploads.faults_of(upload) == [Finding("This is blank.", 2, "date", "x")]


def test_a_load_keeps_the_options_under_which_its_file_was_read(book):
    take("payments", "R1,P1,1/2/2020,5", day_first=True)
    kept = Load.objects.get()
    assert kept.options == {"day_first": True}
    assert msgspec.convert(kept.options, Options) == Options(day_first=True)
