import re
import subprocess
import sys

import yaml

from policyadmin.runtime.management.commands import serve
from tests.support.processes import ROOT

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


def test_no_secret_has_a_default():
    variables = re.findall(r"\$\{(\w+)(..)", COMPOSE.read_text())
    assert {name for name, _ in variables} >= {"POSTGRES_PASSWORD", "POLICYADMIN_FIELD_KEY"}
    assert {operator for _, operator in variables} == {":?"}
