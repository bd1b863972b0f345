"""Turn the ids, ranges and paths on a command line into claims."""

import argparse
import sys
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING

from sigmacheck._paper_folder import MANIFEST, paper_folder
from sigmacheck._shipped import shipped_folder

if TYPE_CHECKING:
    from sigmacheck.check.claims import Claim
    from sigmacheck.check.ledger import Ledger
    from sigmacheck.paper.outline import Paper


def add_run_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--seed", type=int, default=0, metavar="N", help="picks the test points and samples")
    parser.add_argument("--jobs", type=int, metavar="N", help="worker processes (default: one a core)")
    parser.add_argument(
        "--timeout", type=float, default=60, metavar="S", help="CPU seconds for each claim (default: 60)"
    )
    parser.add_argument(
        "--memory", type=float, default=2, metavar="GB", help="memory for each claim (default: 2)"
    )
    parser.add_argument("--fresh", action="store_true", help="also check claims that have not changed")


def _is_path(word: str) -> bool:
    # A folder of figures named like a display must not hide that display.
    looks_like_one = word.endswith(".py") or "/" in word or Path(word).is_file()
    return looks_like_one or any(Path(word).glob("*.py")) or (Path(word) / MANIFEST).is_file()


class Selection:
    """Ids name claims of the scripts on the command line, or of the shipped paper if there are none.

    `paper` is the one that all the scripts belong to, if there is such a one.
    """

    def __init__(self, words: Sequence[str]) -> None:
        from sigmacheck.check.catalogue import Catalogue
        from sigmacheck.check.scripts import Scripts
        from sigmacheck.paper import manifest

        self._scripts = Scripts()
        shipped = shipped_folder("derivations")
        paths = [Path(word) for word in words if _is_path(word)]
        if any(path.name == str(path) and not path.suffix.endswith("py") for path in paths):
            paths = [path for path in paths if manifest.read(shipped).kind(str(path)) == "further"]
        names = [word for word in words if Path(word) not in paths]
        paths = [path.parent if path.name == MANIFEST and path.is_file() else path for path in paths]
        homes = {paper_folder(path) for path in paths or [shipped]}
        self.paper = manifest.read(home) if len(homes) == 1 and (home := homes.pop()) else None
        self._loaded = self.paper.have_run if self.paper else {}
        self.catalogue = Catalogue(self._fetched)
        if self.paper and all(path.resolve() == self.paper.folder for path in paths):
            self.ids = self._of_the_paper(self.paper, names)
        else:
            self.ids = self._chosen(names, [id for path in paths for id in self._ids_in(path)])

    @property
    def title(self) -> str:
        if self.paper:
            return self.paper.title
        return "; ".join(dict.fromkeys(claim.title for id in self.ids for claim in self.catalogue.claims(id)))

    def verify(self, options: argparse.Namespace) -> "Ledger":
        from sigmacheck.check import advice, cache
        from sigmacheck.check.verification import Settings, verify
        from sigmacheck.report.progress import progress_display
        from sigmacheck.report.terminal import plain

        settings = Settings(
            options.seed, options.jobs, options.timeout, cache.default_folder(), options.fresh, options.memory
        )
        if self.paper is None or self.paper.advice:
            for line in (line for id in self.ids for line in advice.advice(self.catalogue.claims(id))):
                print(plain(line), file=sys.stderr)
        with progress_display() as progress:
            ledger = verify(self.catalogue, self.ids, settings, progress, self._scripts.imports)
        if ledger.remembered:
            print(
                f"claims unchanged since an earlier run: {ledger.remembered} (see --fresh)", file=sys.stderr
            )
        return ledger

    def _of_the_paper(self, paper: "Paper", names: Sequence[str]) -> list[str]:
        """A few ids need only their own scripts."""
        from sigmacheck.paper import manifest

        if names:
            with suppress(_Unknown):
                indexed = [id for id in paper.index if id is not None]
                return self._chosen(names, _displays_first(paper, [*indexed, *self._load(paper.index[None])]))
        stated = _displays_first(paper, self._load(paper.scripts))
        if not stated:
            raise ValueError(f"{paper.folder}: no Derivation with a claim at the top level")
        parts = {id: [claim.part for claim in self.catalogue.claims(id)] for id in stated}
        manifest.require_known(paper, parts)
        return self._chosen(names, stated)

    def _chosen(self, names: Sequence[str], available: list[str]) -> list[str]:
        chosen = [id for name in names for id in _resolve(name, available, self.paper)] or available
        return list(dict.fromkeys(id for id in chosen if self.catalogue.claims(id)))

    def _fetched(self, id: str) -> list["Claim"]:
        """Loading a script of the paper adds its claims to the catalogue, so none are left to return."""
        if self.paper and not set(self.paper.scripts) <= self._loaded.keys():
            self._load(self.paper.index.get(id) or self.paper.index[None])
        return []

    def _ids_in(self, path: Path) -> list[str]:
        from sigmacheck.paper import manifest

        if path.is_dir() and (home := paper_folder(path)):
            ids = self._load([file for file in manifest.read(home).scripts if path.resolve() in file.parents])
        else:
            ids = self._load(sorted(path.glob("*.py")) if path.is_dir() else [path])
        if not ids:
            raise ValueError(f"{path}: no Derivation with a claim at the top level")
        return ids

    def _load(self, files: Sequence[Path]) -> list[str]:
        for file in files:
            if file.resolve() not in self._loaded:
                self._loaded[file.resolve()] = self.catalogue.add(self._scripts.claims(file), file)
        return [id for file in files for id in self._loaded[file.resolve()]]


class _Unknown(ValueError):
    """A name that leads to no claim."""


def _displays_first(paper: "Paper", ids: Sequence[str]) -> list[str]:
    return sorted(paper.in_order(dict.fromkeys(ids)), key=lambda id: paper.kind(id) != "display")


def _resolve(name: str, available: list[str], paper: "Paper | None") -> list[str]:
    order = list(paper.displays) if paper else available
    name = paper.also.get(name, name) if paper else name
    if name in available:
        return [name]
    if paper and name in order:
        raise _Unknown(f"display {name} is in the {paper.noun}, but none of these scripts covers it")
    for cut in (position for position, letter in enumerate(name) if letter in "-–"):
        first, last = name[:cut], name[cut + 1 :]
        for sequence in (order, available):
            if first in sequence and last in sequence:
                span = sequence[sequence.index(first) : sequence.index(last) + 1]
                if not span:
                    raise ValueError(f"the range {name} runs backwards")
                if not set(span) & set(available):
                    raise _Unknown(f"no display in {name} is covered yet")
                return [id for id in span if id in available]
    from difflib import get_close_matches

    hint = "".join(f"; did you mean {id}?" for id in get_close_matches(name, available, 1, 0.7))
    raise _Unknown(f"unknown id, range or script: {name}{hint}")
