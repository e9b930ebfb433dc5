import json
import os
import re
import shlex
import subprocess
import sys
from pathlib import Path
from urllib.error import HTTPError
from urllib.request import ProxyHandler, build_opener

import psycopg
import pytest
import yaml
from cryptography.fernet import Fernet

from policyadmin.cli.management.commands import serve
from policyadmin.runtime.backups.saving import back_up
from tests.faults import scene
from tests.support import databases, servers, worker_hooks
from tests.support.book import Book
from tests.support.processes import ROOT, Cli, wait_for

COMPOSE = ROOT / "docker-compose.yml"
SERVICES = yaml.safe_load(COMPOSE.read_text())["services"]


def test_the_compose_file_follows_the_compose_schema():
    check = [sys.executable, "-m", "check_jsonschema", "--builtin-schema", "vendor.compose-spec"]
    done = subprocess.run([*check, COMPOSE], capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr


def test_the_containers_between_them_run_each_part_once():
    parser = serve.Command().create_parser("policyadmin", "serve")
    commands = [service["command"] for service in SERVICES.values() if "build" in service]
    parts = [part for command in commands for part in parser.parse_args(command[1:]).only]
    assert sorted(parts) == sorted(serve.PARTS)


def test_neither_a_secret_nor_the_time_zone_has_a_default():
    variables = re.findall(r"\$\{(\w+)(..)", COMPOSE.read_text())
    required = {"POSTGRES_PASSWORD", "POLICYADMIN_FIELD_KEY", "POLICYADMIN_TIME_ZONE"}
    assert {name for name, _ in variables} >= required
    assert {operator for _, operator in variables} == {":?"}


class Stack:
    """The Compose file's services, as processes. Only addresses and one path are changed."""

    def __init__(self, folder):
        self.folder = folder
        self.dotenv = {
            "POSTGRES_PASSWORD": "a1b2",
            "REDIS_PASSWORD": "c3d4",
            "POLICYADMIN_SECRET_KEY": "e5" * 32,
            "POLICYADMIN_FIELD_KEY": Fernet.generate_key().decode(),
            "POLICYADMIN_TIME_ZONE": "America/Chicago",
        }
        self.addresses = {"127.0.0.1:8000": f"127.0.0.1:{servers.free_port()}"}

    def filled(self, text):
        text = re.sub(r"\$\{(\w+):\?.*?}", lambda found: self.dotenv[found[1]], text)
        for name, address in self.addresses.items():
            text = text.replace(name, address)
        return text.replace("$$", "$")

    def command(self, service):
        words = SERVICES[service]["command"]
        return [*map(self.filled, shlex.split(words) if isinstance(words, str) else words)]

    def environment(self, service):
        given = {name: self.filled(text) for name, text in SERVICES[service]["environment"].items()}
        assert given["POLICYADMIN_HEARTBEAT_FILE"].startswith("/tmp/")
        return given | {"POLICYADMIN_HEARTBEAT_FILE": str(self.folder / f"{service}.heartbeat")}

    def is_healthy(self, service):
        form, *words = map(self.filled, SERVICES[service]["healthcheck"]["test"])
        path = {"PATH": os.pathsep.join([str(Path(sys.executable).parent), os.defpath])}
        command = ["sh", "-c", *words] if form == "CMD-SHELL" else words
        environment = os.environ | self.environment(service) | path
        return subprocess.run(command, env=environment, capture_output=True).returncode == 0


@pytest.fixture
def stack(tmp_path):
    stack = Stack(tmp_path)
    password, flags = stack.dotenv["POSTGRES_PASSWORD"], stack.command("postgres")[1:]
    with (
        servers.postgresql(password, flags) as database,
        servers.redis(tmp_path, stack.command("redis")) as broker,
    ):
        stack.addresses |= {"@postgres/": f"@{database}/", "@redis/": f"@{broker}/"}
        yield stack


def test_a_book_moves_to_the_compose_services_is_run_by_two_workers_and_moves_back(
    transactional_db, stack, tmp_path
):
    book = Book()
    scene.write_book(book)
    back_up(tmp_path / "out")
    book.cycle(scene.THROUGH)
    parts = [name for name, service in SERVICES.items() if "build" in service]
    web = stack.addresses["127.0.0.1:8000"]

    with Cli(tmp_path / "home", **stack.environment("web"), **worker_hooks.environment()) as cli:
        not_ours = cli.environment["DATABASE_URL"].removesuffix("policyadmin") + "postgres"
        assert "may not create tables" in cli("verify", status=1, DATABASE_URL=not_ours).stderr
        assert "all is in order" in cli("restore", tmp_path / "out").stderr
        assert not any(map(stack.is_healthy, parts))
        cli.start(*stack.command("web"), "--host", "127.0.0.1", "--port", web.partition(":")[2])
        background = ["worker", *(part for part in parts if part != "web")]
        started = [(p, cli.start(*stack.command(p), **stack.environment(p))) for p in background]
        for worker in (process for part, process in started if part == "worker"):
            worker.wait_for_output(" ready.")
        for part in parts:
            wait_for(lambda part=part: stack.is_healthy(part))

        gate = scene.Gate(cli.environment["DATABASE_URL"])
        cycle = cli.start("cycle", "--through", scene.THROUGH)
        # One worker is at the gate, so only the other can have done all the rest.
        rest = (len(scene.NUMBERS) - worker_hooks.CHUNK_POLICIES,)
        wait_for(lambda: gate.session.execute("SELECT policies FROM cycle_run").fetchone() == rest)
        assert not cycle.descendants()
        gate.open()
        assert cycle.wait() == 0, cycle.output
        with pytest.raises(HTTPError) as answer:
            build_opener(ProxyHandler({})).open(f"http://{web}/health")
        assert (answer.value.code, json.load(answer.value)["status"]) == (503, "late")
        cli("backup", tmp_path / "back")

    with databases.temporary() as url, Cli(tmp_path / "home", DATABASE_URL=url) as cli:
        assert "all is in order" in cli("restore", tmp_path / "back").stderr
        with psycopg.connect(url) as session:
            # The ledger and the caches: the notices that were owed have been made meanwhile.
            assert scene.rows(session)[:3] == scene.rows()[:3]
