"""Named locks that last until the transaction ends."""

from zlib import crc32

from django.db import connection


def lock(name: str, *, shared: bool = False) -> None:
    assert connection.in_atomic_block, "the lock would be gone at once"
    function = "pg_advisory_xact_lock_shared" if shared else "pg_advisory_xact_lock"
    with connection.cursor() as cursor:
        cursor.execute(f"SELECT {function}(%s)", [crc32(name.encode())])


def try_lock(name: str) -> bool:
    """False at once if someone else has it."""
    assert connection.in_atomic_block, "the lock would be gone at once"
    with connection.cursor() as cursor:
        cursor.execute("SELECT pg_try_advisory_xact_lock(%s)", [crc32(name.encode())])
        return cursor.fetchone()[0]
