"""Files of state rules."""

from policyadmin.contracts import law
from policyadmin.contracts.law import RuleKey, StateRule
from policyadmin.intake.loading.job import Job
from policyadmin.intake.reading import Report, RuleRow, read_rules
from policyadmin.policies import revising
from policyadmin.policies.impact import impact_of
from policyadmin.reference import feeds
from policyadmin.reference.editing import Editor
from policyadmin.reference.rule_editing import same_effect
from policyadmin.refusal import Refusal


def load_rules(job: Job) -> None:
    reading, reason = read_rules(job.source), job.options.correction
    report = reading.report
    lines: dict[RuleKey, int] = {}
    with revising.revising(job.by) as editor:
        replaced = [] if reason else _replaced_rules()
        with reading as rows:
            for row in rows:
                job.summary.rows += 1
                try:
                    if _enter(editor, row, reason, replaced, report):
                        lines[_rule(row).key] = row.line
                except Refusal as refusal:
                    report.fault(str(refusal), row.line)
        for rule, warning in editor.rule_warnings():
            report.warn(warning, lines[rule.key])
        if lines and (job.summary.dry_run or reason):
            job.summary.impact = "\n".join(impact_of(editor).lines())
    job.summary.new = len(lines)
    job.summary.take_warnings(report)


def _enter(
    editor: Editor, row: RuleRow, reason: str | None, replaced: list[StateRule], report: Report
) -> bool:
    """False if the row changes nothing."""
    rule = _rule(row)
    known = editor.data.market.law.state_rules.get(rule.key)
    if known and reason:
        return editor.correct_rule(rule, reason)
    if known and same_effect(rule, known):
        if rule.citation not in ("", known.citation):
            report.warn("The citation on record differs, and stays until corrected.", row.line)
        return False
    # Loading an old file again must not undo what was decided since.
    if any(same_effect(rule, earlier) for earlier in replaced):
        report.warn(
            f"This rule has since been {'corrected' if known else 'withdrawn'}, so the row is "
            "left out. To restore it, load the file with --correct and --reason.",
            row.line,
        )
        return False
    return editor.record_rule(rule)


def _rule(row: RuleRow) -> StateRule:
    return StateRule(row.state, row.setting, row.value, row.effective_date, row.until, row.citation)


def _replaced_rules() -> list[StateRule]:
    """Rules as they stood before a correction or a withdrawal."""
    return [
        event.was if isinstance(event, law.StateRuleCorrected) else event.rule
        for event in (record.event for record in feeds.records(law.FEED))
        if isinstance(event, law.StateRuleCorrected | law.StateRuleWithdrawn)
    ]
