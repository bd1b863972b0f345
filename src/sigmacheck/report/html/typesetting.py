"""Turn sympy expressions and LaTeX into MathML that a browser can break over lines."""

from collections.abc import Callable, Iterable, Mapping
from typing import TypeAlias

from markupsafe import Markup, escape
from sympy import Basic
from sympy.core.symbol import Str

from sigmacheck.paper import printed
from sigmacheck.report.html import mathml
from sigmacheck.report.html.latex_printer import Printer
from sigmacheck.report.html.line_breaks import in_pieces
from sigmacheck.report.memory import Memory

_LONGEST_FORMULA = 40_000
_MOST_ROWS_REPEATED = 2

Formula: TypeAlias = Basic | str


class _TooLong(Exception):
    pass


class Typesetter:
    """A formula is an expression, or LaTeX. What cannot be typeset is shown as text."""

    def __init__(self, names: Mapping[str, str] | None = None, memory: Memory | None = None) -> None:
        self._names, self._memory = dict(names or {}), memory or Memory()

    def formula(self, *parts: Formula) -> Markup:
        """The parts, one after the other."""
        if len(parts) == 1 and isinstance(parts[0], Str):
            return escape(parts[0].name)
        return self._remembered("formula", parts, lambda: [in_pieces(self._tree(parts))])[0]

    def compared(self, first: tuple[Formula, ...], second: tuple[Formula, ...]) -> list[Markup]:
        """Two formulas, with what differs between them marked."""

        def both() -> list[Markup]:
            trees = self._tree(first), self._tree(second)
            mathml.mark_differences(*trees)
            return list(map(in_pieces, trees))

        pair = self._remembered("compared", (first, second), both)
        return pair if len(pair) == 2 else [self.formula(*first), self.formula(*second)]

    def display(self, latex: str, is_corrected: bool) -> tuple[list[Markup], list[Markup]]:
        """The rows of a display as printed, and as corrected. A long correction keeps its changed rows."""
        before, after = printed.sides(latex, mathml.marked if is_corrected else "{{{}}}".format)
        rows = [mathml.lines(before), mathml.lines(after) if is_corrected and after != before else []]
        if len(rows[0]) == len(rows[1]) > _MOST_ROWS_REPEATED:
            kept = [new if new != old else r"\cdots" for old, new in zip(*rows, strict=True)]
            rows[1] = [row for place, row in enumerate(kept) if not place or row != kept[place - 1]]
        return list(map(self.formula, rows[0])), list(map(self.formula, rows[1]))

    def several(self, source: object, formulas: Callable[[], Iterable[tuple[Formula, ...]]]) -> list[Markup]:
        """Formulas that take long to pick out of `source`, and so are remembered under it."""
        return self._remembered("several", (source,), lambda: [self.formula(*each) for each in formulas()])

    def _tree(self, parts: tuple[Formula, ...]) -> mathml.Box:
        printer = Printer(self._names)
        latex = " ".join(part if isinstance(part, str) else printer.doprint(part) for part in parts)
        if len(latex) > _LONGEST_FORMULA:
            raise _TooLong
        tree = mathml.parse(latex)
        return tree.children[0] if len(tree.children) == 1 and tree.children[0].tag == "mrow" else tree

    def _remembered(
        self, job: str, parts: tuple[object, ...], make: Callable[[], list[Markup]]
    ) -> list[Markup]:
        def attempt() -> list[str]:
            try:
                return list(make())
            except _TooLong:
                return ["<i>Too long to show here; see the script.</i>"]
            except Exception:  # a user's object may fail to print, and LaTeX may be any text
                return [Markup('<code class="untypeset">{}</code>').format(" ".join(map(_as_text, parts)))]

        return list(map(Markup, self._memory.recall((job, parts, self._names), attempt)))


def typeset(expression: Formula) -> Markup:
    return Typesetter().formula(expression)


def _as_text(part: object) -> str:
    try:
        return str(part)
    except Exception:
        return type(part).__name__
