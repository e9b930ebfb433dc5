"""One policy that fails is held, its chunk goes on, and the logs do not say whose it is."""

import pytest
from django.db import connection

from policyadmin.policies import queues, store, working_copy
from policyadmin.runtime.logs import JsonFormatter
from tests.faults import scene
from tests.faults.scene import MIDDLE, NUMBERS, THROUGH

NAME = f"Insured {MIDDLE}"
OTHERS = [number for number in NUMBERS if number != MIDDLE]


def raising_in(module, name, is_the_policy):
    def arrange(patch):
        real = getattr(module, name)

        def function(*arguments):
            if is_the_policy(*arguments):
                raise ArithmeticError(f"{NAME}\0 is too much")
            return real(*arguments)

        patch.setattr(module, name, function)

    return arrange


def is_middle(policy):
    return policy is not None and policy.people.insured.name == NAME


def refusing(condition, error):
    def arrange(patch):
        with connection.cursor() as cursor:
            cursor.execute(
                f"""
                CREATE FUNCTION refuse() RETURNS trigger LANGUAGE plpgsql
                    AS $$BEGIN RAISE '{NAME}' USING ERRCODE = '{error}'; END$$;
                CREATE TRIGGER refuse BEFORE INSERT ON ledger_event FOR EACH ROW
                    WHEN (NEW.stream = 'policy:{MIDDLE}' AND {condition}) EXECUTE FUNCTION refuse()
                """
            )

    return arrange


FAILURES = {
    "a rule raises": raising_in(
        working_copy, "bring_up", lambda state, *_: is_middle(state.policy)
    ),
    "its events are half drafted": raising_in(
        store, "draft", lambda news: str(news.on) == "2013-07-11"
    ),
    "its row cannot be made": raising_in(
        store.columns, "summary", lambda state, *_: is_middle(state.policy) and state.policy.year
    ),
    "a row is refused": refusing("NEW.effective_date = '2013-07-11'", "check_violation"),
    "every row is refused": refusing("true", "raise_exception"),
}


@pytest.mark.parametrize("failure", FAILURES)
def test_a_failing_policy_is_held_and_the_rest_go_on(book, failure, monkeypatch, caplog):
    scene.write_book(book)
    with scene.rehearsal():
        book.cycle(THROUGH)
        expected = scene.values()

    caplog.handler.setFormatter(JsonFormatter())
    with monkeypatch.context() as patch:
        FAILURES[failure](patch)
        run = book.cycle(THROUGH)
    assert (run.finished_at is not None, run.policies, run.held) == (True, len(NUMBERS), 1)
    assert queues.held().get().number == MIDDLE
    assert scene.values(OTHERS) == {number: expected[number] for number in OTHERS}
    assert book.faults() == []
    assert "is held" in caplog.text
    assert MIDDLE not in caplog.text

    with connection.cursor() as cursor:
        cursor.execute("DROP FUNCTION IF EXISTS refuse CASCADE")
    assert book.cycle(THROUGH).held == 0
    assert scene.values() == expected
