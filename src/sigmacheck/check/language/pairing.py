"""The integral of a distribution against a test function, by the definition of each operation on it.

A derivative moves onto the test function. A limit, a series or an integral is taken after the integral.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import sympy
from sympy import (
    Abs,
    Add,
    Basic,
    Derivative,
    DiracDelta,
    Dummy,
    Expr,
    Heaviside,
    Integral,
    Limit,
    Mul,
    S,
    Sum,
    Symbol,
    oo,
)

from sigmacheck._binding import bound_by, names_in, parts_of, primed, substitute
from sigmacheck._cauchy import PairedIntegral
from sigmacheck.check.call_limit import attempt
from sigmacheck.check.numeric.balls import Unsupported
from sigmacheck.check.numeric.landmarks import degree_in
from sigmacheck.check.numeric.reduction import gaussian

_ROUGH = (
    Heaviside,
    sympy.sign,
    Abs,
    sympy.Piecewise,
    sympy.floor,
    sympy.ceiling,
    sympy.frac,
    sympy.Max,
    sympy.Min,
)
# A test function has a zero of this order at a finite end, so that no derivative leaves a term there.
_FLATNESS = 6
_USUAL_REACH = 4


def is_principal_part(part: Basic) -> bool:
    """Such as P(1/x), without a range."""
    return getattr(part, "is_distribution", False) is True


@dataclass(frozen=True)
class Pairing:
    """`variable` runs from `low` to `high`. `real` is the same symbol, or a twin that is known to be real."""

    variable: Symbol
    real: Symbol
    centre: Symbol
    low: Expr
    high: Expr
    # What the centre is measured from: zero, or a symbol that lists the far places where something happens.
    anchor: Expr = S.Zero

    @property
    def middle(self) -> Expr:
        ends = [end for end in (self.low, self.high) if end.is_finite]
        return Add(*ends) / max(len(ends), 1)

    @cached_property
    def test_function(self) -> Expr:
        zeros = ((self.real - end) ** _FLATNESS for end in (self.low, self.high) if end.is_finite)
        return sympy.exp(-((self.real - self.middle - self.anchor - self.centre) ** 2)) * Mul(*zeros)

    def of(self, side: Basic) -> Expr:
        if side.is_Matrix:
            raise Unsupported("a matrix of distributions has no method: state its entries one by one")
        twin = {self.variable: self.real} if self.real != self.variable else {}
        return self._paired(side.xreplace(twin), self.test_function, 0)

    def _paired(self, body: Expr, weight: Expr, derivatives: int) -> Expr:
        """∫ body × weight. The weight is an ordinary function, and has been differentiated so many times."""
        x = self.real
        if derivatives >= _FLATNESS and (self.low.is_finite or self.high.is_finite):
            raise Unsupported("a distribution on a bounded range has too many derivatives")
        if not self._is_singular(body):
            return self._ordinary(body, weight, derivatives)
        if body.is_Add:
            return Add(*(self._paired(term, weight, derivatives) for term in body.args))
        if body.is_Mul:
            constant, moving = body.as_independent(x, as_Add=False)
            singular = [factor for factor in Mul.make_args(moving) if self._is_singular(factor)]
            if len(singular) == 1 or self._are_independent(singular):
                others = Mul(*(factor for factor in Mul.make_args(moving) if factor != singular[0]))
                return constant * self._paired(singular[0], weight * _off_its_jumps(others), derivatives)
        elif isinstance(body, DiracDelta):
            return self._sifted(body, weight, derivatives)
        elif is_principal_part(body):
            return self._ordinary(body.args[0], weight, derivatives)
        elif isinstance(body, Derivative):
            return self._by_parts(body, weight, derivatives)
        elif isinstance(body, (Limit, Integral, Sum)):
            is_definite = all(len(limit) == 3 for limit in getattr(body, "limits", ()))
            if is_definite and not any(part.has(x) for part in body.args[1:]):
                return self._afterwards(body, weight, derivatives)
        raise Unsupported(f"{body} is no distribution in {self.variable} that can be tested")

    def _are_independent(self, factors: list[Expr]) -> bool:
        """Whether the first fixes the variable, and leaves the others as deltas in further symbols."""
        x, line = self.real, factors[0].args[0]
        if not all(isinstance(factor, DiracDelta) for factor in factors) or line.diff(x).has(x):
            return False
        root = -line.subs(x, 0) / line.diff(x)
        return all(sympy.expand(factor.args[0].subs(x, root)).free_symbols for factor in factors[1:])

    def _is_singular(self, body: Basic) -> bool:
        """Whether it may be more than a function of the variable."""

        def is_operation(part: Basic) -> bool:
            if isinstance(part, (Integral, Sum)):
                if any(limit.has(self.real) for limit in part.limits):
                    return False
                return part.has(DiracDelta) or any(limit.has(oo, -oo) for limit in part.limits)
            return isinstance(part, (DiracDelta, Derivative, Limit)) or is_principal_part(part)

        def is_open(part: Basic) -> bool:
            return not isinstance(part, Integral)

        return any(is_operation(part) and self.real in part.free_symbols for part in parts_of(body, is_open))

    def _ordinary(self, body: Expr, weight: Expr, derivatives: int) -> Expr:
        x = self.real
        if body == 0:
            return S.Zero
        if body.is_Add and body.has(x):
            poles = [term for term in body.args if self._multiple_pole(term)]
            if poles:
                rest = Add(*(term for term in body.args if term not in poles))
                return Add(*(self._ordinary(term, weight, derivatives) for term in (*poles, rest)))
        constant, body = body.as_independent(x, as_Add=False)
        if (pole := self._multiple_pole(body)) and not weight.has(*_ROUGH):
            # Hadamard's finite part, which is what the derivative of a principal value comes to.
            lower = pole.base ** (pole.exp + 1) / (pole.exp + 1) / pole.base.diff(x)
            return -constant * self._paired(lower, (weight * body / pole).diff(x), derivatives + 1)
        closed = self._in_closed_form(body * weight)
        return constant * (
            PairedIntegral(body * weight, (x, self.low, self.high)) if closed is None else closed
        )

    def _multiple_pole(self, term: Expr) -> Expr | None:
        x, factors = self.real, Mul.make_args(term)
        for factor in factors if not term.has(*_ROUGH) else ():
            if factor.is_Pow and factor.exp.is_Integer and factor.exp < -1:
                is_linear = factor.base.has(x) and not factor.base.diff(x).has(x)
                if is_linear and (term / factor).is_polynomial(x):
                    return factor
        return None

    def _in_closed_form(self, integrand: Expr) -> Expr | None:
        """Polynomials times waves and Gaussians, over the whole line."""
        x = self.real
        if (self.low, self.high) != (-oo, oo) or any(part.has(x) for part in integrand.atoms(*_ROUGH)):
            return None
        waves = {
            wave: wave.rewrite(sympy.exp) for wave in integrand.atoms(sympy.sin, sympy.cos) if wave.has(x)
        }
        marks = {each: Dummy() for each in integrand.xreplace(waves).atoms(sympy.exp)}
        if not (marked := integrand.xreplace(waves).xreplace(marks)).is_polynomial(x, *marks.values()):
            return None
        total, back = S.Zero, {mark: each for each, mark in marks.items()}
        for powers, coefficient in sympy.Poly(marked, *back).terms():
            exponent = Add(*(power * each.exp for power, each in zip(powers, back.values(), strict=True)))
            if not exponent.is_polynomial(x) or not exponent.diff(x, 2).is_negative:
                return None
            if (value := gaussian(coefficient * sympy.exp(sympy.expand(exponent)), x, set())) is None:
                return None
            total += value.replace(lambda part: isinstance(part, Integral), lambda moment: moment.doit())
        return total

    def _sifted(self, delta: DiracDelta, weight: Expr, derivatives: int) -> Expr:
        x, (argument, order) = self.real, (*delta.args, S.Zero)[:2]
        slope = argument.diff(x)
        if any(argument.subs(x, end) == 0 for end in (self.low, self.high) if end.is_finite):
            raise Unsupported(f"{delta} sits on an end of the range of {self.variable}: declare that real")
        if slope.has(x) and order == 0:
            return Integral(weight * delta, (x, self.low, self.high))
        if slope.has(x):
            lower = DiracDelta(argument, order - 1)
            return -self._paired(lower, (weight / slope).diff(x), derivatives + 1)
        if not order.is_Integer:
            raise Unsupported(f"the order of {delta} must be a number")
        root = -argument.subs(x, 0) / slope
        inside = Mul(*(Heaviside(gap) for gap in (self.high - root, root - self.low) if not gap.has(oo, -oo)))
        return inside * substitute(weight.diff(x, order), {x: root}) / (-slope) ** order / Abs(slope)

    def _by_parts(self, derivative: Derivative, weight: Expr, derivatives: int) -> Expr:
        *earlier, (variable, count) = derivative.variable_count
        if not (count.is_Integer and variable.is_Symbol) or weight.has(*_ROUGH):
            raise Unsupported(f"{derivative} times a function with a jump or a kink has no meaning here")
        steps = [*earlier, (variable, count - 1)] if count > 1 else earlier
        inner = Derivative(derivative.expr, *steps) if steps else derivative.expr
        moved = weight.diff(variable)
        shifted = self._paired(inner, moved, derivatives + 1) if moved != 0 else S.Zero
        if variable == self.real:
            return -shifted
        return Derivative(self._paired(inner, weight, derivatives), variable) - shifted

    def _afterwards(self, operation: Expr, weight: Expr, derivatives: int) -> Expr:
        taken = names_in(operation, weight)
        renamed = {each: primed(each, taken) for each in bound_by(operation) if weight.has(each)}
        body, *rest = (part.xreplace(renamed) for part in operation.args)
        if not isinstance(operation, Limit):
            return operation.func(self._paired(body, weight, derivatives), *rest)
        parameter, target, sides = rest
        if target in (0, oo) and (target is oo or str(sides) == "+"):
            positive = primed(Symbol(parameter.name, positive=True, integer=parameter.is_integer), taken)
            body, parameter = substitute(body, {parameter: positive}), positive
            if not weight.has(*_ROUGH) and (peak := self._narrowing(body, parameter, target)) is not None:
                return self._paired(peak, weight, derivatives)
        return Limit(self._paired(body, weight, derivatives), parameter, target, str(sides))

    def _narrowing(self, body: Expr, parameter: Symbol, target: Expr) -> Expr | None:
        """The limit of K((x - c)/h)/h as h → 0 is δ(x - c) times the area under K, if that has one."""
        x, u = self.real, Symbol(f"{self.real}/h", real=True)
        sums = [part for part in parts_of(body) if part.is_Add and part.has(x) and not part.has(parameter)]
        centres = [-line.subs(x, 0) / line.diff(x) for line in sums if not line.diff(x).has(x)]
        small = 1 / parameter if target is oo else parameter
        for centre in (*centres, S.Zero):
            for width in (small, sympy.sqrt(small), small**2):
                scaled = width * body.subs(x, centre + width * u)
                shape = attempt(lambda scaled=scaled: _without(scaled, parameter))  # type: ignore[misc]
                if shape is not None and attempt(lambda shape=shape: _has_an_area(shape, u)):  # type: ignore[misc]
                    return Integral(shape, (u, -oo, oo)) * DiracDelta(x - centre)
        return None


def far_places(sides: Iterable[Basic], x: Symbol) -> list[Expr]:
    """The deltas, jumps and poles that lie at numbers out of a test function's usual reach."""
    lines = (part for side in sides for part in parts_of(side) if part.is_Add and part.free_symbols == {x})
    places = {-line.subs(x, 0) / line.diff(x) for line in lines if degree_in(line, x) == 1}
    return sorted({sympy.floor(place) for place in places if place.is_real and abs(place) > _USUAL_REACH})


