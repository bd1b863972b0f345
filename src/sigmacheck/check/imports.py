"""Keep the modules that one script imports from those of another, in the parent and in its workers.

Two folders may each have a `lib.model`. So whatever is not installed leaves `sys.modules` when its script
has run, and comes back for the script's neighbours and for the workers that check its claims.
"""

import importlib
import sys
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import chdir, contextmanager, suppress
from dataclasses import dataclass
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from pathlib import Path
from types import CodeType, ModuleType
from typing import Any, NoReturn

import cloudpickle

from sigmacheck.check import transport
from sigmacheck.check.module_places import (
    file_of,
    holds_libraries,
    is_compiled,
    is_found_anywhere,
    is_library,
    root_of,
    roots_of,
    top_of,
)

Task = Callable[[], Any]

_NEVER_OWN = {"__main__", "__mp_main__", "sigmacheck"}
_entered: list["Imports"] = []


class Imports:
    """The `sys.path`, the modules and the working directory of a script in `folder`.

    The folder of its `paper` comes first on the path, so that every chapter finds the same notation.
    """

    def __init__(self, folder: Path, modules: Mapping[str, ModuleType], paper: Path | None = None) -> None:
        self.folder, self.modules, self.paper = folder, dict(modules), paper
        self._homes = list(dict.fromkeys([paper or folder, folder]))
        self._usual_path: list[str] = _entered[0]._usual_path if _entered else list(sys.path)
        self._path = [*map(str, self._homes), *self._usual_path]
        self._moved_to: Path | None = None
        self._others: set[str] = set()

    @contextmanager
    def entered(self) -> Iterator[None]:
        """Import as the script would. What is imported meanwhile is added to `modules`."""
        with chdir(self._moved_to or "."):
            start = Path.cwd()
            with self._modules_in_place():
                yield
            self._moved_to = self._moved_to if Path.cwd() == start else Path.cwd()

    @contextmanager
    def _modules_in_place(self) -> Iterator[None]:
        hidden = {name: sys.modules.pop(name) for name in self._in_the_way()}
        self._others = set(sys.modules)
        sys.modules.update({name: each for name, each in self.modules.items() if name not in self._others})
        path, sys.path = sys.path, list(self._path)
        sys.meta_path.insert(sys.meta_path.index(PathFinder), finder := _FromSource())
        importlib.invalidate_caches()
        _entered.append(self)
        try:
            yield
        finally:
            _entered.pop()
            sys.meta_path.remove(finder)
            own = self._own()
            for contents in (vars(sys.modules[name]) for name in own if not file_of(sys.modules[name])):
                if "__path__" in contents:  # that of a namespace package would follow sys.path
                    contents["__path__"] = list(contents["__path__"])
            self.modules |= {name: sys.modules.pop(name) for name in own}
            self._path, sys.path = sys.path, path
            sys.modules.update(hidden)

    def suit_any_neighbour(self) -> bool:
        """Whether another script in the folder would find the same modules under these names."""
        is_unmoved = not self._moved_to and set(self._path) == {*map(str, self._homes), *self._usual_path}
        return is_unmoved and all(
            self._is_at_home(module) or is_found_anywhere(name, module)
            for name, module in self.modules.items()
            if "." not in name
        )

    def of_the_paper(self) -> dict[str, ModuleType]:
        """The modules that a script in another folder of the paper would find too."""
        return {name: module for name, module in self.modules.items() if self.paper in roots_of(module)}

    def _is_at_home(self, module: ModuleType) -> bool:
        return not roots_of(module).isdisjoint(self._homes)

    def around(self, task: Task) -> Task:
        """`task`, with these imports while it runs."""
        return _Within(self, task)

    def _in_the_way(self) -> set[str]:
        """The modules of a script that is running now, and those that the folder has its own version of."""
        present = {entry.name.partition(".")[0] for home in self._homes for entry in home.glob("*")}
        tops = {
            name
            for name in present & set(sys.modules)
            if not (name in _NEVER_OWN or name in sys.stdlib_module_names or is_library(sys.modules[name]))
        }
        running = _entered[-1]._own() if _entered else []
        return {name for name in sys.modules if top_of(name) in tops} | set(running)

    def _own(self) -> list[str]:
        new = {name: module for name, module in sys.modules.items() if name not in self._others}
        added = {Path(entry).resolve() for entry in sys.path if entry not in self._usual_path}
        # Compiled code cannot be loaded twice.
        compiled = {top_of(name) for name, module in new.items() if is_compiled(module)}

        def is_own(name: str, module: ModuleType) -> bool:
            top, roots = top_of(name), roots_of(module)
            if top in _NEVER_OWN or not roots or (top in compiled and is_library(module)):
                return False
            is_shared = top in self._others or top in compiled or is_library(module)
            return bool(roots & {*self._homes, *added}) or not is_shared

        return [name for name, module in new.items() if name in self.modules or is_own(name, module)]

    def _packed(self, task: Task) -> tuple[Any, ...]:
        """What the script's own modules hold goes whole, as the script may have changed it."""
        outside = {name: each for name, each in self.modules.items() if not self._is_at_home(each)}
        tops = {name for name, module in outside.items() if is_found_anywhere(name, module)}
        by_name = {name: module for name, module in self.modules.items() if top_of(name) in tops}
        whole = {name: module for name, module in self.modules.items() if name not in by_name}
        by_name = {name: module for name, module in by_name.items() if name not in sys.modules}
        sys.modules.update(by_name)
        try:
            try:
                payload = transport.dumps((whole, task))
            except Exception:  # something that the task itself may never need
                payload = transport.dumps(({name: _sendable(name, whole[name]) for name in whole}, task))
        finally:
            for name in by_name:
                del sys.modules[name]
        return self.folder, self.paper, self._path, self._moved_to, payload


