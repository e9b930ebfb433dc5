import json
import re
import signal
from urllib.request import urlopen

from policyadmin.demo.generator import SHOWPIECE

READY = "Other commands reach this book"


def test_the_demo_recovers_from_a_crash_serves_and_resets(embedded_cli):
    def opened(*options):
        demo = embedded_cli.start("demo", "--port", 0, *options)
        demo.wait_for_output(READY)
        return demo, re.search(r"Password: +(\S+)", demo.output)[1]

    def stop(demo):
        demo.send_signal(signal.SIGINT)
        assert demo.wait() == 0, demo.output

    def in_demo(*arguments):
        return embedded_cli(*arguments, POLICYADMIN_HOME=str(embedded_cli.home.demo.path)).stdout

    crashed = embedded_cli.start("demo", "--port", 0, "--policies", 20)
    crashed.wait_for_output("Running them through the cycle")
    crashed.kill()
    crashed.wait()

    demo, first_password = opened()
    with urlopen(re.search(r"http://127\.0\.0\.1:\d+/", demo.output)[0]) as page:
        assert b'type="password"' in page.read()
    assert "Writing" not in demo.output
    assert "simulated" in demo.output
    assert f"policy {SHOWPIECE}" in demo.output
    assert "Making their notices" in demo.output
    assert "already running" in embedded_cli("demo", "--port", 0, status=1).stderr
    stop(demo)

    demo, second_password = opened("--reset", "--policies", 5)
    assert second_password != first_password
    assert json.loads(in_demo("report", "valuation", "--json"))[-1]["policies"] == 5
    stop(demo)
