"""What scripts rely on, as lines of text: commands, arguments, exit statuses and settings."""

import argparse
import os
import pkgutil
import runpy
from unittest import mock

from django.core.management import load_command_class

from policyadmin.cli.exits import Exit
from policyadmin.cli.management import commands
from policyadmin.reports.registry import REPORTS
from policyadmin.runtime import settings

NEEDS = " needs only: "


def offered():
    lines = {f"exit status {status.value} is {status.name}" for status in Exit}
    lines |= {f"setting {name}" for name in setting_names()}
    lines |= {f"report #1 may be {name}" for name in REPORTS}
    for module in pkgutil.iter_modules(commands.__path__):
        command = load_command_class("policyadmin.cli", module.name)
        lines |= set(describe(module.name, command.create_parser("policyadmin", module.name)))
    return lines


def setting_names():
    """The variables that the settings read."""
    with mock.patch.object(os.environ, "get", wraps=os.environ.get) as get:
        for module in pkgutil.iter_modules(settings.__path__):
            runpy.run_path(module.module_finder.find_spec(module.name).origin)
    names = {call.args[0] for call in get.call_args_list}
    return {n for n in names if n.startswith("POLICYADMIN_") or n in ("DATABASE_URL", "REDIS_URL")}


def describe(command, parser):
    """A positional argument goes by its place, since no script knows its name."""
    positions = [action for action in parser._actions if not action.option_strings]
    names = {action: action.option_strings for action in parser._actions if action.dest != "help"}
    names |= {action: [f"#{place}"] for place, action in enumerate(positions, 1)}
    groups = [group._group_actions for group in parser._mutually_exclusive_groups if group.required]
    needs = [*([action] for action in names if action.required), *groups]
    choices = ("|".join(name for action in need for name in names[action]) for need in needs)
    yield f"{command}{NEEDS}{' '.join(sorted(choices)) or 'itself'}"
    for action, spellings in names.items():
        yield from (f"{command} {name} {use}" for name in spellings for use in _uses(action))
        if isinstance(action, argparse._SubParsersAction):
            for word, subparser in action.choices.items():
                yield from describe(f"{command} {word}", subparser)


def _uses(action):
    if action.option_strings and action.nargs in (0, "?", "*"):
        yield "stands alone"
    if action.nargs != 0:
        yield f"takes {action.nargs} values" if action.nargs in range(2, 9) else "takes a value"
    if action.nargs in ("*", "+"):
        yield "takes several values"
    if isinstance(action, argparse._AppendAction):
        yield "may be repeated"
    yield from (f"may be {choice}" for choice in action.choices or ())


def is_relaxed(promise, lines):
    """Whether all that a command now needs is given by whoever gave what it needed before."""
    command, is_about_needs, before = promise.partition(NEEDS)
    now = [line.partition(NEEDS)[2] for line in lines if line.startswith(command + NEEDS)]
    if not (is_about_needs and now):
        return False
    return all(any(old <= new for old in _needs(before)) for new in _needs(now[0]))


def _needs(text):
    return [set(need.split("|")) for need in text.split() if need != "itself"]
