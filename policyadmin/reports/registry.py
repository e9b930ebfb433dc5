"""Every report, by name: the same for the command, the office and the API.

result = find("valuation").run(as_of=date(2025, 12, 31))
chunks = writers.FORMATS["csv"].write(result)
"""

from policyadmin.refusal import NotFound
from policyadmin.reports.anniversaries import ANNIVERSARIES
from policyadmin.reports.attention import HOLDS, OVERDUE, QUEUE, REFUSED
from policyadmin.reports.dividends import DIVIDENDS
from policyadmin.reports.exhibit import EXHIBIT
from policyadmin.reports.general_ledger import JOURNAL, TRIAL_BALANCE
from policyadmin.reports.kept_money import KEPT_MONEY
from policyadmin.reports.lapses import LAPSES
from policyadmin.reports.report import Report
from policyadmin.reports.rule_changes import RULE_CHANGES
from policyadmin.reports.suspense import SUSPENSE
from policyadmin.reports.valuation import VALUATION

REPORTS = {
    report.name: report
    for report in (
        *(VALUATION, EXHIBIT, JOURNAL, TRIAL_BALANCE, DIVIDENDS),
        *(ANNIVERSARIES, OVERDUE, SUSPENSE, HOLDS, QUEUE, REFUSED),
        *(LAPSES, RULE_CHANGES, KEPT_MONEY),
    )
}


def find(name: str) -> Report:
    if name not in REPORTS:
        raise NotFound(f"There is no report {name!r}. The reports are {', '.join(REPORTS)}.")
    return REPORTS[name]
