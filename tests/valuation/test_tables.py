import json
import subprocess
import sys

import pytest

from valuation import MortalityTable, ValuationError, catalogue, read_xtbml, table, table_identity

SELECT = MortalityTable("Small", 42, (0.3, 0.4, 0.5), 40, ((0.01, 0.02), (0.03, 0.04)))


def xtbml(*tables, prolog=""):
    heading = "<ContentClassification><TableName>Small, ALB</TableName></ContentClassification>"
    return f"{prolog}<XTbML>{heading}{''.join(tables)}</XTbML>".encode()


def cells(rates, first):
    return "".join(f'<Y t="{label}">{q}</Y>' for label, q in enumerate(rates, first))


def by_age(rates, first=0, metadata='<AxisDef id="Age"/>'):
    values = f"<Values><Axis>{cells(rates, first)}</Axis></Values>"
    return f"<Table><MetaData>{metadata}</MetaData>{values}</Table>"


def by_issue_age(rows, first_year=1):
    axes = "".join(
        f'<Axis t="{age}"><Axis>{cells(row, first_year)}</Axis></Axis>' for age, row in rows.items()
    )
    metadata = '<MetaData><AxisDef id="Age"/><AxisDef id="Duration"/></MetaData>'
    return f"<Table>{metadata}<Values>{axes}</Values></Table>"


@pytest.mark.parametrize(
    ("series", "identities"),
    [
        ("1941 CSO", [3, 3, 4, 4]),
        ("1958 CSO", [5, 6, 7, 8]),
        ("1958 CET", [9, 10, 11, 12]),
        ("1980 CSO", [42, 36, 41, 35]),
        ("1980 CET", [30, 24, 29, 23]),
        ("2001 CSO", [1136, 1139, 1514, 1515]),
        ("2017 CSO", [3287, 3288, 3289, 3290]),
    ],
)
def test_tables_go_by_their_society_of_actuaries_identity(series, identities):
    found = [table_identity(series, sex, age) for age in ("nearest", "last") for sex in "MF"]
    assert found == identities


def test_every_bundled_table_runs_from_every_issue_age_to_certain_death():
    assert len(catalogue()) == 58
    for entry in catalogue():
        rates = table(entry.identity)
        assert rates.age_basis == entry.age_basis
        for age in rates.issue_ages:
            life = rates.rates_from(age)
            assert (len(life), life[-1]) == (rates.last_age + 1 - age, 1)


def test_the_1941_table_has_its_published_rates():
    assert [table(3).rates[age] for age in (0, 35, 65)] == [0.02258, 0.00459, 0.03964]


def test_smokers_die_sooner():
    for entry in catalogue():
        if entry.smoking == "smoker":
            other = table_identity(entry.series, entry.sex, entry.age_basis, "nonsmoker")
            assert table(entry.identity).rates_from(45)[0] > table(other).rates_from(45)[0]


def test_the_2001_smoker_tables_start_at_16():
    assert table(1137).issue_ages == table(1137).ultimate().issue_ages == range(16, 121)
    with pytest.raises(ValuationError, match=r"Age 15 is off the table.*16 to 120"):
        table(1137).rates_from(15)


def test_a_table_that_is_not_bundled_lists_those_that_are():
    with pytest.raises(ValuationError, match="1958 CSO: 5, 6, 7, 8"):
        table(2)
    with pytest.raises(ValuationError, match="from 1980"):
        table_identity("1958 CSO", "M", "last", "smoker")


def test_a_life_follows_its_select_row_and_then_the_ultimate_rates():
    assert SELECT.rates_from(40) == (0.01, 0.02, 0.3, 0.4, 0.5)
    assert SELECT.rates_from(41) == (0.03, 0.04, 0.4, 0.5)
    assert SELECT.rates_from(43) == (0.4, 0.5)
    assert SELECT.selected_at(40).rates_from(41) == (0.02, 0.3, 0.4, 0.5)
    assert SELECT.ultimate().issue_ages == range(42, 45)


def test_a_multiple_stops_at_certain_death_and_keeps_it():
    assert SELECT.times(3).rates_from(40) == pytest.approx((0.03, 0.06, 0.9, 1, 1))
    assert table(5).times(0.5).rates[-1] == 1


def test_a_stored_copy_is_the_same_table_and_other_rates_are_not():
    copy = MortalityTable.from_dict(json.loads(json.dumps(table(3287).to_dict())))
    assert copy == table(3287)
    assert hash(copy) == hash(table(3287))
    assert MortalityTable("A", 0, (0.1,)) != MortalityTable("A", 0, (0.2,))


@pytest.mark.parametrize(
    "change",
    [
        {"rates": []},
        {"rates": [0.1, 0.2, float("nan")]},
        {"rates": [0.1, 0.2, 1.5]},
        {"rates": ["many"]},
        {"first_age": 43},
        {"first_age": -1},
        {"age_basis": "next"},
        {"color": "red"},
    ],
)
def test_a_faulty_table_is_refused(change):
    with pytest.raises(ValuationError):
        MortalityTable.from_dict(SELECT.to_dict() | change)


def test_xtbml_is_read_from_a_path(tmp_path):
    path = tmp_path / "small.xml"
    path.write_bytes(b"\xef\xbb\xbf" + xtbml(by_age([0.1, 0.5, 1], first=97)))
    assert read_xtbml(path) == MortalityTable("Small, ALB", 97, (0.1, 0.5, 1), age_basis="last")
    with pytest.raises(ValuationError, match="Cannot read"):
        read_xtbml(tmp_path / "absent.xml")


@pytest.mark.parametrize("first_year", [0, 1])
def test_xtbml_select_rows_may_start_late_and_end_early(first_year):
    rows = {39: ["", 0.05], 40: [0.01, 0.02], 41: [0.03, 0.04], 42: [0.06, 1], 43: [1, ""]}
    read = read_xtbml(xtbml(by_issue_age(rows, first_year), by_age([0.2, 0.3, 1], first=41)))
    assert read.issue_ages == range(40, 44)
    assert read.rates_from(40) == (0.01, 0.02, 0.3, 1)
    assert read.ultimate().rates_from(40) == (0.05, 0.2, 0.3, 1)


FAULTY_FILES = {
    "entities": xtbml(by_age(["&q;"]), prolog='<!DOCTYPE XTbML [<!ENTITY q "0.5">]>'),
    "too big": xtbml(by_age([1]), " " * 2_000_000),
    "well-formed": b"age,q\n0,1",
    "not XTbML": b"<html/>",
    "one table by age": xtbml(by_age([1]), by_age([1])),
    "no rate for age 1": xtbml(by_age([0.1, "", 1])),
    "for a rate": xtbml(by_age(["n/a"])),
    "from 0 to 1": xtbml(by_age([7.08])),
    "for an age": xtbml(by_age([1], first=10**9)),
    "no rates": xtbml(by_age([])),
    "not by age": xtbml(by_age([1], metadata='<AxisDef id="Duration"/>')),
    "scaling": xtbml(by_age([1], metadata='<ScalingFactor>3</ScalingFactor><AxisDef id="Age"/>')),
}


@pytest.mark.parametrize("cause", FAULTY_FILES)
def test_faulty_xtbml_is_refused_with_its_cause(cause):
    with pytest.raises(ValuationError, match=cause):
        read_xtbml(FAULTY_FILES[cause])


def test_the_package_stands_alone():
    script = "import sys, valuation; valuation.table(5); print(*sys.modules)"
    run = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True)
    assert not {"django", "policyadmin"} & set(run.stdout.split())
