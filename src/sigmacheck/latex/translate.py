"""Give a tree its meaning in sympy, under one reading."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import sympy
from sympy import Basic, Expr, ImmutableMatrix, Rational, Symbol

from sigmacheck.latex import algebra, calculus, functions, names, series
from sigmacheck.latex.names import is_letter, is_named, name_of
from sigmacheck.latex.nodes import EITHER_SIGN, Meaningless, Slope, applied, entrywise, is_matrix
from sigmacheck.latex.readings import Reading, Scene
from sigmacheck.latex.tree import Node, joined, product_of

# What an edit puts in.
DIAL = Symbol("#")
_SIGNS = {"": 1, "+": 1, "-": -1, r"\pm": EITHER_SIGN, r"\mp": -EITHER_SIGN}
_COMPARISONS = {
    "<": sympy.Lt,
    ">": sympy.Gt,
    r"\leq": sympy.Le,
    r"\geq": sympy.Ge,
    "=": sympy.Eq,
    r"\neq": sympy.Ne,
}

Run = Sequence[Node]


class Edit(NamedTuple):
    """`how` is "scale", "power" or "number": the node is multiplied by DIAL, raised to it or
    replaced by it.
    """

    node: Node
    how: str


@dataclass
class Remarks:
    """What a translation has met."""

    # Why the formula may mean something else than any reading gives it, so that it must not be accused.
    caution: str = ""
    # An operation that stands as a mere symbol, as an integral over a volume does.
    unevaluated: str = ""
    # Whether it has an integral, a sum, a limit or a derivative that can be worked out.
    has_operation: bool = False
    has_commutator: bool = False
    # The relative error that the roughest decimal in it may have.
    rounding: float = 0.0
    # The vectors and operators, and the σ that may be Pauli's, which were taken for numbers.
    as_numbers: set[str] = field(default_factory=set)
    sigmas: set[str] = field(default_factory=set)


class Translator:
    def __init__(self, scene: Scene, reading: Reading, edit: Edit | None = None, sign: str = "") -> None:
        self.scene, self.choose, self._edit = scene, reading.choose, edit
        self._sign = sign  # which of its two signs ± is, if only one is meant
        self.remarks = Remarks()
        self.bound: list[str] = []
        self.complex_names: set[str] = set()
        self.integers: set[str] = set()
        self.opaque: set[str] = set()
        self.whole: tuple[Node, ...] = ()
        self._inlined: list[str] = []

    def sides(self, *members: Node) -> list[Basic]:
        self.whole = members
        try:
            return [self.value(member) for member in members]
        except (
            TypeError,
            ValueError,
            AttributeError,
            NotImplementedError,
            IndexError,
            RecursionError,
        ) as error:
            raise Meaningless(f"its parts do not fit together ({type(error).__name__})") from None

    def _edited(self, node: Node, value: Basic) -> Basic:
        if self._edit is None or self._edit.node is not node:
            return value
        return (
            {"scale": value * DIAL, "number": DIAL}[self._edit.how]
            if self._edit.how != "power"
            else value**DIAL
        )

    def scalar(self, node: Node) -> Expr:
        value = self.value(node)
        if is_matrix(value):
            raise Meaningless(f"{node.spelling} is no number")
        return value

    def value(self, node: Node) -> Basic:
        if node.kind == "list" and all(comma.text == "," for comma in node.children[1::2]):
            return ImmutableMatrix([[self.scalar(item) for item in node.items]])
        if node.kind != "sum":
            return self.symbol_for(node.spelling)
        terms = calculus.regrouped(self, node.children)
        if (written_out := series.summed(self, terms)) is not None:
            return written_out
        values: list[Basic] = []
        for term in terms:
            if term.text == r"\oplus":
                return self.symbol_for(node.spelling, "a direct sum")
            values.append(self._term(term, values))
        return self._edited(node, algebra.total(values))

    def signed(self, term: Node) -> Basic:
        return self._term(term, [])

    def _term(self, term: Node, earlier: list[Basic]) -> Basic:
        sign = sympy.sympify(_SIGNS.get(term.text, 1)).subs(
            EITHER_SIGN, _SIGNS[self._sign] if self._sign else EITHER_SIGN
        )
        text = "".join(factor.text for factor in term.children).lower()
        if text in ("c.c.", "h.c.") and earlier:
            if len(earlier) > 1 and self.choose(
                "", f"{text} is that of the last term alone", is_innocent=True
            ):
                earlier = earlier[-1:]
            mirror = algebra.adjoint if text == "h.c." else lambda value: entrywise(sympy.conjugate, value)
            return self._edited(term, sign * mirror(algebra.total(earlier)))
        if [factor.kind for factor in term.children] == ["dots"] and earlier:
            return series.remainder(term, earlier[-1])
        return self._edited(term, sign * self.run(term.children))

    def run(self, factors: Run) -> Basic:
        """A product. A function or an operator takes as many of the factors after it as it reaches."""
        if not factors:
            return sympy.S.One
        if (whole := calculus.evaluated(self, factors) or series.multiplied(self, factors)) is not None:
            return whole[0]
        factors = calculus.with_fractions(factors)
        result: Basic = sympy.S.One
        while factors:
            first, rest = factors[0], factors[1:]
            if first.kind == "times":
                reach = (
                    len(rest)
                    if first.text != r"\times"
                    else next((k for k, f in enumerate(rest) if f.kind == "times"), len(rest))
                )
                reach = len(rest) if any(f.base.kind == "big" for f in rest[:reach]) else reach
                result, factors = (
                    algebra.multiplied(self, first.text, result, self.run(rest[:reach])),
                    rest[reach:],
                )
                continue
            if first.kind == "slash":
                value, factors = self._denominator(rest, result)
                result = algebra.product(result, algebra.power(value, -sympy.S.One))
                continue
            value, factors = self.take(factors)
            result = algebra.product(result, value)
        return result

    def _denominator(self, factors: Run, numerator: Basic) -> tuple[Basic, Run]:
        value, rest = self.take(factors)
        stops = (
            k
            for k, f in enumerate(rest)
            if f.kind in ("times", "slash") or f.base.kind in ("big", "function")
        )
        more = rest[: next(stops, len(rest))]
        if not more:
            return value, rest
        wide = f"/ divides by all of {_spelled(factors[: len(factors) - len(rest) + len(more)])}"
        options = [wide, f"/ divides by {_spelled(factors[: len(factors) - len(rest)])} alone"]
        is_fraction = numerator.is_Rational and value.is_Rational and len(more) > 1
        options = options[::-1] if is_fraction or factors[0].kind == "braced" else options
        if options[self.choose(*options, is_innocent=True)] == wide:
            return algebra.product(value, self.run(more)), rest[len(more) :]
        return value, rest

    def take(self, factors: Run) -> tuple[Basic, Run]:
        """The value of what comes first, and the factors that are left."""
        first, rest = factors[0], factors[1:]
        if first.kind == "number" and rest and (number := self._one_number(first, rest[0])) is not None:
            return number, rest[1:]
        for kind in (calculus.operated, algebra.bracketed, functions.called):
            if (found := kind(self, factors)) is not None:
                return found
        if is_named(first):
            value, rest = self._named(first, rest)
            return value, rest
        return self._edited(first, self.scripted(self._base(first.base), first.scripts, first)), rest

    def _one_number(self, number: Node, following: Node) -> Basic | None:
        """A mixed number, or a decimal with its uncertainty. None if the two are factors."""
        parts = [part.spelling for part in following.children]
        if following.kind == "number":
            self.remarks.caution = "two numbers side by side may be one"
        elif (
            "." in number.text and following.kind == "fence" and re.fullmatch(r"\(\d+\)", following.spelling)
        ):
            self.remarks.caution = "digits in brackets may be an uncertainty or a period"
            if not self.choose(f"{following.spelling} is an uncertainty", ""):
                value = self._base(number)
                self.remarks.rounding *= max(int(parts[0]), 1)
                return value
        elif following.kind == "frac" and all(map(str.isdigit, [number.text, *parts])):
            is_proper = int(parts[0]) < int(parts[1])
            if is_proper and self.choose("", f"{number.text} {'/'.join(parts)} is a mixed number"):
                return self._base(number) + self._base(following)
        return None

    def scripted(self, value: Basic, scripts: Run, whole: Node) -> Basic:
        for script in scripts:
            if script.kind == "bang":
                is_double = isinstance(value, sympy.factorial) and whole.spelling.endswith("!!")
                self.integers |= {symbol.name for symbol in value.free_symbols if len(symbol.name) == 1}
                value = (
                    sympy.factorial2(value.args[0]) if is_double else sympy.factorial(value, evaluate=False)
                )
            elif script.text in names.CONJUGATES:
                self.note_complex(value)
                value = entrywise(sympy.conjugate, value)
            elif script.text == r"\dagger":
                value = algebra.adjoint(value)
            elif script.kind == "sup" and script.text in ("T", r"\top", r"\intercal") and is_matrix(value):
                value = value.T
            elif (
                script.kind == "sup"
                and script.children
                and script.children[0].kind == "sum"
                and script.text != "T"
            ):
                value = algebra.power(value, self.scalar(script.children[0]))
            else:
                return self.symbol_for(whole.spelling)
        return value

    def note_complex(self, value: Basic) -> None:
        if not is_matrix(value) and (value.is_Symbol or hasattr(value, "label")):
            self.complex_names.add(getattr(value, "label", None) or value.name)

    def _base(self, node: Node) -> Basic:
        kind, parts = node.kind, node.children
        if kind == "number":
            if "." in node.text:
                digits = int(node.text.replace(".", ""))
                self.remarks.rounding = max(self.remarks.rounding, 1 / max(digits, 1))
            return self._edited(node, Rational(node.text))
        if kind == "infinity":
            return sympy.oo
        if kind == "braced":
            return self.value(parts[0])
        if kind == "frac":
            return algebra.product(self.value(parts[0]), algebra.power(self.value(parts[1]), -sympy.S.One))
        if kind == "binom":
            self.integers |= names.names_in(*parts)
            return sympy.binomial(*map(self.scalar, parts))
        if kind == "root":
            return algebra.power(
                self.value(parts[-1]), 1 / self.scalar(parts[0]) if parts[1:] else sympy.S.Half
            )
        if kind == "cases":
            return functions.cases(self, node)
        if kind in ("fence", "matrix"):
            return algebra.enclosed(self, node)
        if kind == "accent" and node.text == r"\bar" and self.choose("", "a bar is a complex conjugate"):
            return entrywise(sympy.conjugate, self.value(parts[0]))
        return self.symbol_for(node.spelling, "dots that follow no plain pattern" if kind == "dots" else "")

    def symbol_for(self, text: str, unevaluated: str = "", is_commuting: bool = True) -> Expr:
        """A quantity that is known only by how it is written. It depends on the bound variables in it."""
        self.remarks.unevaluated = self.remarks.unevaluated or unevaluated
        self.opaque.add(text)
        words = set(re.findall(r"\\[a-zA-Z]+|[a-zA-Z]", text))
        variables = [Symbol(name) for name in self.bound if name in words or (len(name) > 1 and name in text)]
        if not is_commuting:
            self.remarks.caution = self.remarks.caution or ("it sums over operators" if variables else "")
            return Symbol(text, commutative=False)
        return applied(text, variables) if variables else Symbol(text)

    def condition(self, node: Node) -> Basic:
        if node.kind == "list":
            return sympy.And(*map(self.condition, node.items))
        members, signs = node.children[::2], node.children[1::2]
        if node.kind != "statement" or any(sign.text not in _COMPARISONS for sign in signs):
            raise Meaningless(f"the condition {node.spelling} is not a comparison")
        values = [self.scalar(member) for member in members]
        pairs = zip(signs, values, values[1:], strict=False)
        return sympy.And(
            *(_COMPARISONS[sign.text](a, b) for sign, a, b in pairs if not {a, b} & {sympy.oo, -sympy.oo})
        )

    def _named(self, factor: Node, rest: Run) -> tuple[Basic, Run]:
        prefix = ""
        if (
            factor.kind == "letter"
            and factor.text in names.INCREMENTS
            and rest
            and factor.text not in self.bound
        ):
            if is_named(rest[0]) and not is_letter(rest[0], *names.INCREMENTS):
                joint = f"{factor.text} {name_of(rest[0])}"
                is_defined = factor.text in self.scene.defined
                options = [f"{names.plain(joint)} is one symbol", f"{names.plain(factor.text)} is a factor"]
                if self.choose(*(options[::-1] if is_defined else options)) == is_defined:
                    prefix, factor, rest = factor.text.replace(r"\mathrm{d}", "d") + " ", rest[0], rest[1:]
            if not prefix and factor.text not in self.scene.defined or prefix == "d ":
                self.remarks.caution = f"{names.plain(factor.text)} may be an operator"
        if factor.base.kind == "word" or is_letter(factor, "D", r"\mathrm{D}", r"\Box", r"\square") and rest:
            self.remarks.caution = f"{names.plain(factor.base.text)} may be a unit or an operator"
        if factor.base.kind == "braced":
            inner = factor.base.children[0].factors[0]
            return self._edited(
                factor, self.scripted(self._named(inner, ())[0], factor.scripts, factor)
            ), rest
        powers = [script for script in factor.scripts if self._is_power(factor, script)]
        stem = (
            replace(factor, children=(factor.base, *(s for s in factor.scripts if s not in powers)))
            if powers
            else factor
        )
        arguments = rest[0] if rest and functions.is_applied(self, factor, rest[0]) else None
        value = self._quantity(prefix, stem, arguments)
        if arguments is not None:
            powers, rest = [*powers, *arguments.scripts], rest[1:]
        if any(script.text == "-1" for script in powers) and arguments is not None:
            self.remarks.caution = "a power -1 may be the inverse function"
        whole = factor if arguments is None else joined("term", [factor, arguments])
        return self._edited(factor, self.scripted(value, powers, whole)), rest

    def _is_power(self, factor: Node, script: Node) -> bool:
        if script.kind != "sup":
            return script.kind == "bang"
        if is_letter(factor, "e", r"\mathrm{e}") and not factor.script("sub") and script.children:
            return script.children[0].kind == "sum"
        if names.is_label(script) or script.text == "T" and algebra.is_operator(self, factor):
            return False
        is_index = names.is_upper_index(script) or script.text == "0"
        may_be_index = re.fullmatch(r"[a-zA-Z]{1,2}|\\[a-z]+", script.text) and script.text not in (
            r"\dagger",
            *names.CONJUGATES,
        )
        if not (is_index or may_be_index):
            return True
        options = [f"^{names.plain(script.text)} is an index", ""]
        if (
            not is_index
            and script.text not in "nmkNpsrd"
            and script.text not in self.bound
            and script.text[0] != "\\"
        ):
            self.remarks.caution = self.remarks.caution or f"^{script.text} may be an index"
        return not options[self.choose(*options)] if is_index else not self.choose(*options[::-1])

    def _quantity(self, prefix: str, stem: Node, fence: Node | None) -> Basic:
        """A name with its indices and arguments."""
        base, sub = stem.base, stem.script("sub")
        is_variable = self.scene.kinds.get(name_of(stem)) == "velocity"
        if base.kind == "accent" and base.text in names.DOTS and not prefix and not is_variable:
            inner = base.children[0].factors[0]
            undotted = joined("scripted", [inner.base, *inner.scripts, *stem.scripts])
            return self._differentiated(undotted, ["t"] * names.DOTS[base.text], fence)
        primes = sum(len(script.text) for script in stem.scripts if script.kind == "prime")
        labels = "".join(script.spelling for script in stem.scripts if script.kind == "sup")
        name = prefix + base.spelling + (sub.spelling if sub else "") + labels
        if self._sign:
            name = name.replace(r"\pm", self._sign)
        if primes and name + "'" * primes not in self.bound:
            variables = self.scene.signatures.get(name, ())
            options = [f"{names.plain(name)}' is a derivative", ""]
            has_second = any(f"{name}''" in tree.spelling for tree in self.whole) and name in tuple("xyuf")
            is_likely = len(variables) == 1 or fence is not None or has_second
            if self.choose(*(options if is_likely else options[::-1])) != is_likely:
                unprimed = joined("scripted", [base, *(s for s in stem.scripts if s.kind != "prime")])
                return self._differentiated(
                    unprimed, [variables[0] if variables else "t" if name == "x" else "x"] * primes, fence
                )
        variables = self.scene.signatures.get(base.spelling, ())
        may_be_partial = len(variables) > 1 and sub and set(sub.text) <= set(variables) and not labels
        if sub and may_be_partial and not self.choose(f"{names.plain(name)} is a partial derivative", ""):
            return self._differentiated(base, list(sub.text), fence)
        name += "'" * primes
        arguments = [] if fence is None else functions.arguments_in(self, fence)
        if (special := functions.special(self, name, stem, arguments)) is not None:
            return special
        is_defined = name in self.scene.matrices and name not in self._inlined and fence is None
        if is_defined and not self.choose(f"{names.plain(name)} is the matrix defined earlier", ""):
            self._inlined.append(name)
            value = self.value(self.scene.matrices[name])
            self._inlined.pop()
            return value
        is_spin = self.scene.kinds.get(base.spelling) == "sign" and sub is not None
        if (
            sub
            and name not in self.bound
            and (indices := self._indices(base, sub))
            and (not is_spin or names.names_in(*sub.children) & set(self.bound))
        ):
            name, arguments = f"{prefix}{base.spelling}_{labels}" + "'" * primes, [*indices, *arguments]
        if (
            base.kind == "accent"
            and base.text == r"\bar"
            and not arguments
            and base.children[0].spelling in "zw"
        ):
            self.complex_names.add(base.children[0].spelling)
            return sympy.conjugate(Symbol(base.children[0].spelling))
        return algebra.quantity(self, name, stem, arguments)

    def _indices(self, base: Node, sub: Node) -> list[Expr]:
        indices = names.indices_of(sub)
        is_bound = bool(names.names_in(*sub.children) & set(self.bound))
        if not indices or not (
            is_bound or base.spelling in self.scene.families and names.has_usual_indices(sub)
        ):
            return []
        if is_bound and self.choose("", f"the subscript of {names.plain(base.spelling)} is a label"):
            return []
        return self.index_values(indices)

    def index_values(self, indices: Sequence[Run | Node]) -> list[Expr]:
        self.bound += ["i", "e"]  # no constants here
        try:
            values = [
                self.scalar(index if isinstance(index, Node) else product_of(index)) for index in indices
            ]
        finally:
            del self.bound[-2:]
        self.integers |= {
            s.name
            for value in values
            for s in value.free_symbols
            if re.fullmatch(r"[i-nNMLRpq]'*|\\ell", s.name)
        }
        return values

    def _differentiated(self, stem: Node, variables: list[str], fence: Node | None) -> Basic:
        arguments = [] if fence is None else functions.arguments_in(self, fence)
        slots = [Symbol(name) for name in self.scene.signatures.get(name_of(stem), variables[:1])]
        value = self._quantity("", stem, None)
        if arguments:
            if len(slots) != len(arguments) or not set(map(Symbol, variables)) <= set(slots):
                slots = [Symbol(variables[0])] if len(arguments) == 1 else []
            if not slots or not (value.is_Symbol or hasattr(value, "label")):
                return applied(f"{stem.spelling} differentiated by {' '.join(variables)}", arguments)
            return functions.derivative_at(
                value, [slots.index(Symbol(name)) for name in variables], arguments
            )
        for name in variables:
            value = entrywise(Slope, value, Symbol(name))
        return value


def _spelled(factors: Run) -> str:
    return names.plain(" ".join(factor.spelling for factor in factors))
