"""| fixture   | gives                                                                     |
|-----------|---------------------------------------------------------------------------|
| `staff`   | accounts and signed-in clients (see `tests.support.staff`)                |
| `sign_in` | `sign_in(role)`: a page in real Chromium; a console error fails the test  |
"""

import os
import shutil

import pytest
from django.db import connections

from tests.support.staff import PASSWORD, Staff

_QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync"]


@pytest.fixture
def staff(db):
    return Staff()


@pytest.fixture(scope="module")
def chromium(django_db_setup):
    found = next(filter(None, map(shutil.which, ("chromium", "chromium-browser"))), None)
    if found is None:
        give_up = pytest.fail if os.environ.get("CI") == "true" else pytest.skip
        give_up("The browser tests need Chromium, and there is none on PATH.")
    from playwright.sync_api import sync_playwright

    # Inside its event loop Django uses other connections, and one left open here would go stale.
    connections.close_all()
    with pytest.MonkeyPatch.context() as patch, sync_playwright() as playwright:
        # Playwright keeps an event loop running, which Django would take for async code.
        patch.setenv("DJANGO_ALLOW_ASYNC_UNSAFE", "true")
        browser = playwright.chromium.launch(executable_path=found, args=_QUIET)
        yield browser
        browser.close()


@pytest.fixture
def sign_in(chromium, transactional_db, live_server, staff):
    contexts, errors = [], []

    def sign_in(role, name=None):
        contexts.append(chromium.new_context(base_url=live_server.url))
        page = contexts[-1].new_page()
        page.on("console", lambda line: line.type == "error" and errors.append(line.text))
        page.on("pageerror", errors.append)
        page.goto("/")
        page.get_by_label("Username").fill(staff.user(role, name).username)
        page.get_by_label("Password").fill(PASSWORD)
        page.get_by_role("button", name="Sign in").click()
        page.get_by_role("button", name="Sign out").wait_for()
        return page

    yield sign_in
    for context in contexts:
        context.close()
    assert errors == []
