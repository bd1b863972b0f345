"""Guess the closed-form factor between the sides of a false claim. The caller confirms each guess."""

import math
from collections.abc import Callable, Iterator

import sympy
from flint import acb, arb, ctx
from sympy import Basic, Expr, Rational, Symbol

from sigmacheck.check.language.domain import Domain, Point
from sigmacheck.check.language.floats import exact_where_meant, has_rounded_float
from sigmacheck.check.language.points import completed
from sigmacheck.check.language.sides import Values, number
from sigmacheck.check.numeric.closed_forms import closed_form, simple_fraction
from sigmacheck.check.numeric.program import Program

Ratio = Callable[[Point], acb]

# No closed form needs more, and `simple_fraction` cannot read a much longer number.
BITS_TO_RECOGNISE = 1152
_LONGEST = 18


class _NoFit(Exception):
    pass


def by_cancelling(false: Basic, true: Basic) -> Iterator[Expr]:
    """What is left when the factors that two products share are struck out."""
    if false.is_Matrix or true.is_Matrix or true == 0:
        return
    if has_rounded_float(false) or has_rounded_float(true):
        return
    factors = sympy.Mul.make_args(exact_where_meant(false) / exact_where_meant(true))
    exponent = sympy.Add(*(factor.exp for factor in factors if isinstance(factor, sympy.exp)))
    powers = [part for factor in factors if not isinstance(factor, sympy.exp) for part in _by_base(factor)]
    exponents: dict[Expr, Expr] = {}
    for base, power in (part.as_base_exp() for part in powers):
        exponents[base] = exponents.get(base, 0) + power
    left = [base**power for base, power in exponents.items() if sympy.expand(power) != 0]
    if all(power.as_base_exp()[0].is_Atom for power in left) and (exponent == 0 or not exponent.is_number):
        joined = sympy.Mul.make_args(sympy.powsimp(sympy.Mul(*left)))
        ratio = sympy.Mul(*map(_with_short_exponent, joined)) * sympy.exp(exponent)
        if ratio != 0 and sympy.count_ops(ratio) <= _LONGEST and not exponent.atoms(sympy.Function):
            yield tidied(ratio)


def _by_base(power: Expr) -> list[Expr]:
    """(2π)**k as 2**k and π**k, so that each can cancel."""
    base, exponent = power.as_base_exp()
    parts = sympy.Mul.make_args(base)
    if len(parts) == 1 or not (exponent.is_integer or all(part.is_positive for part in parts)):
        return [power]
    return [piece for part in parts for piece in _by_base(part**exponent)]


def _with_short_exponent(power: Expr) -> Expr:
    base, exponent = power.as_base_exp()
    return base ** min(sympy.expand(exponent), sympy.factor(exponent), key=sympy.count_ops)


def by_fitting(
    lhs: Values, rhs: Values, domain: Domain, base: Point, precisions: tuple[int, ...], tolerance: float
) -> Iterator[Expr]:
    """Fit rhs / lhs to a constant times powers of the symbols and powers with integer exponents."""

    def ratio(point: Point) -> acb:
        point = completed(domain, point)
        for bits in precisions:
            pairs = zip(lhs.at(point, bits), rhs.at(point, bits), strict=True)
            left, right = max(pairs, key=lambda pair: pair[0].abs_lower())
            value = right / left
            if value.is_zero():
                break
            if value.rad() < value.abs_lower() * tolerance:
                return value
        raise _NoFit

    try:
        with ctx.workprec(min(precisions[0], BITS_TO_RECOGNISE)):
            factor = _Fit(ratio, domain, base, tolerance).factor()
    except (_NoFit, ArithmeticError):
        return
    yield tidied(factor)


