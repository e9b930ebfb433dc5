"""A notice that one release stored, as a later release meets it.

`stored/` has a file of notices for each format, and further files for the kinds added since. A file
is written once, and then never changes. Beside them are the templates of an earlier release.
"""

import json
from decimal import Decimal
from pathlib import Path

import pytest

from policyadmin.contracts import facts
from policyadmin.contracts.people import Beneficiary
from policyadmin.contracts.terms import Mode
from policyadmin.notices import frozen, letters
from policyadmin.notices.models import Kind, Notice
from policyadmin.notices.press import Press
from tests.notices.reading import people, prepare, text_of
from tests.support.book import day

STORED = Path(__file__).with_name("stored")


def read(number):
    paths = sorted(STORED.glob(f"format_{number}[._]*"))
    return [json.loads(line) for path in paths for line in path.read_text().splitlines()]


def write_every_kind(book):
    book.index("2007-01", "2010-05", growth=0.03)
    book.prices("2008-01", "2010-07", growth=0.05)
    for code in ("COL-WL", "FPLI-65", "VL-WL", "AL"):
        book.write(code, code, issued="2008-06-01", paid_to="2011-06-01", people=people())
        book.write(f"NEW {code}", code, issued="2010-06-01", age=55, people=people())
    book.write("LATE", "AL", issued="2009-05-10", paid_to="2010-05-10")
    book.write("STOPPED", "AL", issued="2008-03-01", paid_to="2010-03-01")
    owing = facts.Conversion(day("2010-06-01"), loan_balance=Decimal(400))
    book.write("OWING", "AL", issued="2009-08-01", paid_to="2010-08-01", conversion=owing)
    book.load("AL", facts.LoanRequested, "2010-06-01", amount=50)
    book.load("AL", facts.AdjustmentRequested, "2010-05-01", face_amount=20_000, premium_to_age=70)
    book.load("AL", facts.ModeChangeRequested, "2010-05-02", premium_mode=Mode.MONTHLY)
    book.load("AL", facts.BeneficiariesNamed, "2010-05-03", beneficiaries=(Beneficiary("Bo"),))
    for number in ("ENDED", "DIED"):
        book.write(number, "AL", issued="2005-01-01", paid_to="2011-01-01")
    book.load("ENDED", facts.SurrenderRequested, "2010-05-01")
    book.load("DIED", facts.DeathReported, "2010-04-01")
    book.load("DIED", facts.ClaimApproved, "2010-04-20")
    book.load("DIED", facts.ClaimPaid, "2010-05-01", amount=10_000)
    book.write("BOUNCED", "AL", issued="2009-05-10", premium=200, paid_to="2010-05-10")
    book.reverse("BOUNCED", book.pay("BOUNCED", "2010-05-10", 200), "2010-05-20")
    book.pay("BOUNCED", "2010-05-25", 50)
    extension = {"until": day("2010-07-31"), "reason": "A flood."}
    book.load("BOUNCED", facts.GraceExtensionGranted, "2010-05-28", **extension)
    book.write("PREPAID", "AL", issued="1990-06-15", paid_to="2012-06-15")
    book.load("PREPAID", facts.LoanRequested, "2009-06-15", amount=1000)
    book.cycle("2010-06-01")
    prepare()


def names(value, path=""):
    if isinstance(value, dict):
        for name, inner in value.items():
            yield f"{path}.{name}"
            yield from names(inner, f"{path}.{name}")
    elif isinstance(value, list):
        for inner in value:
            yield from names(inner, path)


def test_the_same_history_gives_the_topics_names_and_figures_that_are_stored(book):
    write_every_kind(book)
    made = list(Notice.objects.order_by("pk").values("number", "topic", "content"))
    kinds = {notice["content"]["kind"] for notice in read(frozen.FORMAT)}
    if new := [notice for notice in made if notice["content"]["kind"] not in kinds]:
        path = STORED / f"format_{frozen.FORMAT}_with_{new[0]['content']['kind']}.jsonl"
        path.write_text("".join(f"{json.dumps(notice)}\n" for notice in new))
        pytest.fail(f"Wrote {path}, which is to be committed.")

    today = {(notice["number"], notice["topic"]): notice["content"] for notice in made}
    for notice in read(frozen.FORMAT):
        then, now = notice["content"], today[notice["number"], notice["topic"]]
        assert not frozen.contradicts(then["figures"], now["figures"]), (then, now)
        assert set(names(then)) <= set(names(now))
    assert kinds == set(Kind.values)


@pytest.mark.parametrize("number", range(1, frozen.FORMAT + 1))
def test_todays_templates_print_every_format(number):
    with Press() as press:
        for notice in read(number):
            text = text_of(press.pdf(notice["content"], "A notice", day("2010-06-01")))
            assert f"Policy {notice['number']} on the life of" in text


@pytest.mark.parametrize("copied", ["**/*.typ", "parts.typ"])
def test_a_companys_copies_of_earlier_templates_print_every_kind(book, settings, tmp_path, copied):
    earlier = STORED / "templates_0.1.0"
    (tmp_path / "families").mkdir()
    for path in earlier.glob(copied):
        (tmp_path / path.relative_to(earlier)).write_bytes(path.read_bytes())
    settings.NOTICE_TEMPLATES = str(tmp_path)

    write_every_kind(book)

    assert set(Notice.objects.values_list("kind", "problem")) == {(k, "") for k in Kind.values}


def test_a_release_that_adds_a_figure_or_rewords_one_corrects_nothing(book, send, monkeypatch):
    book.write("A1", "AL", issued="2001-05-10", paid_to="2005-05-10")
    book.cycle("2002-06-01")
    send()
    released = letters._WRITERS["statement"]

    def later(story, occasion):
        figures, background = released(story, occasion)
        figures |= {"dividend": "0.00", "debt": "0"}
        return letters.Letter(figures, background | {"sentence": "In other words."})

    monkeypatch.setitem(letters._WRITERS, "statement", later)
    book.pay("A1", "2002-01-01", 5)
    book.cycle("2002-06-01")

    assert [notice.kind for notice in send()] == ["money"]


@pytest.mark.parametrize(
    ("told", "now"),
    [
        ({"debt": "1.00"}, {"debt": "1.01"}),
        ({"cover": None}, {"cover": {"amount": "1.00"}}),
        ({"shares": [{"payee": "Bo"}]}, {"shares": [{"payee": "Cy"}]}),
        ({"shares": [{"payee": "Bo"}]}, {"shares": [{"payee": "Bo"}, {"payee": "Cy"}]}),
    ],
)
def test_a_changed_figure_is_found_at_any_depth(told, now):
    assert frozen.contradicts(told, now)
