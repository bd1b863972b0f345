"""The lines of a derivation as LaTeX that needs only amsmath."""

import re
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

import sympy
from sympy import Expr, Mul
from sympy.printing.latex import LatexPrinter

from sigmacheck.steps import Dot, FieldIntegral, Node, WickAverage

if TYPE_CHECKING:
    from sigmacheck.check import Derivation
    from sigmacheck.check.ledger import Ledger

# In printed characters: the width of a row, and the longest exponent that is set as one.
_ROW, _EXPONENT = 48, 18
# A place where a row may end, beside the signs of a sum.
_TIMES = "\0"


class _Printer(LatexPrinter):
    """Brackets that may span rows have a fixed size, since \\left and \\right must stay on one."""

    def _print(self, node: Any, **options: Any) -> str:
        if isinstance(node, WickAverage):
            return rf"\Bigl\langle {self._print(node.args[0])} \Bigr\rangle_{{{self._print(node.args[1])}}}"
        if isinstance(node, Dot) and options.get("exp"):
            return rf"\left({self._print(node)}\right)^{{{options['exp']}}}"
        return str(super()._print(node, **options))

    def _print_Identity(self, node: Any) -> str:
        return "1"

    def _print_MatMul(self, node: Any) -> str:
        scalar, matrices = node.as_coeff_matrices()
        shown = [self._bracketed(m) for m in matrices if not m.is_Identity]
        if not shown:
            return self._print(scalar)
        return {1: "", -1: "- "}.get(scalar, self._bracketed(scalar) + " ") + " ".join(shown)

    def _print_MatAdd(self, node: Any) -> str:
        terms = sorted(map(self._print, node.args), key=lambda term: (term.startswith("-"), "Q" in term))
        return " + ".join(terms).replace("+ -", "-")

    def _print_Determinant(self, node: Any, exp: str | None = None) -> str:
        return rf"\det\left({self._print(node.arg)}\right)" + (f"^{{{exp}}}" if exp else "")

    def _print_MatPow(self, node: Any) -> str:
        return f"{self._bracketed(node.base)}^{{{self._print(node.exp)}}}"

    def _print_re(self, node: Any, exp: str | None = None) -> str:
        return rf"\operatorname{{Re}} {self._print(node.args[0])}"

    def _print_conjugate(self, node: Any, exp: str | None = None) -> str:
        return rf"\bar{{{self._print(node.args[0])}}}"

    def _print_Function(self, node: Any, exp: str | None = None) -> str:
        if isinstance(node, (sympy.sin, sympy.cos, sympy.tan, sympy.cosh)) and node.args[0].is_Symbol:
            return rf"\{node.func.__name__}{f'^{{{exp}}}' if exp else ''} {self._print(node.args[0])}"
        return str(super()._print_Function(node, exp))

    def _print_Trace(self, node: Any) -> str:
        return rf"\operatorname{{Tr}} {self._bracketed(node.arg)}"

    def _print_Pow(self, node: Any) -> str:
        if isinstance(node.base, (Dot, sympy.Determinant)) or type(node.base).__name__.endswith(
            "Determinant"
        ):
            return self._print(node.base, exp=self._print(node.exp))
        return str(super()._print_Pow(node))

    def _print_exp(self, node: Any, exp: str | None = None) -> str:
        inner = self._print(node.exp)
        if width(inner) <= _EXPONENT and r"\frac" not in inner and not node.has(Dot):
            return f"e^{{{inner}}}"
        return rf"\exp\Bigl[{inner}\Bigr]"

    def _print_Integral(self, node: Any) -> str:
        signs = (
            rf"\int_{{{self._print(low)}}}^{{{self._print(high)}}} \! d{self._print(x)}"
            for x, low, high in reversed(node.limits)
        )
        return " ".join(signs) + _TIMES + self._bracketed(node.function)

    def _print_Add(self, node: Any, order: Any = None) -> str:
        terms = node.as_ordered_terms()
        if node.has(Dot):
            terms.sort(
                key=lambda term: (
                    len(term.atoms(Dot)) > 1 or term.has(sympy.Pow),
                    sorted(map(str, term.atoms(Dot))),
                )
            )
        printed = list(map(self._print, terms))
        printed.sort(key=lambda term: term.startswith("-") if len(terms) == 2 else 0)
        return " + ".join(printed).replace("+ -", "-")

    def _print_Mul(self, node: Any) -> str:
        """A small coefficient comes first, and integrals come last."""
        large = sorted((f for f in node.args if _rank(f)), key=_rank)
        if not large or node.is_Matrix:
            return str(super()._print_Mul(node))
        coefficient = Mul(*(f for f in node.args if not _rank(f)))
        gap = r"\, " if node.has(Dot) and not node.has(sympy.exp) else _TIMES
        lead = {1: "", -1: "- "}.get(coefficient, self._bracketed(coefficient) + gap)
        alone = len(large) == 1 and (coefficient.is_number or not isinstance(large[0], Dot))
        parts = [
            rf"\left({self._print(f)}\right)"
            if isinstance(f, Dot) and not alone and len(large) > 1
            else self._bracketed(f)
            for f in large
        ]
        return lead + gap.join(parts)

    def _bracketed(self, node: Expr) -> str:
        text = self._print(node)
        if not node.is_Add:
            return text
        return rf"\Bigl({text}\Bigr)" if width(text) > _ROW // 2 else rf"\left({text}\right)"


