import threading

import pytest

from tests.intake.bureau import Bureau


@pytest.fixture
def bureau(monkeypatch):
    monkeypatch.setenv("no_proxy", "*")
    with Bureau() as server:
        threading.Thread(target=server.serve_forever, args=[0.01]).start()
        yield server
        server.closing.set()
        server.shutdown()