class _Fit:
    def __init__(self, ratio: Ratio, domain: Domain, base: Point, tolerance: float) -> None:
        self._ratio, self._domain, self._base, self._tolerance = ratio, domain, base, tolerance
        self._found: Expr = sympy.S.One
        symbols = [*domain.listed, *domain.free]
        self._signs = [s for s in symbols if set(domain.listed.get(s, ())) == {1, -1}]
        whole = [s for s in symbols if s.is_integer or all(v.is_Integer for v in domain.listed.get(s, [s]))]
        self._counters = [s for s in whole if s not in self._signs]
        self._continuous = [s for s in symbols if s not in whole]

    def factor(self) -> Expr:
        for symbol in self._continuous:
            self._found *= symbol ** self._exponent(symbol)
        for symbol in self._signs:
            if self._change(self._base, symbol, -self._base[symbol]).real < 0:
                self._found *= symbol
        for symbol in self._counters:
            self._fit_counter(symbol)
        return self._found * self._recognised(self._rest(self._base))

    def _rest(self, point: Point) -> acb:
        """What the factors found so far leave unexplained."""
        return self._ratio(point) / Program(self._found, list(point))(*map(number, point.values()))

    def _change(self, point: Point, symbol: Symbol, value: Expr) -> acb:
        return self._rest({**point, symbol: value}) / self._rest(point)

    def _recognised(self, value: acb) -> Expr:
        if (form := closed_form(value, self._tolerance)) is None:
            raise _NoFit
        return form

    def _rational(self, value: arb) -> Rational:
        denominator = 12 if self._tolerance < 1e-6 else 2
        if (fraction := simple_fraction(value, denominator, 8 * self._tolerance)) is None:
            raise _NoFit
        return fraction

    def _others(self, symbol: Symbol, wanted: list[Expr]) -> list[Expr]:
        """Other values of `symbol` that the domain allows."""
        here = self._base[symbol]
        values = dict.fromkeys(sympy.expand(value) for value in self._domain.listed.get(symbol, wanted))
        return [v for v in values if v not in (here, 0) and self._domain.allows({**self._base, symbol: v})]

    def _exponent(self, symbol: Symbol) -> Expr:
        """The power of a continuous symbol, which may be linear in the integers."""
        here = self._base[symbol]
        scales = (2, Rational(1, 2), Rational(9, 8), Rational(7, 8), Rational(1001, 1000))
        others = [v for v in self._others(symbol, [here * scale for scale in scales]) if abs(v) != abs(here)]
        if not others:
            return sympy.S.Zero

        def at(point: Point) -> Rational:
            stretch = abs(number(others[0]) / number(here)).log()
            return self._rational(abs(self._change(point, symbol, others[0])).log() / stretch)

        exponent = first = at(self._base)
        for counter in self._counters:
            count = self._base[counter]
            for other in self._others(counter, [count + 1, count + 2, count - 1])[:1]:
                exponent += (at({**self._base, counter: other}) - first) / (other - count) * (counter - count)
        return sympy.expand(exponent)

    def _fit_counter(self, symbol: Symbol) -> None:
        """Find symbol**power * base**symbol."""
        here = self._base[symbol]
        far = [here // 2, here // 4] if abs(here) > 64 else [here + 4, here + 8, here - 4, here + 1, here - 1]
        others = self._others(symbol, far)[:2]
        if len(others) == 2:
            logs = [abs(self._change(self._base, symbol, other)).log() for other in others]
            stretches = [abs(number(other / here)).log() for other in others]
            steps = [int(other - here) for other in others]
            determinant = stretches[0] * steps[1] - stretches[1] * steps[0]
            self._found *= symbol ** self._rational((logs[0] * steps[1] - logs[1] * steps[0]) / determinant)
        neighbours = self._others(symbol, [here + 1, here - 1, here + 2, here - 2])
        if neighbours:
            nearest = min(neighbours, key=lambda value: abs(value - here))
            step = nearest - here
            growth = self._change(self._base, symbol, nearest) ** int(math.copysign(1, step))
            base = self._recognised(growth)
            if len(self._domain.listed.get(symbol, ())) == 2 and base**4 != 1:
                raise _NoFit  # some power passes through any two values
            self._found *= base ** (symbol / abs(step))


def tidied(factor: Expr) -> Expr:
    """Write -2*(-1)**N as 2*(-1)**(N - 1), the way a phase is usually printed."""
    factor = sympy.powsimp(factor, combine="exp") if factor.has(sympy.exp) else factor
    factor = factor.replace(_is_even_power_of_i, lambda power: (-1) ** sympy.expand(power.exp / 2))
    parts = sympy.Mul.make_args(factor)
    phases = [part for part in parts if part.is_Pow and part.base == -1 and part.exp.is_integer]
    if not phases:
        return factor
    rest = sympy.Mul(*(part for part in parts if part not in phases))
    constant, exponent = sympy.Add(*(phase.exp for phase in phases)).as_coeff_Add()
    exponent = -exponent if exponent.could_extract_minus_sign() else exponent
    if rest.could_extract_minus_sign():
        rest, constant = -rest, constant + 1
    phase = sympy.Pow(-1, exponent - constant % 2, evaluate=False)
    return phase if rest == 1 else sympy.Mul(*sympy.Mul.make_args(rest), phase, evaluate=False)


def _is_even_power_of_i(node: Basic) -> bool:
    return bool(node.is_Pow and node.base is sympy.I and sympy.expand(node.exp / 2).is_integer)
