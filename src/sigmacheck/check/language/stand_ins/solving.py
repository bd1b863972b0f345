"""Solve equations for some of their symbols, so that the others can be drawn freely."""

from collections.abc import Callable, Iterator, Sequence

import sympy
from sympy import Dummy, Expr, S, Symbol
from sympy.solvers.solvers import unrad

from sigmacheck._binding import substitute
from sigmacheck.check import normal_form
from sigmacheck.check.call_limit import attempt
from sigmacheck.check.language.domain import Amplitude, OwnSymbol
from sigmacheck.check.numeric.balls import Unsupported
from sigmacheck.check.numeric.roots import roots

# Symbols in terms of those that stay free.
Solution = dict[Symbol, Expr]

MOST_BRANCHES = 16
_LONGEST_TO_FACTOR = 200


def solutions(equations: Sequence[Expr], unknowns: Callable[[Expr], list[Symbol]]) -> list[Solution]:
    """Each branch of the common zeros. `unknowns` names what an equation may be solved for, the best first.

    Some branches may be spurious, or miss a symbol's assumptions. The caller tests that point by point.
    """
    found = []
    for solution in _branches(list(equations), {}, unknowns):
        found += [solution] * (solution not in found)
        if len(found) > MOST_BRANCHES:
            raise Unsupported(f"the premises have more than {MOST_BRANCHES} branches of solutions")
    return found


def linear_solution(equation: Expr, unknown: Symbol) -> Expr | None:
    """The unknown may stand in an integral or a sum, as long as that is linear in it."""
    slope = equation.diff(unknown)
    if slope.has(unknown) or slope == 0 or _hides(equation, unknown):
        return None
    return -substitute(equation, {unknown: S.Zero}) / slope


def _hides(equation: Expr, unknown: Symbol) -> bool:
    """Whether a slope would miss how the equation depends on the unknown, or is zero in some case."""
    for part in equation.atoms(sympy.Piecewise):
        if part.has(unknown) and any(c.has(unknown) or not branch.has(unknown) for branch, c in part.args):
            return True
    rough = (part for part in equation.atoms(sympy.Function) if not isinstance(part, sympy.Piecewise))
    return any(unknown in part.free_symbols for part in rough)


def _branches(
    equations: list[Expr], known: Solution, unknowns: Callable[[Expr], list[Symbol]]
) -> Iterator[Solution]:
    equations = sorted(
        filter(lambda each: not is_zero(each), map(_numerator, equations)), key=sympy.count_ops
    )
    if not equations:
        yield known
        return
    if any(not equation.free_symbols or equation.is_zero is False for equation in equations):
        return
    for place, equation in enumerate(equations):
        if (factors := _factors(equation)) != [equation]:
            for factor in factors:
                yield from _branches([*equations[:place], factor, *equations[place + 1 :]], known, unknowns)
            return
    for solve in (_safely_linear, _linear, _quadratic):
        for place, equation in enumerate(equations):
            for unknown in unknowns(equation):
                if values := solve(equation, unknown):
                    others = equations[:place] + equations[place + 1 :]
                    for value in values:
                        rest = [substitute(each, {unknown: value}) for each in others]
                        yield from _branches(rest, _joined(known, {unknown: value}), unknowns)
                    # Where the slope is zero too, the other equations may have solutions of their own.
                    if solve is _linear and others and not isinstance(unknown, Amplitude):
                        flat = [equation.diff(unknown), substitute(equation, {unknown: S.Zero})]
                        yield from _branches([*flat, *others], known, unknowns)
                    return
    yield _joined(known, _by_newton(equations, unknowns))


def _joined(known: Solution, new: Solution) -> Solution:
    return {symbol: substitute(value, new) for symbol, value in known.items()} | new


def is_zero(equation: Expr) -> bool:
    return equation == 0 or bool(attempt(lambda: normal_form.is_zero(equation, S.Zero, {})))


def _numerator(equation: Expr) -> Expr:
    """Without radicals, where that is plain."""
    if equation.has(sympy.Integral, sympy.Sum, sympy.Piecewise):
        return equation
    numerator = equation.as_numer_denom()[0]
    radicals = [p for p in numerator.atoms(sympy.Pow) if p.exp.is_Rational and p.exp.q > 1 and p.free_symbols]
    # A symbol outside the radicals will do as the unknown, with no spurious root.
    if not radicals or numerator.free_symbols.difference(*(part.free_symbols for part in radicals)):
        return numerator
    found = attempt(lambda: unrad(numerator))
    return found[0] if found and not found[1] else numerator


def _factors(equation: Expr) -> list[Expr]:
    """Those that can be zero. One that stands alone is left as it is, or it would be factored for ever."""
    is_plain = sympy.count_ops(equation) < _LONGEST_TO_FACTOR and not equation.has(sympy.Piecewise)
    product = (
        is_plain and not equation.has(sympy.Integral) and attempt(lambda: sympy.factor(equation))
    ) or equation
    powers = [part.as_base_exp() for part in sympy.Mul.make_args(product) if part.free_symbols]
    if len(powers) == 1 and not (powers[0][1].is_Integer and powers[0][1] > 1):
        return [equation]
    bases = (base if power.is_positive else base**power for base, power in powers)
    return [base for base in dict.fromkeys(bases) if base.is_zero is not False]


def _safely_linear(equation: Expr, unknown: Symbol) -> list[Expr]:
    return _linear(equation, unknown) if equation.diff(unknown).is_zero is False else []


def _linear(equation: Expr, unknown: Symbol) -> list[Expr]:
    value = linear_solution(equation, unknown)
    return [] if value is None else [value]


def _quadratic(equation: Expr, unknown: Symbol) -> list[Expr]:
    if _hides(equation, unknown) or (a := equation.diff(unknown, 2) / 2).has(unknown) or a == 0:
        return []
    b, c = (substitute(part, {unknown: S.Zero}) for part in (equation.diff(unknown), equation))
    if b == 0:
        return [sign * sympy.sqrt(-c / a) for sign in (1, -1)]
    return [(sign * sympy.sqrt(b**2 - 4 * a * c) - b) / (2 * a) for sign in (1, -1)]


def _by_newton(equations: list[Expr], unknowns: Callable[[Expr], list[Symbol]]) -> Solution:
    chosen: list[Symbol] = []
    for equation in sorted(equations, key=lambda each: len(unknowns(each))):
        left = [s for s in unknowns(equation) if s not in chosen and not s.is_integer]
        if not left:
            raise Unsupported(f"the premise {equation} = 0 has no symbol left that it can be solved for")
        chosen.append(max(left, key=equation.count))
    # The declared signs would let sympy simplify the slopes for values that the search may pass through.
    plain = {symbol: Dummy(symbol.name, real=symbol.is_real or None) for symbol in chosen}
    starts = [OwnSymbol(f"<start of {symbol}>", **symbol.assumptions0) for symbol in chosen]
    values = roots([equation.xreplace(plain) for equation in equations], list(plain.values()), starts)
    return dict(zip(chosen, values, strict=True))