def _rank(factor: Expr) -> int:
    """Where a factor stands in a product. Those of rank 0 make one fraction."""
    base = factor.as_base_exp()[0]
    if isinstance(factor, (sympy.Integral, WickAverage, FieldIntegral, sympy.re, sympy.im)) or hasattr(
        factor, "compute"
    ):
        return 5
    if isinstance(factor, sympy.exp):
        return 3
    if factor.is_Pow and factor.exp.is_negative:
        return 0
    if factor.is_Add and (
        factor.has(sympy.Function, Node) and factor.count_ops() > 3 or factor.count_ops() > 8
    ):
        return 4
    if factor.is_Pow and base.is_Add and not factor.exp.is_number:
        return 1
    return 2 if isinstance(base, (Node, sympy.Determinant, sympy.Trace)) else 0


def latex(expression: Any) -> str:
    """With marks where a product may be broken, for `in_rows`."""
    printer = _Printer({"mat_delim": "(", "mat_str": "matrix"})
    return expression if isinstance(expression, str) else str(printer.doprint(expression))


def width(text: str) -> int:
    """Roughly, in characters. Signs take more room than letters, and fractions less."""
    plain = re.sub(
        r"\\(left|right|Bigl|Bigr|bar|mathcal|operatorname|frac|sqrt|begin\{\w+\}|end\{\w+\}|[,!])", "", text
    )
    count = len(re.sub(r"[{}_^ ]", "", re.sub(r"\\[a-zA-Z]+", "x", plain)))
    return count + text.count(" + ") + text.count(" - ") + 2 * text.count(r"\int") - text.count(r"\frac")


def _pieces(text: str) -> Iterator[str]:
    depth = start = 0
    for token in re.finditer(r"\\(left|begin)\b|\\(right|end)\b|\\.|[{}]| [+-] |\0", text):
        depth += bool(token[1] or token[0] == "{") - bool(token[2] or token[0] == "}")
        if depth == 0 and token[0][0] in " \0":
            yield text[start : token.start()]
            start = token.start()
    yield text[start:]


def _whole_terms(text: str, room: int) -> Iterator[str]:
    """The terms of a sum. Only one that is too long for a row is cut into its factors."""
    terms: list[list[str]] = []
    for piece in _pieces(text):
        if terms and piece[0] == _TIMES:
            terms[-1].append(piece)
        else:
            terms.append([piece])
    for term in terms:
        yield from term if width("".join(term)) > room else ["".join(term)]


def _with_angles(row: str) -> str:
    """The brackets of an average, balanced within the row. The report cannot set them at a fixed size."""
    unclosed = row.count(r"\Bigl\langle") - row.count(r"\Bigr\rangle")
    row = row.replace(r"\Bigl\langle", r"\left\langle").replace(r"\Bigr\rangle", r"\right\rangle")
    return r"\left. " * -unclosed + row + r" \right." * unclosed


def in_rows(left: str, relation: str, right: str) -> str:
    """An equation, broken into rows of an `aligned` if it is too long for one."""
    rows, room = [""], _ROW - width(left)
    for piece in _whole_terms(right, room):
        if rows[-1] and width(rows[-1] + piece) > room:
            rows.append(r"\times " + piece[1:] if piece[0] == _TIMES else "{}" + piece)
        else:
            rows[-1] += piece
    body = " \\\\\n  &\\quad ".join(map(_with_angles, rows)).replace(_TIMES, r"\, ")
    left = left.replace(_TIMES, r"\, ")
    if len(rows) == 1:
        return f"{left} {relation} {body}"
    return f"\\begin{{aligned}}\n  {left} &{relation} {body}\n\\end{{aligned}}"


def document(derivation: "Derivation", ledger: "Ledger | None" = None) -> str:
    """A derivation from `derive` as a LaTeX article, whose paragraphs and equations can be pasted elsewhere.

    Parameters
    ----------
    derivation : Derivation
    ledger : Ledger, optional
        Its verdicts. Each stands in a comment with its scope, and one that is no pass is also printed.

    Examples
    --------
    >>> from sigmacheck.sigma import derive
    >>> r"\\label{eq:dual}" in document(derive("GUE", 1))
    True
    """
    parts = [r"\documentclass{article}", r"\usepackage{amsmath}", r"\begin{document}"]
    parts += [rf"\section*{{{derivation.title}}}"]
    for claim in derivation.claims:
        parts += ["", getattr(claim.note, "latex", claim.note)]
        parts += [rf"\begin{{equation}}\label{{eq:{claim.id}}}", claim.printed, r"\end{equation}"]
        if ledger is not None:
            entry = ledger[claim.id]
            parts.append(f"% {entry.verdict}" + (f", checked for {entry.scope}" if entry.scope else ""))
            if str(entry.verdict) in ("fails", "undecided"):
                parts.append(rf"\textbf{{The verdict on this line is: {entry.verdict}.}}")
    return "\n".join([*parts, r"\end{document}", ""])
