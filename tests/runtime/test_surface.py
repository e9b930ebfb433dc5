"""A script that works with one release works with every later one."""

import re
from argparse import ArgumentParser
from pathlib import Path

import pytest
from celery.app.utils import find_app
from django.core.handlers.wsgi import WSGIHandler
from django.utils.module_loading import import_string

from tests.runtime import surface
from tests.support.processes import ROOT
from tests.support.promises import keep_promises


def keep(path, lines):
    keep_promises(path, lines, excused=lambda promise: surface.is_relaxed(promise, lines))


def test_no_command_argument_or_setting_is_taken_away():
    keep(Path(__file__).with_name("surface.txt"), surface.offered())


def test_a_web_server_and_a_worker_find_the_product_by_name():
    assert isinstance(import_string("policyadmin.runtime.wsgi.application"), WSGIHandler)
    assert find_app("policyadmin.runtime.celery").main == "policyadmin"


def test_every_setting_is_in_the_manual():
    manual = " ".join(page.read_text() for page in (ROOT / "docs").glob("*.md"))
    assert surface.setting_names() - set(re.findall(r"\w+", manual)) == set()


RELEASED = {
    "file": {},
    "--age": {"required": True},
    "--sex": {"choices": "MF"},
    "--json": {"action": "store_true"},
}


def described(changes):
    parser = ArgumentParser()
    for name, options in (RELEASED | changes).items():
        if options is not None:
            parser.add_argument(name, **options)
    return set(surface.describe("values", parser))


@pytest.fixture
def snapshot(tmp_path, monkeypatch):
    """Every use of it is a refresh."""
    monkeypatch.setenv("REFRESH_SNAPSHOTS", "1")
    path = tmp_path / "surface.txt"
    path.touch()
    keep(path, described({}))
    return path


@pytest.mark.parametrize(
    "change",
    [
        {"--json": None},
        {"--json": {}},
        {"--sex": {"choices": "M"}},
        {"--sex": {"choices": "MF", "required": True}},
        {"--class": {"required": True}},
        {"another": {}},
    ],
)
def test_a_refresh_does_not_silence_a_breaking_change(snapshot, change):
    with pytest.raises(AssertionError, match="have been released"):
        keep(snapshot, described(change))


@pytest.mark.parametrize("change", [{"--csv": {}}, {"--age": {}}, {"file": {"nargs": "?"}}])
def test_an_addition_or_a_relaxation_becomes_a_promise_too(snapshot, change):
    keep(snapshot, described(change))
    with pytest.raises(AssertionError, match="have been released"):
        keep(snapshot, described({}))
