from policyadmin.reports.registry import find
from tests.support.book import day


def report(name, **parameters):
    """A report's rows as dictionaries. Dates may be given as text."""
    dates = {key: day(parameters[key]) for key in parameters.keys() & {"start", "end", "as_of"}}
    result = find(name).run(**parameters | dates)
    names = [column.name for column in result.report.columns]
    return [dict(zip(names, row, strict=True)) for row in result.rows]


def picked(rows, *names):
    """Those columns of each row, with figures and dates as text."""
    return [tuple(None if row[name] is None else str(row[name]) for name in names) for row in rows]
