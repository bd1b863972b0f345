"""Make plain sympy of what a formula means: take its derivatives, and say which symbols are real."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field

import sympy
from sympy import Basic, DiracDelta, Expr, Integral, Symbol, oo

from sigmacheck.latex import algebra
from sigmacheck.latex.calculus import COORDINATE
from sigmacheck.latex.nodes import (
    At,
    Meaningless,
    Slope,
    Tends,
    Unknown,
    Untransformed,
    bound_by,
    entries,
    is_matrix,
    is_remainder,
    unknown,
    with_values,
)

_CONSTANTS = ("G", "c", "m", "q", "e", "g", "k", r"\hbar", "k_{B}", r"\epsilon", r"\varepsilon", r"\pm", "#")


def dependences(
    values: Iterable[Basic], signatures: Mapping[str, Sequence[str]], opaque: set[str], all_vary: bool
) -> dict[str, list[str]]:
    """The variables on which each symbol depends in silence, as far as the derivatives in `values` show."""
    slopes = sorted(
        {slope for value in values for slope in value.atoms(Slope)},
        key=lambda s: (len(s.args[0].free_symbols), str(s)),
    )
    found: dict[str, list[str]] = {}
    axes = {slope.args[1].name for slope in slopes} & set("xyz")
    for slope in slopes:
        inner = slope.args[0]
        while isinstance(inner, Slope):
            inner = inner.args[0]
        variable, symbols = slope.args[1].name, {s.name for s in inner.free_symbols if not is_remainder(s)}
        varying = {
            name for name in symbols if name not in _CONSTANTS and not name.endswith("_{0}")
        } or symbols - {"#"}
        are_axes = variable in tuple("xyz") and (len(axes) == 3 or variable in symbols)
        varying -= {variable, *("xyz" if are_axes else "")}
        is_explained = variable in symbols or any(variable in found.get(name, ()) for name in symbols)
        is_everything = all_vary or variable.startswith(COORDINATE) or not is_explained
        for name in sorted(
            varying
            if is_everything
            else {n for n in varying if n in opaque or "[" in n or variable in signatures.get(n, ())}
        ):
            usual = signatures.get(name, ())
            found[name] = list(
                dict.fromkeys([*(usual if variable in usual else ()), *found.get(name, ()), variable])
            )
    return found


@dataclass
class Lowering:
    dependences: Mapping[str, Sequence[str]] = field(default_factory=dict)
    complex_names: set[str] = field(default_factory=set)
    swaps: dict[tuple[Basic, Basic], Expr] = field(default_factory=dict)
    _known: dict[tuple[Basic, frozenset[str]], Basic] = field(default_factory=dict)

    def symbol(self, name: str) -> Symbol:
        return Symbol(name) if name in self.complex_names else Symbol(name, real=True)

    def together(self, values: Sequence[Basic]) -> list[Basic]:
        """A symbol that anything is differentiated or integrated by stays a symbol in all of `values`."""
        nodes = [
            node for value in values for node in value.atoms(Slope, At, Integral, sympy.Sum, sympy.Product)
        ]
        variables = frozenset(
            x.name
            for n in nodes
            for x in (n.variables if isinstance(n, Integral) else bound_by(n) or [n.args[1]])
        )
        return [self._whole(value, variables) for value in values]

    def _whole(self, value: Basic, variables: frozenset[str]) -> Basic:
        if is_matrix(value):
            return value.applyfunc(lambda entry: self._whole(entry, variables))
        if not value.is_commutative and isinstance(value, Expr):
            value = algebra.as_words(value, self.swaps)
        return self._lowered(value, variables)

    def _lowered(self, value: Basic, variables: frozenset[str]) -> Basic:
        if (value, variables) not in self._known:
            self._known[value, variables] = self._rebuilt(value, variables)
        return self._known[value, variables]

    def _varying(self, name: str, order: str = "") -> Expr:
        slots = self.dependences[name]
        function = unknown(name, tuple(int(slot == order) for slot in slots), name not in self.complex_names)
        return function(*(Symbol(slot, real=True) for slot in slots))

    def _rebuilt(self, value: Basic, variables: frozenset[str]) -> Basic:
        if value.is_Symbol:
            is_varying = value.name in self.dependences and value.name not in variables
            return self._varying(value.name) if is_varying else self.symbol(value.name)
        if not value.args:
            return value
        parts = [self._lowered(part, variables) for part in value.args]
        if isinstance(value, Unknown):
            return unknown(value.label, value.orders, value.label not in self.complex_names)(*parts)
        if isinstance(value, Slope):
            body, x = parts
            others = [name for name in variables if x.name in self.dependences.get(name, ())]
            chained = (body.diff(self.symbol(name)) * self._varying(name, x.name) for name in others)
            return _differentiated(body, x) + sum(chained)
        if isinstance(value, At):
            return _at(*parts) if not isinstance(value, Tends) else _limit(*parts)
        return value.func(*parts)


def _differentiated(body: Expr, x: Symbol) -> Expr:
    slope = body.diff(x)
    if slope.has(sympy.Derivative):
        raise Meaningless("a derivative in it cannot be taken")
    return slope


def _at(body: Expr, x: Symbol, place: Expr) -> Expr:
    if not place.is_infinite:
        value = with_values(body, {x: place})
        if not value.has(sympy.nan, sympy.zoo, oo, -oo) or body.has(Integral, sympy.Sum):
            return value
    return _limit(body, x, place, sympy.S.One)


def _limit(body: Expr, x: Symbol, place: Expr, side: Expr) -> Expr:
    if x not in body.free_symbols:
        raise Meaningless(f"what tends to a limit depends on {x} in silence")
    return sympy.Limit(body, x, place, "-" if side == -1 else "+")


def comparable(left: Basic, right: Basic) -> tuple[Basic, Basic, str]:
    """Two sides that have values, and what was done to both to get them."""
    if is_matrix(left) or is_matrix(right):
        model = left if is_matrix(left) else right
        return algebra.shaped_like(left, model), algebra.shaped_like(right, model), ""
    if inverse := next(iter(left.atoms(Untransformed) | right.atoms(Untransformed)), None):
        return (
            _transformed(left, *inverse.args[1:]),
            _transformed(right, *inverse.args[1:]),
            "their Laplace transforms",
        )
    open_ended = [
        limit[0]
        for side in (left, right)
        for node in side.atoms(Integral)
        for limit in node.limits
        if len(limit) == 1
    ]
    if open_ended:
        left, right = (side.diff(open_ended[0]) for side in (left, right))
        if any(
            len(limit) == 1
            for side in (left, right)
            for node in side.atoms(Integral)
            for limit in node.limits
        ):
            raise Meaningless("it has an integral without limits")
        return left, right, f"their derivatives in {open_ended[0]}"
    return left, right, ""


def _transformed(side: Expr, s: Symbol, t: Symbol) -> Expr:
    terms, plain = [], []
    for term in sympy.Add.make_args(sympy.expand_mul(side, deep=False)):
        weight, rest = term.as_independent(t, as_Add=False)
        if isinstance(rest, Untransformed):
            terms.append(weight * rest.args[0])
        elif term.has(Untransformed):
            raise Meaningless("an inverse Laplace transform stands inside something else")
        else:
            plain.append(term)
    return sympy.Add(*terms) + (Integral(sympy.Add(*plain) * sympy.exp(-s * t), (t, 0, oo)) if plain else 0)


def without_deltas(value: Basic) -> Basic:
    """Sift each δ that is integrated.

    One that is not is dropped where its weight vanishes, and else is unknown.
    """
    if not any(entry.has(DiracDelta) for entry in entries(value)):
        return value
    value = value.replace(lambda node: isinstance(node, Integral) and node.has(DiracDelta), _sifted)
    for delta in value.atoms(DiracDelta):
        argument, weight = delta.args[0], Symbol("weight")
        x = min(argument.free_symbols, key=str, default=None)
        slope = argument.diff(x) if x is not None else None
        if len(delta.args) == 1 and slope is not None and slope.is_number and not is_matrix(value):
            at_the_jump = value.xreplace({delta: weight}).diff(weight).xreplace({x: x - argument / slope})
            if at_the_jump.expand() == 0:
                value = value.xreplace({delta: 0})
                continue
        even = -argument if argument.could_extract_minus_sign() and len(delta.args) == 1 else argument
        value = value.xreplace(
            {delta: unknown(r"\delta", (int(delta.args[1]) if delta.args[1:] else 0,), True)(even)}
        )
    return value


def _sifted(integral: Integral) -> Expr:
    (x, *ends), *outer = integral.limits
    terms = []
    for term in sympy.Add.make_args(sympy.expand_mul(integral.function)):
        deltas = [f for f in sympy.Mul.make_args(term) if isinstance(f, DiracDelta) and f.has(x)]
        if not term.has(DiracDelta):
            terms.append(Integral(term, (x, *ends)))
            continue
        if (
            len(deltas) != 1
            or len(deltas[0].args) > 1
            or not ends
            or (slope := deltas[0].args[0].diff(x)).has(x)
        ):
            raise Meaningless("it has a δ that cannot be integrated")
        root = sympy.expand(x - deltas[0].args[0] / slope)
        steps = [sympy.Heaviside(gap, 1) for gap in (root - ends[0], ends[1] - root) if not gap.has(oo, -oo)]
        terms.append((term / deltas[0]).xreplace({x: root}) * sympy.Mul(*steps) / sympy.Abs(slope))
    return Integral(sympy.Add(*terms), *outer) if outer else sympy.Add(*terms)
