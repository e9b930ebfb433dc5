import json
import re
import signal
import socket
from urllib.request import ProxyHandler, build_opener

import psutil
import pytest

from policyadmin.refusal import Refusal
from policyadmin.runtime.embedded.postgres import Postgres
from policyadmin.runtime.processes import serving
from tests.support.processes import is_running, wait_for

fetch = build_opener(ProxyHandler({})).open


def address_of(server):
    server.wait_for_output("Ctrl-C")
    return re.search(r"http://127\.0\.0\.1:\d+/", server.output)[0]


def part(server, word):
    children = psutil.Process(server.pid).children()
    return next((c for c in children if is_running(c) and word in c.cmdline()), None)


def test_serve_runs_every_part_restarts_them_and_ends_on_stop(embedded_cli):
    server = embedded_cli.start("serve", "--port", 0)
    address = address_of(server)
    assert "policyadmin user add NAME" in server.output

    sign_in = fetch(address)
    assert "login" in sign_in.url
    stylesheet = re.search(r'href="/(static/[^"]+\.css)"', sign_in.read().decode())[1]
    assert fetch(address + stylesheet).status == 200

    wait_for(lambda: server.output.count(" ready.") == 3 and "beat: Starting" in server.output)
    web = part(server, "web")
    doomed = [web, *web.children(), part(server, "cycle")]
    web.kill()
    doomed[-1].kill()
    wait_for(lambda: not any(map(is_running, doomed)))
    assert json.load(fetch(address + "health/live")) == {"status": "ok"}
    wait_for(lambda: server.output.count(" ready.") == 4)

    family = server.descendants()
    embedded_cli("stop")
    assert server.wait() == 0
    wait_for(lambda: not any(map(is_running, family)))
    assert not Postgres(embedded_cli.home).is_alive()
    logs = server.output.partition("stops it)\n")[2].splitlines()
    assert all(json.loads(line)["level"] in ("info", "warning") for line in logs)


def test_one_part_runs_alone_and_ends_cleanly_on_sigterm(cli):
    cli("user", "add", "ann", "--role", "viewer")
    server = cli.start("serve", "--only", "web", "--port", 0)
    assert fetch(address_of(server) + "health/live").status == 200
    assert "user add" not in server.output
    assert len(psutil.Process(server.pid).children()) == 1
    server.send_signal(signal.SIGTERM)
    assert server.wait() == 0


def test_a_malformed_host_is_refused():
    with pytest.raises(Refusal, match="not a host name"):
        serving.listen("é..", 0)


def test_a_busy_port_is_refused(cli):
    with socket.create_server(("127.0.0.1", 0)) as squatter:
        port = squatter.getsockname()[1]
        assert f"Port {port} is already in use" in cli("serve", "--port", port, status=1).stderr
