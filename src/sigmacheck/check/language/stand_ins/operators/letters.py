"""The few things that every expression in operators is rewritten in: letters, states and exponentials."""

from enum import StrEnum
from functools import cached_property
from typing import Any

import sympy
from sympy import Basic, Expr, Symbol

from sigmacheck.check.numeric.balls import Unsupported

LINEAR = (sympy.Sum, sympy.Integral, sympy.Derivative, sympy.Limit)


class Family(StrEnum):
    BOSON = "boson"
    FERMION = "fermion"
    PAULI = "Pauli"
    SPIN = "spin"
    FREE = "free"


# Each kind of letter, in normal order, with its family, and the kind and the sign of its adjoint.
# q and d are a position and the derivative by it. The spin letters have no ħ.
KINDS = {
    "a+": (Family.BOSON, "a", 1),
    "a": (Family.BOSON, "a+", 1),
    "q": (Family.BOSON, "q", 1),
    "d": (Family.BOSON, "d", -1),
    "c+": (Family.FERMION, "c", 1),
    "c": (Family.FERMION, "c+", 1),
    "x": (Family.PAULI, "x", 1),
    "y": (Family.PAULI, "y", 1),
    "z": (Family.PAULI, "z", 1),
    "J+": (Family.SPIN, "J-", 1),
    "Jz": (Family.SPIN, "Jz", 1),
    "J-": (Family.SPIN, "J+", 1),
    "free+": (Family.FREE, "free", 1),
    "free": (Family.FREE, "free+", 1),
    "hermitian": (Family.FREE, "hermitian", 1),
    "unitary+": (Family.FREE, "unitary", 1),
    "unitary": (Family.FREE, "unitary+", 1),
}

# A family, a place in a tensor product or nothing, and a name.
Mode = tuple[Family, str, str]


class Letter(Symbol):
    """One operator of one mode."""

    @classmethod
    def of(cls, kind: str, name: str, slot: str = "") -> "Letter":
        return cls(f"{kind}|{slot}|{name}", commutative=False)

    @cached_property
    def role(self) -> str:
        return str(self.name.partition("|")[0])

    @cached_property
    def mode(self) -> Mode:
        _, slot, name = self.name.split("|", 2)
        return KINDS[self.role][0], slot, name

    def _sympystr(self, printer: Any) -> str:
        return f"{self.role}({self.mode[2]})"


class Exp(sympy.Function):
    """An exponential that sympy neither joins with its neighbours nor takes apart."""

    def _sympystr(self, printer: Any) -> str:
        return f"exp({printer._print(self.args[0])})"


class State(Expr):
    """`State(Str(family), Str(slot), Str(basis), is_bra, *labels)`.

    A ket |ψ⟩ acts as the operator |ψ⟩⟨0|, and a bra as |0⟩⟨ψ|. So any side is an operator.
    """

    is_commutative = False

    @property
    def family(self) -> Family:
        return Family(self.args[0].name)

    @property
    def slot(self) -> str:
        return str(self.args[1].name)

    @property
    def is_coherent(self) -> bool:
        return bool(self.args[2].name == "coherent")

    @property
    def is_bra(self) -> bool:
        return bool(self.args[3])

    @property
    def labels(self) -> tuple[Expr, ...]:
        return tuple(self.args[4:])


class Bracket(Expr):
    """The number ⟨0|X|0⟩, for an X that runs from a bra to a ket."""

    is_commutative = True


def is_operator(node: Basic) -> bool:
    """sympy's own flag is not to be trusted on sums, limits and derivatives."""
    return isinstance(node, (Letter, State)) or (
        not isinstance(node, Bracket) and any(map(is_operator, node.args))
    )


def adjoint(node: Expr) -> Expr:
    if not is_operator(node):
        return sympy.conjugate(node)
    if isinstance(node, Letter):
        _, kind, sign = KINDS[node.role]
        return sign * Letter.of(kind, node.mode[2], node.mode[1])
    if isinstance(node, State):
        return State(*node.args[:3], 1 - node.args[3], *node.labels)
    if node.is_Add or node.is_Mul or node.is_Pow or isinstance(node, Exp):
        return node.func(*map(adjoint, node.args[:: -1 if node.is_Mul else 1]))
    if isinstance(node, LINEAR):
        variables = node.variables if not isinstance(node, sympy.Limit) else node.args[1:2]
        if isinstance(node, sympy.Sum) or all(variable.is_real for variable in variables):
            return node.func(adjoint(node.args[0]), *node.args[1:])
    elif isinstance(node, (sympy.log, sympy.tan, sympy.tanh, sympy.gamma, sympy.factorial)):
        return node.func(adjoint(node.args[0]), evaluate=False)
    raise Unsupported(f"there is no method for the adjoint of {node}")


def balance(node: Basic) -> int:
    """Its kets less its bras."""
    if isinstance(node, State):
        return -1 if node.is_bra else 1
    if node.is_Mul:
        return sum(map(balance, node.args))
    if node.is_Add and len(found := set(map(balance, node.args))) > 1:
        raise Unsupported("a sum mixes kets, bras and operators")
    return found.pop() if node.is_Add else balance(node.args[0]) if isinstance(node, LINEAR) else 0


def degree(node: Basic, mode: Mode) -> int:
    """In the letters of one mode. A function counts as its argument, and a symbol in a power as 3."""
    if isinstance(node, Letter):
        return int(node.mode == mode)
    parts = [degree(part, mode) for part in node.args]
    if node.is_Pow and node.exp.is_integer:
        wholes = [abs(int(number)) for number in node.exp.atoms(sympy.Integer)]
        return parts[0] * (sum(wholes) + 3 * (not node.exp.is_Integer))
    return sum(parts) if node.is_Mul else max(parts, default=0)
