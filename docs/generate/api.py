"""Print the API reference: each public name with its arguments and the first paragraph of its docstring."""

import dataclasses
import inspect
import re
from collections.abc import Iterator
from enum import Enum
from functools import cached_property
from importlib import import_module
from types import ModuleType
from typing import Any

# Each module of the public surface, and the pages that explain it. Its public submodules follow it.
MODULES = {
    "check": ["writing-derivations", "checker"],
    "steps": ["steps"],
    "sigma": ["deriving"],
    "ensembles": ["ensembles", "random-waves"],
    "estimate": ["estimators", "comparing", "random-waves"],
    "testing": ["comparing"],
    "theory": ["laws", "deriving", "lattice-model", "random-waves"],
    "linear": ["linear", "green-function", "truncated-products", "multiscale"],
    "levels": ["levels"],
    "formats": ["levels", "matfun"],
    "runs": ["runs"],
    "report": ["comparing"],
    "cli": ["commands"],
}
# Other packages of sigmacheck call these, and users need not.
_HOOKS = {"name", "on_balls", "scope", "variables", "varied"}


def summary(thing: Any) -> str:
    """Markdown would take the mathematics outside backticks for emphasis, tags and the edges of cells."""
    words = " ".join((inspect.getdoc(thing) or "").split("\n\n")[0].split())
    parts = re.split(r"(`[^`]*`)", words)
    parts[::2] = (re.sub(r"[*_<\[]", r"\\\g<0>", part) for part in parts[::2])
    return "".join(parts).replace("|", r"\|")


def call(name: str, function: Any, bound: bool = False) -> str:
    parameters = list(inspect.signature(function).parameters.values())[bound:]
    bare = [each.replace(annotation=each.empty) for each in parameters if not each.name.startswith("_")]
    return name + re.sub(r"<function (\w+) at \w+>", r"\1", str(inspect.Signature(bare)))


def is_ours(thing: Any) -> bool:
    return (getattr(thing, "__module__", None) or "").startswith("sigmacheck")


def constructor(name: str, kind: type) -> str:
    """The docstring of a class that is made by sympy, or from any arguments, shows the call itself."""
    makers = (
        [kind.__init__] if dataclasses.is_dataclass(kind) else filter(is_ours, (kind.__new__, kind.__init__))
    )
    return next((call(name, maker, bound=True) for maker in makers), name).replace("(*arguments)", "")


def members(kind: type, shown: set[type]) -> Iterator[tuple[str, str]]:
    """Those of a base class that has a row of its own are left to that row."""
    seen = _HOOKS.union(*(dir(base) for base in kind.__mro__[1:] if base in shown or not is_ours(base)))
    for base in filter(is_ours, kind.__mro__):
        for name, member in vars(base).items():
            if name.startswith("_") or name in seen:
                continue
            seen.add(name)
            if isinstance(member, property | cached_property):
                yield f".{name}", summary(member)
            elif inspect.isfunction(function := getattr(member, "__func__", member)):
                yield call(f".{name}", function, not isinstance(member, staticmethod)), summary(function)


def rows(name: str, thing: Any, shown: set[type]) -> Iterator[tuple[str, str]]:
    if not inspect.isclass(thing):
        yield call(name, thing), summary(thing)
    elif issubclass(thing, Enum):
        yield name, f"{summary(thing)} One of {', '.join(f'`{each.name}`' for each in thing)}."
    else:
        found = dict(members(thing, shown))
        plain = ", ".join(f"`{member}`" for member, text in found.items() if not text)
        yield constructor(name, thing), summary(thing) + f" It has {plain}." * bool(plain)
        yield from ((name + member, text) for member, text in found.items() if text)


def tables(module: ModuleType, pages: list[str]) -> Iterator[str]:
    things = {name: getattr(module, name) for name in module.__all__}
    plain = {name: thing for name, thing in things.items() if not inspect.ismodule(thing)}
    shown = {thing for thing in plain.values() if inspect.isclass(thing)}
    links = ", ".join(f"[{page}]({page}.md)" for page in pages)
    yield f"### `{module.__name__}`\n\n{summary(module)}" + f" See {links}." * bool(pages)
    if lines := [f"| `{cell}` | {text} |" for each in plain.items() for cell, text in rows(*each, shown)]:
        yield "\n".join(["| Name | What it is |", "|---|---|", *lines])
    for thing in filter(inspect.ismodule, things.values()):
        yield from tables(thing, [])


def reference() -> str:
    modules = ((import_module(f"sigmacheck.{name}"), pages) for name, pages in MODULES.items())
    return "\n\n".join(table for each in modules for table in tables(*each))


if __name__ == "__main__":
    print(f"## Names\n\n{reference()}")
