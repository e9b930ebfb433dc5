"""Lists of what has been released, one promise a line. A list may grow, and never shrink."""

import os


def keep_promises(path, offered, excused=lambda line: False):
    """Fail if a line of the file is no longer `offered`, or an offered one is not yet in it."""
    promised = set(path.read_text().splitlines())
    broken = sorted(line for line in promised - offered if not excused(line))
    assert broken == [], "These have been released, and people rely on them. Put them back."
    if os.environ.get("REFRESH_SNAPSHOTS"):
        path.write_text("".join(f"{line}\n" for line in sorted(promised | offered)))
    else:
        assert sorted(offered - promised) == [], (
            "If these are to be kept for ever, run this test with REFRESH_SNAPSHOTS=1 and commit "
            f"{path.name}."
        )
