"""Run a script so that a line which cannot be built costs that line, and not the script.

Each statement of the script, and each call that states a claim, runs under a guard. A claim that raises is
recorded as `Unbuilt`. The names that a broken statement would have set or changed are removed, so that no
later claim can use a stale value.
"""

import ast
import builtins
import inspect
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from types import FrameType, ModuleType, NoneType
from typing import Any, NoReturn

from sympy import Basic, MutableDenseMatrix, MutableSparseMatrix

from sigmacheck.check import slips, syntax
from sigmacheck.check.claims import Claim, Reference
from sigmacheck.check.derivation import Derivation

_MUTABLE = (list, dict, set, MutableDenseMatrix, MutableSparseMatrix)
_NEVER_ALTERED = (NoneType, ModuleType, Basic, Derivation)
_MOST_BROKEN_LINES = 1000


@dataclass(frozen=True, kw_only=True)
class Unbuilt(Claim):
    """A claim that could not be stated. One whose id is not known has its place as its id."""

    reason: str


class ScriptError(ValueError):
    """Nothing of the script can be checked. Its text has the place and the cause."""


class _Slip(Exception):
    """Its text is the whole explanation."""


@dataclass
class _Break:
    line: int
    cause: str
    is_reported: bool = False


def run(source: str, path: str, names: dict[str, Any]) -> None:
    """As `exec(compile(source, path, "exec"), names)`, but for the guards."""
    try:
        script = syntax.Script(source, path)
        code = script.compiled()
    except SyntaxError as error:
        raise ScriptError(f"{_place(path, error.lineno)}: {slips.unreadable(error)}") from error
    except RecursionError:  # Python compiles deeper expressions from text than from a tree
        exec(compile(source, path, "exec"), names)
        return
    guard = names[syntax.GUARD] = _Guard(script, path, names)
    names["__builtins__"] = dict(vars(builtins))
    try:
        exec(code, names)
        guard.finish()
    finally:
        names[syntax.GUARD] = _Absent()


def _place(path: str, line: int | None) -> str:
    return Path(path).name + (f", line {line}" if line else "")


class _Absent:
    """For a function of the script that is called after the script has ended."""

    def claim(self, _number: int, call: Callable[[], object]) -> object:
        return call()

    def unreadable(self, cause: str) -> NoReturn:
        raise _Slip(cause)