@dataclass(frozen=True, eq=False)
class _Within:
    imports: Imports
    task: Task

    def __call__(self) -> Any:
        with self.imports.entered():
            return self.task()

    def __reduce__(self) -> tuple[Any, ...]:
        return _unpacked, self.imports._packed(self.task)


def _sendable(name: str, module: ModuleType) -> ModuleType:
    """`module`, or one that refuses to be used: on disk it may not be what the script left."""

    def refuse(_: str) -> NoReturn:
        raise AttributeError(f"the module {name} cannot be sent to a worker process")

    try:
        transport.dumps(module)
    except Exception:
        vars(module := ModuleType(name))["__getattr__"] = refuse
    return module


def _unpacked(
    folder: Path, paper: Path | None, path: list[str], moved_to: Path | None, payload: bytes
) -> Task:
    imports = Imports(folder, {}, paper)
    imports._path, imports._moved_to = path, moved_to
    with imports.entered():
        whole, task = transport.loads(payload)
    imports.modules |= whole
    return imports.around(task)


@dataclass(frozen=True, eq=False)
class WithNeighbours:
    """A task from a program that is running, such as pytest or a notebook.

    A new process could not import its module, or would find that and its neighbours as they are on disk.
    So it gets them as they are in memory, where they can be sent.
    """

    task: Task
    script: str

    def __call__(self) -> Any:
        return self.task()

    def __reduce__(self) -> tuple[Any, ...]:
        folders = {Path(self.script).resolve().parent, Path.cwd()}
        near = [
            module
            for name, module in list(sys.modules.items())
            if (file_of(module) == self.script or ("." not in name and roots_of(module) & folders))
            and top_of(name) not in _NEVER_OWN
            and vars(module).get("__name__") == name
            and not is_library(module)
        ]
        for module in near:
            cloudpickle.register_pickle_by_value(module)
        try:
            with suppress(Exception):
                return transport.loads, (transport.dumps(self.task),)
        finally:
            for module in near:
                cloudpickle.unregister_pickle_by_value(module)
        return transport.loads, (transport.dumps(self.task),)


class _FromSource:
    """Python trusts its bytecode if the source has the same size and second, as after a quick edit."""

    def find_spec(self, name: str, path: Sequence[str] | None, target: Any = None) -> ModuleSpec | None:
        spec = PathFinder.find_spec(name, path, target)
        if spec and spec.origin and type(spec.loader) is SourceFileLoader:
            root = root_of(name, spec.origin)
            if top_of(name) not in _NEVER_OWN and not holds_libraries(root):
                spec.loader = _SourceLoader(name, spec.origin)
        return spec


class _SourceLoader(SourceFileLoader):
    def get_code(self, fullname: str) -> CodeType:
        return self.source_to_code(self.get_data(self.path), self.path)
