"""State rules: how they are written, loaded, corrected and withdrawn."""

import re
from datetime import date

import pytest

from policyadmin.contracts.law import BUILT_IN, FAVORS_OWNER
from policyadmin.intake import uploads
from policyadmin.intake.loading import Kind
from policyadmin.reference import feeds
from policyadmin.reference.rule_settings import SETTINGS, canonical_value, setting_name
from policyadmin.refusal import Forbidden, Refusal
from tests.intake.loads import command, faults, stored, table, take
from tests.support.processes import ROOT
from tests.support.staff import Staff

ORDER = "NY,2020-03-01,grace_days,90,2020-07-06,Order 216"
KEY = ("NY", "grace_days", date(2020, 3, 1))
MORE = ",until,citation"
WHY = ("--reason", "Amended", "--yes")


def rules():
    return feeds.current().market.law.state_rules


def warnings(*rows):
    return [warning.message for warning in take("rules", *rows, more=MORE).warnings]


def test_every_setting_has_its_words_and_its_place_in_the_manual():
    page = (ROOT / "docs" / "state-rules.md").read_text()
    listed = page[page.index("| setting |") : page.index("A bare")]
    assert SETTINGS.keys() == FAVORS_OWNER.keys() == set(re.findall(r"`([a-z_]{6,})`", listed))


@pytest.mark.parametrize(
    ("setting", "stored_as", "spellings"),
    [
        ("claim_interest", "0.06", ["6%", "6 %", "0.060", ".06", "0,06", "0.060000000000000005"]),
        ("lendable_share", "1", ["1", "100%", "1.0"]),
        ("grace_days", "90", ["90", "90.0", " 90 days", "９０"]),
        ("suicide_years", "1", ["1", "1 year"]),
        ("lapse_needs_notice", "true", ["yes", "TRUE", "Y", "1"]),
        ("tolerance", "5.00", ["5", "$5.00"]),
    ],
)
def test_a_value_is_stored_in_one_form(setting, stored_as, spellings):
    assert {canonical_value(setting, text) for text in spellings} == {stored_as}


@pytest.mark.parametrize(
    ("setting", "text", "said"),
    [
        ("claim_interest", "6", "Write 6% or 0.06"),
        ("loan_rate", "1", "Write 1% or 0.01"),
        ("loan_rate", "60%", "must be 0 to 0.5"),
        ("loan_rate", "NaN", "a percentage or a fraction"),
        ("grace_days", "90.5", "whole number of days"),
        ("grace_days", "3 months", "whole number of days"),
        ("grace_days", "1,000", "whole number of days"),
        ("grace_days", "9" * 29, "grace_days"),
        ("grace_days", "-5", "whole number of days"),
        ("grace_days", "301", "must be 0 to 300"),
        ("tolerance", "1.005", "dollars and cents"),
        ("lapse_needs_notice", "maybe", "yes or no"),
    ],
)
def test_a_doubtful_value_is_refused(setting, text, said):
    with pytest.raises(Refusal, match=said):
        canonical_value(setting, text)


def test_a_setting_may_be_named_as_the_office_names_it():
    assert setting_name("Grace period") == setting_name("Grace Days") == "grace_days"


def test_every_fault_is_named_and_nothing_is_recorded(book):
    found = faults(
        "rules",
        ORDER,
        "ZZ,2020-03-01,grace_days,90,,",
        "VT,2020-03-01,grace_dys,90,,",
        "VT,2020-03-01,nonforfeiture_option,paid_up,,",
        "VT,2020-03-01,grace_days,90,2020-02-29,",
        "NY,2020-03-01,grace_days,91,2020-07-06,",
        more=MORE,
    )
    assert "US state" in found[3]
    assert "Did you mean grace_days?" in found[4]
    assert "neither option is better" in found[5]
    assert "cannot end before" in found[6]
    assert "Line 2 has the same" in found[7]


def test_loading_again_changes_nothing_and_another_value_needs_a_correction(book):
    assert take("rules", ORDER, more=MORE).new == 1
    assert take("rules", "New York,3/1/2020,grace_days,90.0,7/6/2020,", more=MORE).new == 0
    for other in (ORDER.replace(",90,", ",91,"), ORDER.replace("07-06", "08-06")):
        assert "policyadmin correct rule" in faults("rules", other, more=MORE)[2]
    assert len(feeds.records("rules")) == 1


def test_a_dry_run_leaves_even_the_rules_in_memory_alone(book):
    take("rules", "VT,2010-01-01,claim_interest,6%")
    before = stored()
    assert take("rules", ORDER, more=MORE, dry_run=True).new == 1
    assert KEY not in rules()
    assert stored() == before


def test_a_rule_that_will_do_nothing_is_warned_of(book):
    assert "has no effect in California" in warnings("CA,2020-01-01,grace_days,45,,")[0]
    assert warnings("VT,2020-01-01,grace_days,45,,", "VT,2010-01-01,claim_interest,6%,,") == []
    assert "give the other a last day" in warnings("VT,2022-01-01,claim_interest,5%,,")[0]


def test_the_operator_corrects_only_what_is_given_and_an_old_file_does_not_undo_it(book):
    take("rules", ORDER, more=MORE)
    command("correct", "rule", "ny", "grace_days", "--value", "120", *WHY)
    rule = rules()[KEY]
    assert (rule.value, rule.until, rule.citation) == ("120", date(2020, 7, 6), "Order 216")
    assert "since been corrected" in warnings(ORDER)[0]

    command("correct", "rule", "NY", "grace_days", "2020-03-01", "--withdraw", *WHY)
    assert "since been withdrawn" in warnings(ORDER)[0]
    assert KEY not in rules()
    assert take("rules", ORDER, more=MORE, correction="Withdrawn in error").new == 1


def test_a_built_in_rule_can_be_ended_or_withdrawn(book):
    command("correct", "rule", "CA", "lapse_needs_notice", "--until", "2021-12-31", *WHY)
    command("correct", "rule", "NY", "lapse_needs_notice", "--withdraw", *WHY)
    california, new_york, _ = BUILT_IN
    assert rules()[california.key].until == date(2021, 12, 31)
    assert new_york.key not in rules()


def test_a_file_of_rules_cannot_bypass_the_second_person(book):
    with pytest.raises(Forbidden, match="second person"):
        uploads.submit(Staff().user("administrator"), Kind.RULES, "r.csv", table("rules"))
