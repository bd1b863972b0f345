"""sympy's LaTeX, mended where it would change the meaning or show a name from the code."""

from collections.abc import Mapping
from itertools import groupby
from typing import Any

import sympy
from sympy import Basic
from sympy.printing.latex import LatexPrinter
from sympy.printing.precedence import PRECEDENCE

from sigmacheck.report.conditions import property_of

_SIGNS = {"nabla": r"\nabla", "grad": r"\nabla", "pm": r"(\pm 1)", "mp": r"(\mp 1)", "partial": r"\partial"}


class Printer(LatexPrinter):
    """`names` gives the LaTeX of symbols, by their names."""

    def __init__(self, names: Mapping[str, str]) -> None:
        super().__init__({"ln_notation": True})
        self._names = _SIGNS | dict(names)

    def _print_Symbol(self, node: Any, style: str = "plain") -> str:
        return self._names.get(node.name) or str(super()._print_Symbol(node, style))

    def _print_MatrixSymbol(self, node: sympy.MatrixSymbol) -> str:
        return self._print_Symbol(node)

    def _hprint_Function(self, name: str) -> str:
        return self._names.get(name) or str(super()._hprint_Function(name))

    def _print_Determinant(self, node: sympy.Determinant) -> str:
        return rf"\det\left({self._print(node.arg)}\right)"

    def _print_AppliedPredicate(self, node: Basic) -> str:
        if named := property_of(node):
            return rf"{self._print(named[0])} \text{{ is {named[1]}}}"
        return str(super()._print_AppliedPredicate(node))

    def _print_Order(self, node: sympy.Order) -> str:
        is_usual = all(point.is_zero or point.is_infinite for point in node.point)
        return rf"O\left({self._print(node.expr)}\right)" if is_usual else str(super()._print_Order(node))

    def _print_Integral(self, node: sympy.Integral) -> str:
        signs = (
            rf"\int_{{{self._print(ends[0])}}}^{{{self._print(ends[1])}}}" if len(ends) == 2 else r"\int"
            for _, *ends in reversed(node.limits)
        )
        measures = (rf"\, d{self._print(limit[0])}" for limit in node.limits)
        return " ".join([*signs, self._operand(node.function), *measures])

    def _print_Sum(self, node: sympy.Sum) -> str:
        return self._repeated(r"\sum", node)

    def _print_Product(self, node: sympy.Product) -> str:
        return self._repeated(r"\prod", node)

    def _repeated(self, sign: str, node: sympy.Sum | sympy.Product) -> str:
        """Several indices from 0 go on one line."""
        if len(node.limits) > 1 and all(first == 0 for _, first, _ in node.limits):
            ranges = (
                " ".join(self._print(index) for index, _, _ in group) + " < " + self._print(last + 1)
                for last, group in groupby(node.limits, key=lambda limit: limit[2])
            )
            return rf"{sign}_{{{', '.join(ranges)}}} {self._operand(node.function)}"
        signs = ("{}_{{{} = {}}}^{{{}}}".format(sign, *map(self._print, each)) for each in node.limits[::-1])
        return " ".join([*signs, self._operand(node.function)])

    def _operand(self, node: Basic) -> str:
        """A minus right after an integral or a sum would read as a subtraction."""
        text = str(self.parenthesize(node, PRECEDENCE["Mul"], strict=True))
        return rf"\left({text}\right)" if text.lstrip().startswith("-") else text
