"""The mean product of determinants as a node. It owes nothing to a field theory, and reaches large sizes."""

from collections.abc import Sequence
from typing import Any

import sympy
from flint import acb
from sympy import Expr, S
from sympy.core.symbol import Str

from sigmacheck.sigma.classes import CLASSES, NU, N, SymmetryClass
from sigmacheck.steps import Node
from sigmacheck.steps.pair_functions import BallFunction, whole_order
from sigmacheck.theory.characteristic import tridiagonal_mean

# Up to this size the mean is written out as a polynomial, so that a claim about it can be proved.
_LARGEST_WRITTEN_OUT = 3


class _Recurrence(BallFunction):
    """Its arguments are N, β, ν and the energies. A ν of -1 stands for a class that is not chiral."""

    orders, largest = 3, 2100

    @staticmethod
    def compute(*arguments: acb) -> acb:
        size, beta, nu = (whole_order(x, least) for x, least in zip(arguments, (1, 1, -1), strict=False))
        return tridiagonal_mean(
            size, beta, None if nu < 0 else nu, arguments[3:], acb(1), lambda value: value
        )


class MeanProduct(Node):
    """The mean of the product of determinants. The arguments are the class's name, N, ν and the energies."""

    @classmethod
    def of(cls, kind: SymmetryClass, energies: Sequence[Expr]) -> "MeanProduct":
        return cls(Str(kind.name), N, NU if kind.is_chiral else S.NegativeOne, *energies)

    def unfold(self) -> Expr:
        name, size, nu, *energies = self.args
        beta = CLASSES[str(name)].beta
        if size.is_Integer and nu.is_Integer and size <= _LARGEST_WRITTEN_OUT:
            return tridiagonal_mean(
                int(size), beta, None if nu < 0 else int(nu), energies, S.One, sympy.expand
            )
        return _Recurrence(size, beta, nu, *energies)

    def _latex(self, printer: Any) -> str:
        kind, energies = CLASSES[str(self.args[0])], self.args[3:]
        name = r"\operatorname{qdet}" if kind.beta == 4 else r"\det"
        operator = "+ iD" if kind.is_chiral else "- H"
        factors = [rf"{name}\left({printer._print(energy)} {operator}\right)" for energy in energies]
        if len(factors) > 1 and len(set(factors)) == 1:
            factors = [f"{factors[0]}^{{{len(factors)}}}"]
        return rf"\left\langle {' '.join(factors)} \right\rangle"
