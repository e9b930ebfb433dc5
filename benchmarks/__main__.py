"""Run one benchmark, in a new home that is removed afterward."""

import argparse
import importlib
import os
import tempfile

from policyadmin.runtime.home import Home

BENCHMARKS = {
    "cycle": "the cycle against a plain Django loop, eventsourcing, and the floor",
    "families": "each family's speed, and a policy's fortieth year against its first",
    "scale": "a book of 100,000 grown to 1,000,000",
    "redo": "a payment backdated by forty years",
    "loading": "files of policies and payments",
    "upkeep": "verify, backup and restore",
    "notices": "annual statements",
    "office": "search and the policy page",
}


def main():
    listing = "\n".join(f"  {name:<10}{about}" for name, about in BENCHMARKS.items())
    parser = argparse.ArgumentParser(
        prog="python -m benchmarks",
        description=f"{__doc__}\n\n{listing}",
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("name", nargs="?", default="cycle", choices=BENCHMARKS)
    parser.add_argument("--size", type=int, help="how many policies, if not the usual number")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory(prefix="policyadmin-bench-") as home:
        # A benchmark fills its database with invented policies, so it never uses a real one.
        os.environ.pop("DATABASE_URL", None)
        os.environ.pop("REDIS_URL", None)
        os.environ["POLICYADMIN_HOME"] = home
        os.environ["DJANGO_SETTINGS_MODULE"] = "policyadmin.runtime.settings"
        Home.current().make_keys()
        _run(options.name, [options.size] if options.size else [])


def _run(name, arguments):
    import django

    django.setup()

    from benchmarks.measuring import machine
    from policyadmin.runtime.services import Needs, running

    with running(Needs.BROKER):
        print(machine(), flush=True)
        importlib.import_module(f"benchmarks.{name}").main(*arguments)


if __name__ == "__main__":
    main()