def _without(expression: Expr, parameter: Symbol) -> Expr | None:
    """`expression` written without `parameter`, if it does not depend on that."""
    plain = expression.replace(
        lambda part: part.is_Add, lambda part: sympy.factor_terms(sympy.expand_mul(part))
    )
    for step in plain.atoms(Heaviside):
        gap, scale = step.args[0].as_independent(parameter, as_Add=False)
        plain = plain.xreplace({step: Heaviside(gap)}) if scale.is_positive else plain
    return None if plain.has(parameter) or plain.has(Integral, Sum, Derivative) else plain


def _has_an_area(shape: Expr, u: Symbol) -> bool:
    """An even shape need only die away. An odd tail like 1/u would leave a principal value behind."""
    far = Dummy(positive=True)
    power = 0 if shape.subs(u, -u) == shape else S(3) / 2
    bounded = shape.xreplace({wave: S.One for wave in Mul.make_args(shape) if _is_wave(wave)})
    return all(sympy.limit(far**power * bounded.subs(u, side * far), far, oo) == 0 for side in (1, -1))


def _is_wave(factor: Expr) -> bool:
    base, power = factor.as_base_exp()
    return bool(isinstance(base, (sympy.sin, sympy.cos)) and base.args[0].is_real and power.is_positive)


def _off_its_jumps(function: Expr) -> Expr:
    """The same function, but with no value at a jump. θ(x) δ(x) is a matter of convention."""
    if function.has(sympy.Piecewise, sympy.floor, sympy.ceiling, sympy.frac):
        raise Unsupported(
            f"a distribution times {function} may have no meaning: write its jumps with Heaviside"
        )
    signed = function.replace(Heaviside, lambda gap, *_: (1 + gap / Abs(gap)) / 2)
    return signed.replace(sympy.sign, lambda gap: gap / Abs(gap))