class _Guard(_Absent):
    def __init__(self, script: syntax.Script, path: str, names: dict[str, Any]) -> None:
        self._script, self._path, self._names = script, path, names
        self._breaks: list[_Break] = []
        self._lost: dict[str, _Break] = {}
        self._reached: list[ast.Call] = []

    def __reduce__(self) -> tuple[type, tuple[()]]:
        return _Absent, ()

    def claim(self, number: int, call: Callable[[], object]) -> object:
        """Make a call that looks as if it states a claim."""
        node = self._script.calls[number]
        self._reached.append(node)
        try:
            if number in self._script.suspects:
                known = {**self._names, **inspect.getclosurevars(call).nonlocals}
                if (page := _page(node, known)) and (slip := slips.silent(node, known)):
                    self._record(page, node, known, _Break(node.lineno, slip))
                    return None
            return call()
        except Exception as error:
            frames = self._frames(error)
            if not frames or self._is_expected(frames[0][0].f_back):
                raise
            known = self._known(frames[0][0])
            if (page := _page(node, known)) is None:
                raise
            self._forget(self._script.changes(node), found := self._break(error, frames), frames)
            self._record(page, node, known, found)
            return None

    @contextmanager
    def statement(self, number: int) -> Iterator[None]:
        node, start = self._script.statements[number], len(self._reached)
        try:
            yield
        except ScriptError:
            raise
        except Exception as error:
            frames = self._frames(error)
            found = self._break(error, frames)
            if syntax.ends_the_script(node, frames[0][1]) or len(self._breaks) > _MOST_BROKEN_LINES:
                self._give_up(found, error)
            pending = [call for call in self._script.claims_in(node) if call not in self._reached[start:]]
            # A helper's own names say what its ids are. Those that this statement would have set do not.
            scopes = {frame.f_code.co_name: dict(frame.f_locals) for frame, _ in frames[1:]}
            scopes = self._script.arguments(node, self._names) | scopes
            self._forget(self._script.changes(node), found, frames)
            for call in pending:
                known = self._names | self._script.own_names(call, scopes)
                # A method may only share the name of ours, as itertools.chain does.
                if (page := _page(call, known)) or slips.looked_up(call.func, known) is None:
                    self._record(page, call, known, found, node.lineno)
            whole = node.value if isinstance(node, ast.Expr) and not pending else None
            if isinstance(whole, ast.Call) and (page := _page(whole, self._names)):  # by another name
                self._record(page, whole, self._names, found)
            if self._script.cuts_a_loop_short(node, self._reached[start:]):
                self._record(None, None, {}, found, node.lineno)

    def finish(self) -> None:
        """A broken line that no claim has needed must not pass unseen."""
        if self._breaks and not any(page.claims for page in self._pages()):
            self._give_up(self._breaks[0])
        for found in self._breaks:
            if not found.is_reported:
                self._record(None, None, {}, found, found.line)

    def _give_up(self, found: _Break, error: Exception | None = None) -> NoReturn:
        raise ScriptError(f"{_place(self._path, found.line)}: {found.cause}") from error

    def _frames(self, error: Exception) -> list[tuple[FrameType, int]]:
        """Those of this script, from the outermost, each with the line that it was at."""
        frames, entry = [], error.__traceback__
        while entry:
            if entry.tb_frame.f_code.co_filename == self._path:
                frames.append((entry.tb_frame, entry.tb_lineno))
            entry = entry.tb_next
        return frames

    def _known(self, frame: FrameType) -> dict[str, Any]:
        return self._names | frame.f_locals

    def _is_expected(self, frame: FrameType | None) -> bool:
        """Whether the script itself is waiting to catch an error."""
        while frame:
            if frame.f_code.co_filename == self._path and frame.f_lineno in self._script.tried_lines:
                return True
            frame = frame.f_back
        return False

    def _break(self, error: Exception, frames: list[tuple[FrameType, int]]) -> _Break:
        frame, line = frames[-1]
        if isinstance(error, NameError) and (first := self._lost.get(error.name or "")):
            cause = first.cause
            if not cause.startswith("it needs "):
                cause = f"it needs {error.name}, which line {first.line} failed to give: {cause}"
            return _Break(line, cause, is_reported=True)
        is_explained = isinstance(error, _Slip)
        cause = (
            str(error) if is_explained else slips.explained(error, self._script.at(line), self._known(frame))
        )
        found = next((b for b in self._breaks if (b.line, b.cause) == (line, cause)), None)
        if found is None:
            self._breaks.append(found := _Break(line, cause))
        return found

    def _forget(self, changes: syntax.Changes, found: _Break, frames: list[tuple[FrameType, int]]) -> None:
        """Remove the names that are now stale, and any other name for a container among them."""
        known = self._known(frames[0][0])
        touched = [known.get(name) for name in changes.altered]
        touched += [value for name in changes.passed if isinstance(value := known.get(name), _MUTABLE)]
        stale = {id(value) for value in touched if not isinstance(value, _NEVER_ALTERED)}
        for name in {*changes.bound, *(name for name, value in self._names.items() if id(value) in stale)}:
            if isinstance(page := self._names.pop(name, None), Derivation):
                self._names[f"_{name} before line {found.line}"] = page  # its claims still stand
            self._names["__builtins__"].pop(name, None)
            self._lost[name] = found

    def _pages(self) -> list[Derivation]:
        return [value for value in self._names.values() if isinstance(value, Derivation)]

    def _record(
        self,
        page: Derivation | None,
        call: ast.Call | None,
        known: dict[str, Any],
        found: _Break,
        line: int | None = None,
    ) -> None:
        if (page := page or next(reversed(self._pages()), None)) is None:
            return
        line = line or (call.lineno if call else found.line)
        place, reason = f"{Path(self._path).name}:{line}", f"{_place(self._path, found.line)}: {found.cause}"
        own = Reference.parse((call and syntax.id_of(call, known)) or place)
        for cause in (found, *(b for b in self._breaks if found.cause.endswith(f"give: {b.cause}"))):
            cause.is_reported = True
        if own.id == place and any(claim.id == place for claim in page.claims):
            return
        common: dict[str, Any] = {"id": own.id, "script": self._path, "line": line, "title": str(page.title)}
        parts = syntax.links(call) if call and not own.part else []
        page._record(own.id, *(Unbuilt(**common, part=part, reason=reason) for part in parts or [own.part]))


def _page(call: ast.Call, names: dict[str, Any]) -> Derivation | None:
    """The derivation on which `call` states a claim."""
    method = slips.looked_up(call.func, names)
    owner = getattr(method, "__self__", None)
    return owner if isinstance(owner, Derivation) and method.__name__ in syntax.STATING else None  # type: ignore[attr-defined]
