"""Write the claims of a checked document as a derivation script."""

import keyword
import re
import textwrap

import sympy
from sympy import Basic, Symbol
from sympy.core.function import AppliedUndef
from sympy.printing.str import StrPrinter

from sigmacheck._escapes import escaped
from sigmacheck.check.claims import Asymptotic, Equation, Inequality, Interval
from sigmacheck.check.verdicts import Verdict
from sigmacheck.latex.checking import Checked
from sigmacheck.latex.hearing import Part

_WIDTH = 110
_OWN_NAMES = {"notes", "Derivation", "Symbol", "Function", "Rational", "Matrix", "left_side"}


def script_of(checked: Checked) -> str:
    """Python source. The document's text enters it only as string literals."""
    parts = [part for found in checked.parts.values() for part in found]
    writer = _Writer([part.claim for part in parts if isinstance(part.claim, Equation)])
    blocks = ["\n".join(writer.statement(part) for part in found) for found in checked.parts.values()]
    title = checked.document.path.name
    head = [
        '"""The claims of a LaTeX document, with its definitions put in."""',
        writer.imports(),
        writer.declarations(),
    ]
    return "\n\n".join(filter(None, [*head, f"notes = Derivation({title!r})", *blocks])) + "\n"


class _Writer(StrPrinter):
    def __init__(self, claims: list[Equation]) -> None:
        super().__init__()
        self._variables: dict[object, str] = {}
        self._used: set[str] = set()
        # Printing everything once with blank names shows which of sympy's names a symbol must leave free.
        self._is_blank = True
        for claim in claims:
            self._used |= set(re.findall(r"[A-Za-z_]\w*\b(?!=)", " ".join(self._arguments(claim)))) & set(
                sympy.__all__
            )
        self._is_blank = False

    def _variable(self, key: object, name: str) -> str:
        if self._is_blank:
            return "0"
        if key not in self._variables:
            name = re.sub(r"\W", "_", name)
            while name in {*self._used, *_OWN_NAMES, *self._variables.values()} or keyword.iskeyword(name):
                name += "_"
            self._variables[key] = name
        return self._variables[key]

    def _print_Symbol(self, symbol: Symbol) -> str:
        return self._variable(symbol, symbol.name)

    def _print_Function(self, node: Basic) -> str:
        name = (
            self._variable(node.func, node.func.__name__)
            if isinstance(node, AppliedUndef)
            else node.func.__name__
        )
        return f"{name}({self.stringify(node.args, ', ')})"

    def _print_Rational(self, number: sympy.Rational) -> str:
        return str(number.p) if number.q == 1 else f"Rational({number.p}, {number.q})"

    def _print_MatrixBase(self, matrix: sympy.MatrixBase) -> str:
        return (
            f"Matrix([{', '.join(f'[{self.stringify(row, chr(44) + chr(32))}]' for row in matrix.tolist())}])"
        )

    def _arguments(self, claim: Equation) -> list[str]:
        found = [self.doprint(claim.lhs), self.doprint(claim.rhs)]
        if claim.lhs == claim.rhs:  # the checker refuses two sides that sympy has already made the same
            found = ["left_side", found[1], f"given={{left_side: {found[0]}}}"]
        if isinstance(claim, Asymptotic):
            found += [
                f"limit=({self.doprint(claim.variable)}, {self.doprint(claim.target)})",
                f"order={claim.order:g}",
            ]
            found += [f"relative_to={self.doprint(claim.relative_to)}"] * (claim.relative_to is not None)
        found += ["strict=True"] * (isinstance(claim, Inequality) and claim.strict)
        ranges = [
            f"{self.doprint(x)}: "
            + (
                f"({self.doprint(span.low)}, {self.doprint(span.high)})"
                if isinstance(span, Interval)
                else self.doprint(list(span))
            )
            for x, span in claim.where.items()
        ]
        found += [f"where={{{', '.join(ranges)}}}"] * bool(ranges)
        return found + [f"assuming={self.doprint(list(claim.assuming))}"] * bool(claim.assuming)

    def statement(self, part: Part) -> str:
        claim, finding = part.claim, part.finding
        id = repr(f"{claim.id}#{claim.part}" if claim.part else claim.id)
        printed = [f"printed={_literal(' '.join(claim.printed.split()))}"] * (claim.part in ("", "1"))
        # The claim of an undecided step is only a reading that was tried, and may well be false.
        is_settled = finding.verdict is not Verdict.UNDECIDED
        if (
            isinstance(claim, Equation)
            and is_settled
            and not (claim.lhs == claim.rhs and isinstance(claim.lhs, sympy.MatrixBase))
        ):
            method = (
                "asymptotic"
                if isinstance(claim, Asymptotic)
                else "inequality"
                if isinstance(claim, Inequality)
                else "equation"
            )
            return _call(
                method, [id, *self._arguments(claim), *[f"note={claim.note!r}"] * bool(claim.note), *printed]
            )
        if finding.verdict is Verdict.DEFINITION:
            return _call("definition", [id, f"note={finding.detail!r}", *printed])
        if finding.verdict is Verdict.ASSUMPTION:
            return _call("assumption", [id, f"reason={finding.detail!r}", *printed])
        # To file it as an assumption would hide that it is open.
        state = "Holds" if finding.verdict is Verdict.HOLDS else "To be stated by hand"
        words = escaped(f"{state}: {id}, {finding.detail}: {part.read_as}")
        return textwrap.fill(words, _WIDTH, initial_indent="# ", subsequent_indent="# ")

    def imports(self) -> str:
        needed = {
            *self._used,
            "Symbol",
            *(["Function"] if any(not isinstance(key, Symbol) for key in self._variables) else []),
        }
        names = textwrap.fill(
            ", ".join(sorted(needed)), _WIDTH, initial_indent="    ", subsequent_indent="    "
        )
        return f"from sympy import (\n{names},\n)\n\nfrom sigmacheck import Derivation"

    def declarations(self) -> str:
        lines = [
            "# Where sympy's own algebra has made both sides the same, the left one goes by this name.",
            'left_side = Symbol("left_side")',
        ]
        for key, name in sorted(self._variables.items(), key=lambda item: item[1].lower()):
            if isinstance(key, Symbol):
                facts = [fact for fact in ("integer", "positive") if key.assumptions0.get(fact)] or [
                    "real"
                ] * bool(key.is_real)
                lines.append(f"{name} = Symbol({key.name!r}{''.join(f', {fact}=True' for fact in facts)})")
            else:
                is_real = getattr(key, "_kwargs", {}).get("real")
                lines.append(
                    f"{name} = Function({getattr(key, '__name__', '')!r}{', real=True' * bool(is_real)})"
                )
        return "\n".join(lines)


def _literal(text: str) -> str:
    return f'r"{text}"' if '"' not in text and text.isprintable() and not text.endswith("\\") else repr(text)


def _call(method: str, arguments: list[str]) -> str:
    line = f"notes.{method}({', '.join(arguments)})"
    return (
        line
        if len(line) <= _WIDTH
        else f"notes.{method}(\n" + "".join(f"    {each},\n" for each in arguments) + ")"
    )
