"""Files of dividend scales."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from datetime import date
from decimal import Decimal
from typing import NamedTuple, get_args

from policyadmin.contracts.dividend_scales import (
    COLUMNS,
    FACTORS,
    CellKey,
    Place,
    figure_text,
    scale_name,
)
from policyadmin.contracts.terms import Sex
from policyadmin.intake.loading.job import Job
from policyadmin.intake.reading import DividendRow, Report, read_dividends
from policyadmin.policies import affected_by_scales, revising
from policyadmin.policies.impact import impact_of
from policyadmin.reference.business_date import has_passed
from policyadmin.reference.editing import Editor
from policyadmin.refusal import Forbidden, Refusal


class _Stated(NamedTuple):
    value: Decimal
    line: int


class _Scale(NamedTuple):
    """What the file says of one scale."""

    product: str
    effective: date
    stated: dict[Place, _Stated]

    @property
    def figures(self) -> dict[Place, Decimal]:
        return {place: stated.value for place, stated in self.stated.items()}


def load_dividends(job: Job) -> None:
    """The file is tried on a draft first, so that no clerk waits on a lock for its preview."""
    reading, reason, draft = read_dividends(job.source), job.options.correction, revising.draft()
    report, scales = reading.report, []
    with reading as rows:
        for scale in _scales(_counted(job, rows), draft, report):
            scales.append(scale if reason else _without_superseded(scale, draft, report))
            job.summary.new += _try(scales[-1], draft, reason, report)
    _require_no_approval(job, draft)
    for warning in draft.scale_warnings():
        report.warn(warning)
    for product, dates in draft.changed_scales().items():
        for effective in dates:
            for warning in affected_by_scales.gap_warnings(draft.data, product, effective):
                report.warn(warning)
    job.summary.take_warnings(report)
    if draft.news and (job.summary.dry_run or reason):
        impact = impact_of(draft, exact=job.by_operator)
        job.summary.impact, job.summary.dividend_costs = "\n".join(impact.lines()), impact.costs
    if not job.summary.dry_run:
        with revising.revising(job.by) as editor:
            for scale in scales:
                if scale.stated:
                    editor.enter_scale(scale.product, scale.effective, scale.figures, reason)
            _require_no_approval(job, editor)


def _counted(job: Job, rows: Iterable[DividendRow]) -> Iterator[DividendRow]:
    for row in rows:
        job.summary.rows += 1
        for column in COLUMNS:
            job.summary.add(f"{row.product} {column}", getattr(row, column))
        yield row


def _scales(rows: Iterable[DividendRow], editor: Editor, report: Report) -> Iterator[_Scale]:
    grouped: dict[tuple[str, date], list[DividendRow]] = defaultdict(list)
    for row in rows:
        grouped[row.product, row.effective_date].append(row)
    for (product, effective), own in grouped.items():
        try:
            editor.check_scale(product, effective)
        except Refusal as refusal:
            for row in own:
                report.fault(str(refusal), row.line)
        else:
            yield _Scale(product, effective, _gathered(own, report))


def _gathered(rows: list[DividendRow], report: Report) -> dict[Place, _Stated]:
    """A figure may be given many times, but only one way."""
    stated: dict[Place, _Stated] = {}
    for row in rows:
        clashes = {}
        for place, value in _figures(row):
            first = stated.setdefault(place, _Stated(value, row.line))
            if first.value != value:
                clashes[place.name] = (
                    f"Line {first.line} gives {figure_text(place.name, first.value)} as this "
                    f"scale's {place}. Make them agree."
                )
        for column, message in clashes.items():
            report.fault(message, row.line, column, getattr(row, column))
    return stated


def _figures(row: DividendRow) -> Iterator[tuple[Place, Decimal]]:
    places = list(map(Place, FACTORS))
    if row.issue_age is not None and row.year is not None:
        for sex in [row.sex] if row.sex else get_args(Sex):
            places += (Place(name, CellKey(sex, row.issue_age, row.year)) for name in COLUMNS)
    return ((p, value) for p in places if (value := getattr(row, p.name)) is not None)


def _without_superseded(scale: _Scale, editor: Editor, report: Report) -> _Scale:
    """Loading an old file again must not undo what was decided since."""
    known = editor.data.market.scales(scale.product)
    now = known.scales.get(scale.effective)
    earlier = [was for was in known.superseded if was.effective == scale.effective]
    old = {
        place
        for place, (value, _) in scale.stated.items()
        if any(was.figure(place) == value for was in earlier)
    }
    if now:
        old = {place for place in old if now.figure(place) not in (None, scale.stated[place].value)}
    elif len(old) < len(scale.stated):
        return scale
    if old:
        report.warn(
            f"The {scale_name(scale.product, scale.effective)} has since been "
            f"{'corrected' if now else 'withdrawn'}, so the file's earlier figures are left out. "
            "To restore them, load it with --correct and --reason.",
            min(scale.stated[place].line for place in old),
        )
    return scale._replace(stated={p: s for p, s in scale.stated.items() if p not in old})


def _try(scale: _Scale, editor: Editor, reason: str | None, report: Report) -> int:
    """Enter the scale unless it has faults, and count the rows that say something new."""
    product, effective, stated = scale
    faults = {
        (stated[place].line, place.name): str(refusal)
        for place, refusal in editor.scale_faults(product, effective, scale.figures, reason)
    }
    for (line, column), message in faults.items():
        report.fault(message, line, column)
    if faults or not stated:
        return 0
    known = editor.data.market.scales(product).scales.get(effective)
    editor.enter_scale(product, effective, scale.figures, reason)
    return len({s.line for p, s in stated.items() if not known or known.figure(p) != s.value})


def _require_no_approval(job: Job, editor: Editor) -> None:
    """An upload may adopt a scale for the future, or add to a table what no policy has passed."""
    if job.by_operator:
        return
    backdated = any(
        has_passed(effective) and effective not in editor.recorded.market.scales(product).scales
        for product, dates in editor.changed_scales().items()
        for effective in dates
    )
    if backdated or any(affected_by_scales.touched(editor)):
        raise Forbidden(
            "This file would reach back to days that the cycle has already run. A second person "
            "approves that, so it cannot be uploaded. Give the scale a later date, enter a "
            "formula on its own page, or have the operator load the file."
        )
