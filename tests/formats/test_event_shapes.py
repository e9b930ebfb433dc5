import re
from decimal import Decimal
from pathlib import Path

import pytest
from msgspec import defstruct

from policyadmin.contracts import codec
from policyadmin.contracts.accounts import Account
from policyadmin.contracts.events import Event, Phase
from policyadmin.reference.product_files import built_in_files
from tests.formats.stored_events import shape, stored_types
from tests.support.processes import ROOT
from tests.support.promises import keep_promises

PROMISED = Path(__file__).with_name("events.txt")


def is_upgraded(line):
    """An older version's shape is left to `upgrade`, which the stored books put to the test."""
    found = re.match(r"(\w+)/(\d+)", line)
    kind = found and codec.EVENT_TYPES.get(found[1])
    return bool(kind) and kind.version > int(found[2])


def test_what_was_stored_can_still_be_read():
    lines = {line for kind in stored_types().values() for line in shape(kind)}
    lines |= {f"a key may start with {phase.name.lower()}" for phase in Phase}
    lines |= {f"a posting may name {account.value}" for account in Account}
    lines |= {f"a built-in product is {code}" for code in built_in_files()}
    keep_promises(PROMISED, lines, is_upgraded)


@pytest.mark.parametrize(
    "fields",
    [
        [("sum", Decimal)],
        [("amount", float)],
        [("amount", Decimal), ("payee", str)],
        [("amount", Decimal, Decimal(0))],
    ],
)
def test_a_refresh_cannot_hide_a_changed_event(fields, monkeypatch):
    # Not a subclass of `Event`, which would stay on its list of subclasses.
    changed = defstruct("SuspenseCredited", fields, namespace={"version": Event.version})
    monkeypatch.setitem(codec.EVENT_TYPES, "SuspenseCredited", changed)
    monkeypatch.setenv("REFRESH_SNAPSHOTS", "1")
    with pytest.raises(AssertionError, match="Put them back"):
        test_what_was_stored_can_still_be_read()


def test_the_manual_has_every_event_and_every_field():
    page = (ROOT / "docs" / "events.md").read_text()
    for name, kind in stored_types().items():
        assert f"| `{name}` |" in page
        paths = [] if name == "ProductDefined" else [line.split()[0] for line in shape(kind)]
        fields = {*kind.__struct_fields__, *re.findall(r"\.(\w+)", " ".join(paths))}
        assert [field for field in fields if f"`{field}`" not in page] == [], name
