"""Write the lines of a derivation, each with its sentence and its LaTeX, and each following the last."""

import re
from collections.abc import Callable, Mapping
from typing import Any

from sympy import Expr, Symbol, oo

from sigmacheck.check import Derivation
from sigmacheck.sigma.classes import N
from sigmacheck.sigma.typeset import in_rows, latex

_LETTERS = {"nu": "ν", "theta": "θ", "phi": "φ", "Lambda": "Λ", "lambda": "λ", "pi": "π", "sigma": "σ"}
_LETTERS |= {
    "zeta": "ζ",
    "psi": "ψ",
    "chi": "χ",
    "rho": "ρ",
    "dagger": "†",
    "pm": "±",
    "cdot": "·",
    "operatorname": "",
    "mathcal": "",
}


class Sentence(str):
    """Plain text that remembers the LaTeX which it was made from."""

    latex: str

    def __new__(cls, source: str) -> "Sentence":
        plain = (
            re.sub(r"\\frac\{(\w+)\}\{([\w ]+)\}", r"(\1/\2)", source).replace(r"\,", "").replace(r"\'e", "é")
        )
        plain = re.sub(r"\\([a-zA-Z]+)", lambda command: _LETTERS.get(command[1], command[1]), plain)
        sentence = str.__new__(cls, re.sub(r"[${}]", "", plain.replace("^†", "†").replace("^T", "ᵀ")))
        sentence.latex = source
        return sentence


class Lines:
    def __init__(self, title: str) -> None:
        self.derivation = Derivation(title)
        self._last: tuple[str, ...] = ()

    def define(self, id: str, sentence: str, values: Mapping[Any, Any], beside: str = "") -> None:
        equations = [in_rows(latex(name), "=", latex(value)) for name, value in values.items()]
        rows = [*equations, *filter(None, [beside])]
        printed = (
            rows[0]
            if len(rows) == 1
            else "\\begin{gathered}\n  " + " \\\\\n  ".join(rows) + "\n\\end{gathered}"
        )
        self.derivation.definition(id, note=Sentence(sentence), printed=printed)

    def equal(
        self, id: str, sentence: str, name: Any, lhs: Any, rhs: Expr, relation: str = "=", **options: Any
    ) -> None:
        """`name` and `relation` are printed for the left side, which is most often the line before."""
        self.derivation.equation(id, lhs, rhs, **options, **self._common(id, sentence, name, relation, rhs))

    def approximate(self, id: str, sentence: str, name: Any, lhs: Expr, rhs: Expr, **options: Any) -> None:
        common = self._common(id, sentence, name, r"\simeq", rhs)
        self.derivation.asymptotic(id, lhs, rhs, limit=(N, oo), **options, **common)

    def sampled(self, id: str, sentence: str, name: Any, measure: Callable, value: Expr, shown: Any) -> None:
        common = self._common(id, sentence, name, "=", shown)
        self.derivation.sampled(id, measure, value, **{**common, "follows": ()})

    def _common(self, id: str, sentence: str, name: Any, relation: str, rhs: Any) -> dict[str, Any]:
        follows, self._last = self._last, (id,)
        printed = in_rows(latex(name), relation, latex(rhs))
        return {"note": Sentence(sentence), "printed": printed, "follows": follows}


def flavoured(name: str, count: int, **assumptions: bool) -> list[Symbol]:
    return [Symbol(name if count == 1 else f"{name}_{k + 1}", **assumptions) for k in range(count)]
