"""Mean products of determinants at any size, by a route that owes nothing to a field theory.

The levels are those of a tridiagonal matrix with independent entries (Dumitriu and Edelman). Its determinant
obeys a three-term recurrence, so the mean of a product of F of them obeys one in 2**F unknowns.
"""

from collections.abc import Callable, Iterable, Sequence
from typing import Any

import sympy
from flint import acb
from sympy import Expr, S
from sympy.core.symbol import Str

from sigmacheck.sigma.classes import CLASSES, NU, N, SymmetryClass
from sigmacheck.steps import Node
from sigmacheck.steps.pair_functions import BallFunction, whole_order

# Up to this size the mean is written out as a polynomial, so that a claim about it can be proved.
_LARGEST_WRITTEN_OUT = 3


def _chain(energies: Sequence[Any], variance: Any, bonds: Iterable[Any], unit: Any, tidy: Callable) -> Any:
    """The mean of ∏ₐ Dₐ, where D ← (Eₐ - d) D + b D₋ and each b is `unit` times a gamma variable.

    A state is the set of flavours that lag by one site. `bonds` has the shapes of the gamma variables.
    """
    states = range(2 ** len(energies))
    on_site = [1 + 0 * unit]
    for state in states[1:]:
        # Wick's theorem for d: the last flavour stands alone, or pairs with another.
        last = state.bit_length() - 1
        rest = state ^ (1 << last)
        pairs = sum(on_site[rest ^ (1 << k)] for k in range(last) if rest >> k & 1)
        on_site.append(energies[last] * on_site[rest] + variance * pairs)
    moves = [
        [(on_site[states[-1] ^ state ^ hop], hop) for hop in states if not hop & state] for state in states
    ]
    means = [on_site[states[-1] ^ state] for state in states]
    for shape in bonds:
        moments = [on_site[0]]
        for k in range(len(energies)):
            moments.append(moments[-1] * unit * (shape + k))
        weighted = [moments[state.bit_count()] * mean for state, mean in enumerate(means)]
        means = [tidy(sum(weight * weighted[hop] for weight, hop in row)) for row in moves]
    return means[0]


def _mean(size: int, beta: int, nu: int | None, energies: Sequence[Any], one: Any, tidy: Callable) -> Any:
    if nu is None:
        unit = 2 * one / (beta * size)
        return _chain(energies, unit, (one * beta * k / 2 for k in range(1, size)), -unit, tidy)
    shapes = [shape for k in range(size, 0, -1) for shape in (k + nu, k - 1)][:-1]
    total = _chain(energies, 0, shapes, one / size, tidy)
    for mass in energies:
        total *= mass**nu
    return total


class _Recurrence(BallFunction):
    """Its arguments are N, β, ν and the energies. A ν of -1 stands for a class that is not chiral."""

    orders = 3

    @staticmethod
    def compute(*arguments: acb) -> acb:
        size, beta, nu = (whole_order(x, least) for x, least in zip(arguments, (1, 1, -1), strict=False))
        return _mean(size, beta, None if nu < 0 else nu, arguments[3:], acb(1), lambda value: value)


class MeanProduct(Node):
    """The mean of the product of determinants. The arguments are the class's name, N, ν and the energies."""

    @classmethod
    def of(cls, kind: SymmetryClass, energies: Sequence[Expr]) -> "MeanProduct":
        return cls(Str(kind.name), N, NU if kind.is_chiral else S.NegativeOne, *energies)

    def unfold(self) -> Expr:
        name, size, nu, *energies = self.args
        beta = CLASSES[str(name)].beta
        if size.is_Integer and nu.is_Integer and size <= _LARGEST_WRITTEN_OUT:
            return _mean(int(size), beta, None if nu < 0 else int(nu), energies, S.One, sympy.expand)
        return _Recurrence(size, beta, nu, *energies)

    def _latex(self, printer: Any) -> str:
        kind, energies = CLASSES[str(self.args[0])], self.args[3:]
        name = r"\operatorname{qdet}" if kind.beta == 4 else r"\det"
        operator = "+ iD" if kind.is_chiral else "- H"
        factors = [rf"{name}\left({printer._print(energy)} {operator}\right)" for energy in energies]
        if len(factors) > 1 and len(set(factors)) == 1:
            factors = [f"{factors[0]}^{{{len(factors)}}}"]
        return rf"\left\langle {' '.join(factors)} \right\rangle"
