"""Remember typeset formulas and drawn plots between runs."""

import json
from collections.abc import Callable
from pathlib import Path

from sigmacheck.check.cache import Shelf
from sigmacheck.check.fingerprint import Fingerprints

_MOST_KEPT = 5000


class Memory:
    """Lists of strings, each under the fingerprint of what it was made from. Without a `root` it keeps none.

    Each `subject`, such as the title of a paper, has a file of its own. `fresh` makes everything again.
    """

    def __init__(self, root: Path | None = None, subject: str = "", fresh: bool = False) -> None:
        self._shelf = root and Shelf(root, "report", ["report"], ["latex2mathml", "matplotlib"])
        self._fingerprints = Fingerprints()
        self._file = self._fingerprints.of(subject) or ""
        stored = self._shelf.read(self._file) if self._shelf and not fresh else None
        self._known: dict[str, list[str]] = json.loads(stored) if stored else {}
        self._used: dict[str, list[str]] = {}

    def recall(self, inputs: object, make: Callable[[], list[str]]) -> list[str]:
        if not (self._shelf and (key := self._fingerprints.of(inputs))):
            return make()
        if key not in self._used:
            self._used[key] = self._known[key] if key in self._known else make()
        return self._used[key]

    def save(self) -> None:
        """What this run did not use stays too, up to a limit, since the run may be of a few displays."""
        if self._shelf and not self._used.keys() <= self._known.keys():
            idle = [(key, made) for key, made in self._known.items() if key not in self._used]
            self._shelf.write(self._file, json.dumps(dict(idle[-_MOST_KEPT:]) | self._used).encode())
