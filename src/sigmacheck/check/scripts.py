"""Run derivation scripts and collect their claims."""

import codecs
import traceback
from collections.abc import Mapping
from importlib.util import decode_source
from pathlib import Path
from types import ModuleType

from sigmacheck._paper_folder import paper_folder
from sigmacheck.check import statements
from sigmacheck.check.claims import Claim
from sigmacheck.check.derivation import Derivation
from sigmacheck.check.imports import Imports
from sigmacheck.check.size import room
from sigmacheck.check.workers import one_line

LARGEST_SCRIPT = 10_000_000

_being_read: set[Path] = set()


def claims_among(variables: Mapping[str, object]) -> list[Claim]:
    derivations = {id(value): value for value in variables.values() if isinstance(value, Derivation)}
    return [claim for derivation in derivations.values() for claim in derivation.claims]


class Scripts:
    """Runs each script once, as `python script.py` would, except that its name is not __main__."""

    def __init__(self) -> None:
        self._read: dict[Path, tuple[ModuleType, Imports]] = {}
        # The scripts of a folder share its modules, and so the classes that these define.
        self._neighbours: dict[Path, dict[str, ModuleType]] = {}
        # The folders of one paper share the modules at its top, such as its notation.
        self._papers: dict[Path | None, dict[str, ModuleType]] = {}
        self._stated_with: dict[int, Imports] = {}

    def claims(self, path: Path) -> list[Claim]:
        """The claims of every `Derivation` at the top level of the script; none if it has none."""
        source = _source(path)
        path = path.resolve()
        if path in _being_read:
            raise ValueError(f'{path.name} verifies itself: put that call under if __name__ == "__main__"')
        _being_read.add(path)
        try:
            if path not in self._read:
                self._read[path] = self._run(path, source)
        except statements.ScriptError:
            raise
        except SyntaxError as error:
            place = _place(error.filename or path, error.lineno)
            raise ValueError(f"{place}: SyntaxError: {error.msg}") from error
        except (Exception, SystemExit) as error:
            frames = traceback.extract_tb(error.__traceback__)
            lines = [frame.lineno for frame in frames if frame.filename == str(path)]
            raise ValueError(f"{_place(path, lines[-1] if lines else None)}: {one_line(error)}") from error
        finally:
            _being_read.remove(path)
        module, imports = self._read[path]
        claims = claims_among(vars(module))
        self._stated_with = dict.fromkeys(map(id, claims), imports) | self._stated_with
        return claims

    def imports(self, claim: Claim) -> Imports | None:
        """Those of the script that stated `claim`, if it was read here."""
        return self._stated_with.get(id(claim))

    def _run(self, path: Path, source: str) -> tuple[ModuleType, Imports]:
        paper = paper_folder(path)
        known = self._neighbours.get(path.parent, {}) | self._papers.get(paper, {})
        imports = Imports(path.parent, known, paper)
        module = imports.modules.get(path.stem)
        if module is None or getattr(module, "__file__", None) != str(path):
            is_taken = module is not None  # by a module of the paper, which its name would hide
            module = ModuleType(path.stem)
            imports.modules |= {} if is_taken else {path.stem: module}
            module.__file__ = str(path)
            with imports.entered(), room():
                statements.run(source, str(path), vars(module))
            if imports.suit_any_neighbour():
                self._neighbours[path.parent] = imports.modules
                self._papers[paper] = imports.of_the_paper()
        return module, imports


def _source(path: Path) -> str:
    if not path.is_file():
        raise ValueError(f"{path}: no such script")
    if path.stat().st_size > LARGEST_SCRIPT:
        raise ValueError(f"{path}: a script may have at most {LARGEST_SCRIPT // 10**6} MB")
    data = path.read_bytes()
    try:
        # Python itself cannot read the UTF-16 that PowerShell's > writes.
        is_wide = data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
        text = data.decode("utf-16") if is_wide else decode_source(data)
    except (UnicodeDecodeError, SyntaxError) as error:
        line = data.count(b"\n", 0, error.start) + 1 if isinstance(error, UnicodeDecodeError) else None
        raise ValueError(f"{_place(path, line)}: this is not UTF-8; save the script as UTF-8") from error
    if "\0" in text:
        raise ValueError(f"{path.name}: this is not a text file in UTF-8; save the script as UTF-8")
    return text


def _place(path: Path | str, line: int | None) -> str:
    return Path(path).name + (f", line {line}" if line else "")
