"""Names, fonts, and the company's own stationery."""

import pytest

from policyadmin.contracts import facts
from policyadmin.contracts.people import Address, Beneficiary, Person
from policyadmin.notices import archive, press
from policyadmin.notices.models import Notice
from policyadmin.refusal import NotFound, Refusal
from tests.notices.reading import people, prepare, text_of

LOGO = (
    '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 9 9"><circle cx="4" cy="4" r="4"/></svg>'
)


def insure(book, *names):
    for at, name in enumerate(names):
        named = people(name, Address(name, "Ames"), beneficiaries=(Beneficiary(name),))
        book.write(f"A{at}", "AL", issued="2001-05-10", paid_to="2010-05-10", people=named)
    book.cycle("2002-06-01")


def test_names_print_as_typed(book, send):
    names = (
        "José Núñez-O'Brien",
        "Nguyễn Thị Phương",
        "Łukasz Żółć Şığ",
        "Ελένη Παπαδοπούλου",
        "Иван Ёлкин",
        '#panic("x") *a* _b_ <c> & $d$ @e \\ `f` -- ~ // [g]',
        "Tiffany Griffith Waverly " * 19 + "III",
    )
    insure(book, *names)

    texts = [notice.text for notice in send()]

    assert [text.count(name) for name, text in zip(names, texts, strict=True)] == [4] * len(names)


def test_a_name_that_no_font_has_waits_for_a_clerk(book, send):
    insure(book, "山田 太郎", "Ada")

    assert [notice.addressee for notice in send()] == ["Ada"]
    (stuck,) = archive.unprintable()
    assert "No installed font can print 山 田 太 郎" in stuck.problem
    with pytest.raises(Refusal, match="No installed font"):
        archive.pdf_of(stuck.pk)

    archive.record_sent_by_hand(stuck.pk, "Written out and mailed.", "clerk")
    assert not archive.unprintable()
    with pytest.raises(NotFound):
        archive.record_sent_by_hand(stuck.pk, "Again.", "clerk")


def test_a_new_spelling_frees_an_unprintable_notice(book, send):
    book.write("A1", "AL", issued="2001-05-10", paid_to="2010-05-10", people=people("山田"))
    book.cycle("2002-06-01")
    assert send() == []

    book.post("A1", facts.PersonUpdated, "2002-06-01", person=Person("山田", "Yamada"))

    assert [notice.kind for notice in send()] == ["statement", "change"]
    assert not archive.unprintable()


def test_a_font_can_be_added(book, send, settings, monkeypatch, tmp_path):
    # The bundled fonts play the added ones: Typst's own lack the raised MC sign.
    bundled = press.FONTS
    monkeypatch.setattr(press, "FONTS", tmp_path)
    insure(book, "Acme\N{RAISED MC SIGN}")
    assert send() == []

    settings.NOTICE_FONTS = str(bundled)
    assert archive.retry() == 1

    assert len(send()) == 1


def test_a_reprint_outlives_a_change_of_name_logo_and_template(book, send, settings, tmp_path):
    settings.COMPANY = settings.COMPANY | {"name": "Old Mutual & Co", "phone": "555-0100"}
    insure(book, "Ada")
    (old,) = send()
    before = archive.pdf_of(old.pk)

    (tmp_path / "own/families").mkdir(parents=True)
    section = (press.TEMPLATES / "families/default.typ").read_text()
    (tmp_path / "own/families/adjustable.typ").write_text(section.replace("What happened", "News"))
    (tmp_path / "logo.svg").write_text(LOGO)
    settings.COMPANY = settings.COMPANY | {"name": "New Mutual"}
    settings.NOTICE_TEMPLATES = str(tmp_path / "own")
    settings.COMPANY_LOGO = str(tmp_path / "logo.svg")
    book.cycle("2003-06-01")

    (new,) = send()
    assert "New Mutual" in new.text
    assert "News this year On May 10, 2003 the policy stayed" in new.text
    assert archive.pdf_of(old.pk) == before
    assert "Old Mutual & Co" in text_of(before)


def test_a_broken_template_or_setting_is_named(book, settings, tmp_path):
    insure(book, "Ada")
    settings.NOTICE_TEMPLATES = str(tmp_path / "missing")
    with pytest.raises(Refusal, match=r"POLICYADMIN_NOTICE_TEMPLATES .* no such folder"):
        prepare()

    (tmp_path / "statement.typ").write_text("\n#let body(notice) = nonsense")
    settings.NOTICE_TEMPLATES = str(tmp_path)
    prepare()

    assert "statement.typ:2: unknown variable: nonsense" in Notice.objects.get().problem
