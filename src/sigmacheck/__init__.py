"""Check a derivation equation by equation, symbolically, numerically and against Monte Carlo."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from sigmacheck import (
        check,
        ensembles,
        estimate,
        formats,
        levels,
        linear,
        report,
        runs,
        sigma,
        steps,
        testing,
        theory,
    )
    from sigmacheck.check import Derivation
    from sigmacheck.estimate import compare

__all__ = [
    "Derivation",
    "check",
    "compare",
    "ensembles",
    "estimate",
    "formats",
    "levels",
    "linear",
    "report",
    "runs",
    "sigma",
    "steps",
    "testing",
    "theory",
]

_HOMES = {"Derivation": "check", "compare": "estimate"}


def __getattr__(name: str) -> Any:
    # sympy and scipy are slow to import, and `sigmacheck --help` needs neither.
    if name in _HOMES:
        return getattr(import_module(f"sigmacheck.{_HOMES[name]}"), name)
    if name == "__version__":
        return import_module("importlib.metadata").version("sigmacheck")
    if name in __all__:
        return import_module(f"sigmacheck.{name}")
    raise AttributeError(f"module 'sigmacheck' has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
