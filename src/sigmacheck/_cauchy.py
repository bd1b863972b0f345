"""The integral that a principal value unfolds to, which the checker takes symmetrically about each pole."""

from typing import Any

from sympy import Integral, Symbol


class CauchyIntegral(Integral):
    """sympy would treat it as an ordinary integral, so it is kept from working on it."""

    def doit(self, **hints: Any) -> "CauchyIntegral":
        return self

    def _eval_derivative(self, symbol: Symbol) -> None:
        return None

    def _eval_simplify(self, **options: Any) -> "CauchyIntegral":
        return self

    def _eval_expand_basic(self, **hints: Any) -> "CauchyIntegral":
        return self

    def _eval_factor(self, **hints: Any) -> "CauchyIntegral":
        return self

    def _latex(self, printer: Any) -> str:
        return r"\mathcal{P}" + printer._print(Integral(*self.args))


class PairedIntegral(CauchyIntegral):
    """A function against a test function. If it diverges, the writer meant some rule that is not known."""
