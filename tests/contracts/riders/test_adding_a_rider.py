"""The manual's example, applied as written to a copy of the package."""

import re
import shlex
import shutil
import sys
from contextlib import chdir
from decimal import Decimal
from json import loads

from tests.notices.reading import amounts_after, text_of
from tests.support.processes import ROOT

PAGE = (ROOT / "docs" / "adding-a-rider.md").read_text()
# Each block that has a file's name above it.
FILES = re.findall(r"^`(\S+)`\n\n```(\w+)\n(.*?)^```", PAGE, re.MULTILINE | re.DOTALL)
(COMMANDS,) = re.findall(r"^```sh\n(.*?)^```", PAGE, re.MULTILINE | re.DOTALL)


def patched(text, diff):
    for hunk in diff.split("@@\n"):
        lines = hunk.splitlines(keepends=True)
        before = "".join(line[1:] for line in lines if not line.startswith("+"))
        assert text.count(before) == 1, before
        text = text.replace(before, "".join(line[1:] for line in lines))
    return text


def contents(root):
    paths = (root / "policyadmin").rglob("*")
    files = (path for path in paths if path.is_file() and "__pycache__" not in path.parts)
    return {str(path.relative_to(root)): path.read_bytes() for path in files}


def test_a_rider_is_one_module_one_registration_and_one_template(cli, tmp_path):
    copy = tmp_path / "copy"
    for package in ("policyadmin", "valuation"):
        shutil.copytree(ROOT / package, copy / package)
    cli.program = [sys.executable, shutil.copy(ROOT / "manage.py", copy)]
    before = contents(copy)
    for name, language, text in FILES:
        path = copy / name
        path.write_text(patched(path.read_text(), text) if language == "diff" else text)

    with chdir(copy):
        *_, shown = (cli(*shlex.split(line)[1:]) for line in COMMANDS.splitlines())
        cli("verify")

    policy, premium = loads(shown.stdout), Decimal("1420.26")
    assert (Decimal(policy["annual_premium"]), Decimal(policy["payable"])) == (premium, 10_000)
    assert Decimal(policy["death_benefit"]) == 100_000
    statement, claim = (
        text_of(path.read_bytes())
        for kind in ("statement", "change")
        for path in (copy / "outbox").glob(f"F1_{kind}_*.pdf")
    )
    assert "Children's term rider – – $60.00" in statement
    assert amounts_after("Whole policy", statement)[-1] == premium
    assert "children is covered for $10,000.00 until March 1, 2053" in statement
    assert "$10,000.00 became payable on the death of Bea Ruiz" in statement
    assert "We are sorry for the loss of Bea Ruiz" in claim
    after = contents(copy)
    assert {name for name in before | after if before.get(name) != after.get(name)} == {
        "policyadmin/contracts/riders/children.py",
        "policyadmin/contracts/riders/registry.py",
        "policyadmin/notices/typst/riders/childrens_term.typ",
    }
