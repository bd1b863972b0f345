"""Remember findings between runs, each under the fingerprint of everything that it rests on.

An `undecided` is never remembered, since a higher limit on time or memory might settle it.
"""

import hashlib
import os
import pickle
import shutil
import sys
from collections.abc import Sequence
from contextlib import suppress
from importlib import metadata
from pathlib import Path

from sigmacheck._atomic import replace_bytes
from sigmacheck.check import sources, transport
from sigmacheck.check.verdicts import Finding, Verdict

_DEPENDENCIES = ("sympy", "mpmath", "python-flint", "numpy", "scipy", "numba")
_INSTALLATIONS_KEPT = 8


def default_folder() -> Path | None:
    try:
        return Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "sigmacheck"
    except RuntimeError:  # no home
        return None


class Shelf:
    """Bytes by key, for as long as `parts` of this package and the `libraries` stay as they are.

    A folder that cannot be read or written only means that the work is done again.
    """

    def __init__(self, root: Path, name: str, parts: Sequence[str], libraries: Sequence[str] = ()) -> None:
        versions = [sys.version, *map(metadata.version, (*_DEPENDENCIES, *libraries)), sources.digest(*parts)]
        self._name = name
        self._folder = root / f"{name}-{hashlib.sha256(repr(versions).encode()).hexdigest()[:24]}"

    def read(self, key: str) -> bytes | None:
        try:
            stored = (self._folder / key).read_bytes()
        except OSError:
            return None
        return stored[32:] if stored[:32] == hashlib.sha256(key.encode() + stored[32:]).digest() else None

    def write(self, key: str, payload: bytes) -> None:
        with suppress(OSError):
            if not self._folder.is_dir():
                self._start_folder()
            replace_bytes(self._folder / key, hashlib.sha256(key.encode() + payload).digest() + payload)

    def _start_folder(self) -> None:
        self._folder.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
        self._folder.mkdir(mode=0o700, exist_ok=True)
        by_age = sorted(self._folder.parent.glob(f"{self._name}-*"), key=lambda path: -path.stat().st_mtime)
        for stale in by_age[_INSTALLATIONS_KEPT:]:
            shutil.rmtree(stale, ignore_errors=True)


class Cache:
    """Findings by fingerprint."""

    def __init__(self, root: Path) -> None:
        self._shelf = Shelf(root, "findings", ("check", "steps"))

    def get(self, key: str) -> Finding | None:
        with suppress(Exception):
            if stored := self._shelf.read(key):
                return transport.loads(stored)
        return None

    def put(self, key: str, finding: Finding) -> None:
        if finding.verdict is not Verdict.UNDECIDED:
            with suppress(pickle.PicklingError):
                self._shelf.write(key, transport.dumps(finding))
