"""How long a clerk waits for a page from the real web server, over loopback."""

import random
import socket
import subprocess
import sys
import time
from contextlib import contextmanager
from datetime import date
from http.client import HTTPConnection
from statistics import median, quantiles

from django.conf import settings
from django.test import Client
from msgspec.structs import replace

from benchmarks import books
from benchmarks.measuring import settle, show, stopwatch, workers
from policyadmin.access import accounts
from policyadmin.contracts.terms import Mode
from policyadmin.office.links import policy_url, url

REQUESTS = 100
OLD_POLICIES = 100


def main(size=200_000):
    rng = random.Random(1)
    young = range(OLD_POLICIES, size)
    _build(young)
    sample = list(books.policies(rng.sample(young, REQUESTS), date(2020, 1, 1)))
    names = [terms.people.insured.name for _, terms in sample]

    def search(**query):
        return url("policies_policy_changelist", **query)

    pages = {
        "Search by number": [search(q=number) for number, _ in sample],
        "Search by whole name": [search(q=name) for name in names],
        "Search by part of a surname": [search(q=name.split()[1][1:6]) for name in names],
        "Search by payment reference": [search(q=f"{number}-0") for number, _ in sample],
        "Search that finds nothing": [search(q=f"nobody{n}") for n in range(REQUESTS)],
        "Filters": [
            search(product=rng.choice(books.MIXED), status="in_force", month=rng.randint(1, 12))
            for _ in range(REQUESTS)
        ],
        "Policy page, first year": [policy_url(number) for number, _ in sample],
        "Policy page, forty years monthly": [policy_url(f"P{n:07}") for n in range(OLD_POLICIES)],
        "Home": [url("index")] * REQUESTS,
    }
    with _web_server() as port:
        cookie = _signed_in()
        for label, paths in pages.items():
            for path in paths[:10]:
                _fetch(port, path, cookie)
            times = [1000 * _fetch(port, path, cookie) for path in paths]
            slow = quantiles(times, n=20)[-1]
            show(label, f"median {median(times):.0f} ms, 95th percentile {slow:.0f} ms")


def _build(young):
    books.load_market()
    old = books.policies(range(OLD_POLICIES), date(1981, 1, 1), ages=(25, 25))
    monthly = {"premium_mode": Mode.MONTHLY, "paid_to_date": date(2030, 1, 1)}
    books.record(s._replace(fact=replace(s.fact, **monthly)) for s in old)
    books.record(books.with_first_payments(books.policies(young, date(2020, 1, 1))))
    with workers(2) as cycle:
        cycle(date(2020, 12, 31))
    settle()


@contextmanager
def _web_server():
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    program = "from policyadmin.cli.main import main; main()"
    command = [sys.executable, "-c", program, "serve", "--only", "web", "--port", str(port)]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as server:
        try:
            while server.poll() is None and not _listening(port):
                time.sleep(0.1)
            yield port
        finally:
            server.terminate()


def _listening(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


def _signed_in():
    client = Client()
    clerk = accounts.add("clerk", accounts.Role.CLERK, accounts.generate_password(), "benchmark")
    client.force_login(clerk, settings.AUTHENTICATION_BACKENDS[-1])
    return f"{settings.SESSION_COOKIE_NAME}={client.session.session_key}"


def _fetch(port, path, cookie):
    """Seconds to the last byte. A search with one match leads to its policy, which is counted."""
    with stopwatch() as watch:
        while path:
            connection = HTTPConnection("127.0.0.1", port, timeout=60)
            connection.request("GET", path, headers={"Cookie": cookie})
            response = connection.getresponse()
            response.read()
            connection.close()
            path = response.getheader("Location")
            assert response.status in (200, 302) and "login" not in (path or "")
    return watch.seconds
