"""Each family's speed on one worker, and a policy's fortieth year against its first."""

from datetime import date

from benchmarks import books
from benchmarks.measuring import settle, show, workers
from policyadmin.contracts.calendar import DAY, add_years

PRODUCTS = ("COL-WL", "CIA-WL", "FPLI-65", "VL-WL", "AL", "WL-2017", "TERM-20", "PAR-WL")
LONG_LIVED = 4000


def main(size=10_000):
    books.load_market()
    with workers(1) as cycle:
        _first_and_fortieth(cycle, min(size, LONG_LIVED))
        _each_family(cycle, size)


def _first_and_fortieth(cycle, size):
    def book():
        return books.policies(range(size), date(1980, 1, 1), days=28, ages=(25, 25))

    books.record(books.with_first_payments(book()))
    cycle(date(1980, 1, 31))
    for duration in range(1, 41):
        # The flexible policies expire on their fortieth anniversary, and want no payment then.
        paying = (s for s in book() if duration < 40 or s.fact.product != "FPLI-65")
        books.record(books.payments(paying, duration))
        settle()
        run, seconds = cycle(date(1980 + duration, 1, 31))
        if duration in (1, 2, 39, 40):
            show(
                f"Anniversary {duration}, mixed",
                f"{1e6 * seconds / run.anniversaries:,.0f} µs each",
            )


def _each_family(cycle, size):
    """Each product has a month of its own, so that a run meets no other."""

    def cohort(month):
        numbers = range(LONG_LIVED + month * size, LONG_LIVED + (month + 1) * size)
        written = books.policies(numbers, date(2020, month + 3, 1), 28, [PRODUCTS[month]])
        return map(books.with_two_riders, written) if PRODUCTS[month] == "PAR-WL" else written

    for month in range(len(PRODUCTS)):
        books.record(books.with_first_payments(cohort(month)))
        for duration in (1, 2, 3):
            books.record(books.payments(cohort(month), duration))
    # By the third anniversary a participating policy has additions that earn a dividend too.
    cycle(date(2023, 3, 1) - DAY)
    speeds = {}
    for month, product in enumerate(PRODUCTS):
        settle()
        run, seconds = cycle(add_years(date(2020, month + 3, 28), 3))
        speeds[product] = run.anniversaries / seconds
        share = speeds[product] / speeds["COL-WL"]
        show(product, f"{speeds[product]:,.0f} a second, {share:.0%} of COL-WL's")
