"""The folder that holds an installation's keys and its embedded servers."""

import base64
import os
import secrets
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import Self

import platformdirs

from policyadmin.refusal import Refusal

KEYS = ("SECRET_KEY", "FIELD_KEY")


@dataclass(frozen=True)
class Home:
    path: Path

    @classmethod
    def current(cls) -> Self:
        if named := os.environ.get("POLICYADMIN_HOME"):
            return cls(Path(os.path.realpath(_expanded(named))))
        if os.geteuid() == 0:
            return cls(Path("/var/lib/policyadmin"))
        return cls(platformdirs.user_data_path("policyadmin"))

    @property
    def demo(self) -> "Home":
        """Where the demo keeps its book, apart from real data."""
        return Home(self.path / "demo")

    def folder(self, name: str) -> Path:
        """A private subfolder, made on first use."""
        folder = self.path / name
        try:
            self.path.mkdir(mode=0o700, parents=True, exist_ok=True)
            folder.mkdir(mode=0o700, exist_ok=True)
        except OSError as error:
            raise self.unusable(error) from error
        return folder

    def key(self, name: str) -> str:
        """A key from the environment or else the home; empty until `make_keys` has run."""
        if given := os.environ.get(f"POLICYADMIN_{name}"):
            return given
        try:
            return (self.path / "keys" / name.lower()).read_text().strip()
        except OSError:
            return ""

    def make_keys(self) -> None:
        for name in KEYS:
            if not self.key(name):
                self._make_key(self.folder("keys") / name.lower())

    def unusable(self, error: OSError) -> Refusal:
        return Refusal(
            f"The folder {self.path} cannot be used ({error.strerror or error}). "
            "Set POLICYADMIN_HOME to a folder that you can write to."
        )

    def _make_key(self, path: Path) -> None:
        # Fernet wants exactly 32 bytes, and Django at least 50 characters.
        size = 32 if path.name == "field_key" else 48
        try:
            with tempfile.NamedTemporaryFile(dir=path.parent, buffering=0) as draft:
                draft.write(base64.urlsafe_b64encode(secrets.token_bytes(size)) + b"\n")
                os.fsync(draft.fileno())
                # A link never overwrites, so commands that race all end up with one whole key.
                path.hardlink_to(draft.name)
        except FileExistsError:
            self._check_key(path)
        except OSError as error:
            raise self.unusable(error) from error

    def _check_key(self, path: Path) -> None:
        if not self.key(path.name.upper()):
            raise Refusal(f"The key file {path} is empty or unreadable. Put back your copy of it.")


def _expanded(named: str) -> Path:
    try:
        return Path(named).expanduser()
    except RuntimeError:
        raise Refusal(f"POLICYADMIN_HOME is {named!r}, but there is no such user.") from None


def enter_demo_home() -> None:
    """Point this process and its children at the demo's own servers. Call before Django starts."""
    real = Home.current()
    os.environ["POLICYADMIN_HOME"] = str(real.folder(real.demo.path.name))
    for name in ("DATABASE_URL", "REDIS_URL", "POLICYADMIN_SMTP_URL", "POLICYADMIN_HTTPS"):
        os.environ.pop(name, None)
