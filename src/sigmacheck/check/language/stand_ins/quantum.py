"""Tell sympy's quantum objects by their class's name. Importing them would cost every other claim time."""

from dataclasses import replace
from functools import cache

from sympy import Basic, Symbol, Tuple

from sigmacheck._binding import parts_of
from sigmacheck.check.language.stand_ins.base import Setting, StandIn

_PACKAGE = "sympy.physics.quantum"
_GENERAL = ("Operator", "HermitianOperator", "UnitaryOperator")


def quantum_name(node: Basic) -> str:
    """The nearest of its classes that is in sympy's quantum package, or nothing."""
    own: type = type(node)
    return _name_of(own)


@cache
def _name_of(own: type) -> str:
    return next((kind.__name__ for kind in own.__mro__ if (kind.__module__ or "").startswith(_PACKAGE)), "")


def is_general_operator(node: Basic) -> bool:
    """Whether `node` stands for any operator. A user's subclass may have rules of its own, so it does not."""
    if isinstance(node, Symbol):
        return not node.is_commutative
    return type(node).__name__ == quantum_name(node) in _GENERAL and len(node.args) == 1


def everything_in(setting: Setting) -> list[Basic]:
    return parts_of(Tuple(*setting.expressions, *setting.assuming, *setting.given, *setting.given.values()))


def hbar_in(setting: Setting) -> Symbol | None:
    symbols = (part for part in everything_in(setting) if isinstance(part, Symbol))
    return next((symbol for symbol in symbols if symbol.name in ("hbar", r"\hbar", "ħ")), None)


class Planck(StandIn):
    """sympy's hbar is a number in SI units. A formula means it as a positive symbol."""

    is_general = True

    def __init__(self, constant: Basic, symbol: Symbol) -> None:
        self._change = {constant: symbol}

    @classmethod
    def needed_in(cls, setting: Setting) -> "Planck | None":
        constant = next((part for part in everything_in(setting) if quantum_name(part) == "HBar"), None)
        return None if constant is None else cls(constant, hbar_in(setting) or Symbol("hbar", positive=True))

    def applied(self, expression: Basic) -> Basic:
        return expression.xreplace(self._change)

    def rewritten(self, setting: Setting) -> Setting:
        return replace(super().rewritten(setting), assuming=tuple(map(self.applied, setting.assuming)))
