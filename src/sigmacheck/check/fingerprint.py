"""A digest of everything that a finding rests on, for claims whose meaning can be read off their data.

Objects of sympy and of this package qualify, and a script's own code as far as `own_code` can follow it.
Equality is never asked: it is blind to what an object keeps beside its arguments.
"""

import hashlib
import sys
from collections.abc import Callable
from dataclasses import fields, is_dataclass
from enum import Enum
from fractions import Fraction
from functools import cache, partial
from types import FunctionType, MappingProxyType, MethodType, ModuleType
from typing import Any

from mpmath.libmp import MPZ_TYPE
from sympy import Basic, Dummy, MatrixBase, Q, S

from sigmacheck.check import own_code, sources
from sigmacheck.check.claims import Claim
from sigmacheck.check.own_code import Opaque
from sigmacheck.check.size import room
from sigmacheck.check.transport import extra_attributes, is_from_library

_ONLY_SHOWN = {"script", "line", "note", "title", "printed", "severity"}
_PLAIN = {type(None), type(...), bool, str, bytes, float, complex, range, Fraction}
_CACHED_FUNCTION = type(cache(len))
_HELD: dict[type, Callable[[Any], Any]] = {
    partial: lambda call: (call.func, call.args, call.keywords),
    MethodType: lambda method: (method.__func__, method.__self__),
    property: lambda member: (member.fget, member.fset),
    staticmethod: lambda member: member.__func__,
    classmethod: lambda member: member.__func__,
    slice: lambda cut: (cut.start, cut.stop, cut.step),
}


class Fingerprints:
    """For one run, in which no expression, no class and no variable of a script changes."""

    def __init__(self) -> None:
        # By identity. Each object is kept, so that no other can take its address.
        self._digests: dict[int, tuple[Any, str]] = {}
        self._names: dict[int, tuple[type, str]] = {}
        self._dummies: dict[int, int] = {}
        # While a script's code is followed: the functions and classes met so far, by their turn.
        self._met: dict[int, int] | None = None

    def of(self, *inputs: Any) -> str | None:
        """None if the inputs hold code that could depend on anything, or data that is not understood."""
        try:
            with room():
                return self._digest(inputs)
        except (Opaque, RecursionError):
            return None

    def _digest(self, value: Any) -> str:
        kind = type(value)
        if issubclass(kind, Basic):
            return self._of_node(value)
        if kind in (int, MPZ_TYPE):
            return hex(int(value))
        if kind in _PLAIN:
            return repr(value)
        if kind in (tuple, list):
            return _hashed(kind.__name__, *map(self._digest, value))
        if kind in (set, frozenset):
            return _hashed("set", *sorted(map(self._digest, value)))
        if kind in (dict, MappingProxyType):
            return _hashed("dict", *map(self._digest, value.items()))
        if kind in _HELD:
            return _hashed(kind.__name__, self._digest(_HELD[kind](value)))
        if isinstance(value, type):
            return self._name(value)
        if value is S or value is Q:
            return kind.__name__
        if callable(value) and (name := own_code.library_name(value)):
            return _with_sources(name)
        if kind is FunctionType:
            return self._of_code(value, own_code.function_parts)
        if kind is _CACHED_FUNCTION and not value.cache_info().currsize:
            return _hashed("cached", self._digest(value.__wrapped__))
        if kind is ModuleType and own_code.only_computes(value.__name__):
            return _with_sources(value.__name__)
        if (numpy := sys.modules.get("numpy")) and (
            kind is numpy.ndarray or isinstance(value, numpy.generic)
        ):
            return _of_array(value)
        return _hashed(self._name(kind), *map(self._digest, _parts(value)))

    def _of_node(self, node: Basic) -> str:
        if id(node) not in self._digests:
            name = self._name(type(node))
            # A matrix keeps its entries twice.
            extras = {} if isinstance(node, MatrixBase) else extra_attributes(node)
            if isinstance(node, Dummy):  # its own number differs from run to run
                extras["dummy_index"] = self._dummies.setdefault(node.dummy_index, len(self._dummies))
            held = sorted(extras.items()), sorted(node.assumptions0.items())
            own = self._digest(held) if any(held) else ""
            self._digests[id(node)] = node, _hashed(name, own, *map(self._digest, node.args))
        return self._digests[id(node)][1]

    def _name(self, kind: type) -> str:
        if id(kind) not in self._names:
            name = _library_class(kind) or self._of_code(kind, own_code.class_parts)
            self._names[id(kind)] = kind, name
        return self._names[id(kind)][1]

    def _of_code(self, code: Any, parts: Callable[[Any], list[Any]]) -> str:
        """Functions and classes may name one another in a circle, so each is known by its turn."""
        if self._met is None:
            if id(code) not in self._digests:
                follower = Fingerprints()
                follower._met, follower._dummies = {}, self._dummies
                self._digests[id(code)] = code, follower._of_code(code, parts)
            return self._digests[id(code)][1]
        if id(code) in self._met:
            return f"met {self._met[id(code)]}"
        turn = self._met[id(code)] = len(self._met)
        return _hashed(f"code {turn}", self._digest(parts(code)))


def _library_class(kind: type) -> str | None:
    if not is_from_library(kind):
        return own_code.library_name(kind)
    is_data = is_dataclass(kind) or issubclass(kind, (Basic, Enum, tuple))
    is_of_a_claim = is_data and kind.__module__.startswith("sigmacheck.check.")
    is_patched = any(map(_was_patched, filter(is_from_library, kind.__mro__)))
    if is_patched or not (is_of_a_claim or own_code.only_computes(kind.__module__)):
        raise Opaque
    return _with_sources(f"{kind.__module__}.{kind.__qualname__}")


def _parts(value: Any) -> list[Any]:
    if not is_from_library(type(value)):
        raise Opaque
    if isinstance(value, Enum):
        return [value.name]
    if isinstance(value, tuple):
        return list(value)
    if isinstance(value, MatrixBase):
        return [value.shape, list(value)]
    if is_dataclass(value):
        left_out = _ONLY_SHOWN if isinstance(value, Claim) else ()
        return [getattr(value, field.name) for field in fields(value) if field.name not in left_out]
    is_plain = all(
        base is object or base.__module__.startswith(("sigmacheck.", "abc")) for base in type(value).__mro__
    )
    if not is_plain:
        raise Opaque
    return [object.__getstate__(value)]


def _of_array(array: Any) -> str:
    if array.dtype.hasobject:
        raise Opaque
    return _hashed(
        type(array).__name__, repr((array.dtype, array.shape)), hashlib.sha256(array.tobytes()).hexdigest()
    )


def _with_sources(name: str) -> str:
    """The cache knows only the code that every check needs. A claim may need more."""
    top, part, *_ = *name.split("."), ""
    return f"{name} {sources.digest(part)}" if top == "sigmacheck" else name


def _was_patched(kind: type) -> bool:
    """Whether a script has put a method of its own into a class of the libraries."""
    members = (each.fget if isinstance(each, property) else each for each in vars(kind).values())
    functions = (each.__func__ if isinstance(each, (classmethod, staticmethod)) else each for each in members)
    homes = {(each.__module__ or "").partition(".")[0] for each in functions if type(each) is FunctionType}
    # Python itself writes methods into a dataclass, an enumeration or a named tuple.
    makers = {*sys.stdlib_module_names, f"namedtuple_{kind.__name__}"} if not issubclass(kind, Basic) else ()
    return any(home not in ("sympy", "sigmacheck") and home not in makers for home in homes)


def _hashed(*parts: str) -> str:
    return hashlib.sha256(repr(parts).encode()).hexdigest()
