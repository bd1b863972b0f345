"""A digest of the parts of this package that some code can reach, so that other edits cost nothing."""

import hashlib
import re
from functools import cache
from pathlib import Path

PACKAGE = Path(__file__).parents[1]

_IMPORT = re.compile(rb"^[ \t]*(?:from|import) +(?:sigmacheck\.(\w+)|sigmacheck +import +(\([^)]*|.*))", re.M)
# A ledger imports this to show itself, and no verdict passes through it.
_ONLY_SHOWS = "report"


@cache
def digest(*parts: str) -> str:
    """Of these subpackages or modules of sigmacheck, and of all that they import, directly or not."""
    reached: dict[str, str] = {}
    pending = list(parts)
    while pending:
        if (part := pending.pop()) not in reached:
            reached[part], imported = _read(part)
            pending += imported - {_ONLY_SHOWS}
    return hashlib.sha256(repr(sorted(reached.items())).encode()).hexdigest()


@cache
def _read(part: str) -> tuple[str, frozenset[str]]:
    contents, imported = hashlib.sha256(), set()
    for path in sorted([*PACKAGE.glob(f"{part}.py"), *(PACKAGE / part).rglob("*.py")]):
        source = path.read_bytes()
        contents.update(f"{path.relative_to(PACKAGE).as_posix()} {len(source)} ".encode() + source)
        for dotted, listed in _IMPORT.findall(source):
            imported.update(re.findall(r"\w+", (dotted or listed).decode()))
    return contents.hexdigest(), frozenset(imported)
