"""Trade vectors for their lengths and a matrix for its eigenvalues, and take the integrals that result."""

from collections.abc import Callable
from functools import cache
from itertools import combinations
from typing import Any

import sympy
from sympy import Abs, Add, Determinant, Expr, Identity, Mul, S, Symbol, Trace, exp, gamma, oo, pi, sqrt

from sigmacheck._binding import names_in, parts_of, substitute
from sigmacheck.steps.fields import Boson, Dot, Vector, distinct_vectors, dot
from sigmacheck.steps.gaussian import Line, in_plain_terms, variable_and_side
from sigmacheck.steps.matrices import QuaternionDeterminant
from sigmacheck.steps.node import ExactIntegral
from sigmacheck.steps.pair_functions import ConePair, CoupledGamma, PlanePair
from sigmacheck.steps.separable import Separable, Weight, terms_in
from sigmacheck.steps.wick import WickAverage

# A group of variables: their origins, a common factor, and the moment for given powers.
Group = tuple[dict[Symbol, Expr], Expr, Callable[..., Expr]]


class RadialIntegral(ExactIntegral):
    """An `Integral` over lengths and eigenvalues that the checker evaluates in closed form, at any power.

    It takes what `GaussianIntegral` takes when the variables are not coupled, and two kinds of pair as well.
    Two variables with one weight may have the factor |x - y|. Two on (0, oo) may have the weight
    x**a y**b exp(-z(x + y) - cxy), with c > 0 and Re z ≥ 0.

    Parameters
    ----------
    function : Expr
        The integrand.
    *limits : tuple
        Each is (x, -oo, oo) or (x, 0, oo).

    Examples
    --------
    >>> x, y = sympy.symbols("x y", real=True)
    >>> RadialIntegral(Abs(x - y) * exp(-(x**2 + y**2) / 2), (x, -oo, oo), (y, -oo, oo)).n(6)
    7.08982
    """

    def unfold(self) -> Expr:
        function, sides = (
            in_plain_terms(self.function, self.variables),
            dict(map(variable_and_side, self.limits)),
        )
        if function.is_Add:
            return Add(*(self.func(term, *self.limits).unfold() for term in function.args))
        factors, exponent = [], S.Zero
        for factor in Mul.make_args(function):
            if isinstance(factor, exp):
                exponent += Add(*terms_in(factor.exp, self.variables))
            else:
                factors.append(factor)
        repelling, coupled = [], {}
        for x, y in combinations(self.variables, 2):
            if Abs(x - y) in factors:
                repelling.append((x, y))
                factors.remove(Abs(x - y))
            if cross := [term for term in Add.make_args(exponent) if term.has(x) and term.has(y)]:
                coupled[x, y], exponent = -Add(*cross).diff(x, y), exponent - Add(*cross)
        paired = [x for pair in (*repelling, *coupled) for x in pair]
        if len(set(paired)) < len(paired):
            raise ValueError("a variable of a RadialIntegral may be tied to only one other")
        parts = Separable(Mul(*factors) * exp(exponent), self.variables)
        groups = [_single(x, parts.weights[x], sides[x]) for x in self.variables if x not in paired]
        groups += [_repelling(pair, parts.weights, sides) for pair in repelling]
        groups += [_coupled(pair, c, parts.weights, sides) for pair, c in coupled.items()]
        origins = {x: origin for group in groups for x, origin in group[0].items()}
        terms = []
        for powers, c in parts.monomials([origins[x] for x in self.variables], lambda _: True).items():
            power_of = dict(zip(self.variables, powers, strict=True))
            terms.append(Mul(c, *(moment(*map(power_of.get, own)) for own, _, moment in groups)))
        return parts.constant * Mul(*(scale for _, scale, _ in groups)) * Add(*terms)


def _single(x: Symbol, weight: Weight, side: int) -> Group:
    line = Line(weight, x, side)
    return {x: line.root}, line.scale, line.moment


def _repelling(pair: tuple[Symbol, Symbol], weights: dict[Symbol, Weight], sides: dict[Symbol, int]) -> Group:
    first, second = (Line(weights[x], x, sides[x]) for x in pair)
    marks = ("side", "root", "power", "width", "z")
    if any(sympy.expand(getattr(first, m) - getattr(second, m)) != 0 for m in marks) or first.side < 0:
        raise ValueError(f"{pair[0]} and {pair[1]} must have one weight, on the whole line or on (0, oo)")
    if not first.width.is_positive:
        raise ValueError(f"the Gaussian in {pair[0]} must be known to be real and to decay")
    function = ConePair if first.side else PlanePair

    @cache
    def power_sum(k: int, m: int, degree: int) -> Expr:
        """With (xy)**k (x + y)**m (x**degree + y**degree) / 2, by Newton's identity."""
        if degree < 2:
            return function(first.power + k, m + degree, first.z) / (degree + 1)
        return power_sum(k, m + 1, degree - 1) - power_sum(k + 1, m, degree - 2)

    def moment(a: int, b: int) -> Expr:
        return first.width ** (a + b) * power_sum(min(a, b), 0, abs(a - b))

    return dict.fromkeys(pair, first.root), first.scale * second.scale * first.width, moment


def _coupled(
    pair: tuple[Symbol, Symbol], c: Expr, weights: dict[Symbol, Weight], sides: dict[Symbol, int]
) -> Group:
    rates = {sympy.expand(-weights[x].exponent / x) for x in pair}
    is_plain = all(sides[x] == 1 and set(weights[x].powers) <= {S.Zero} for x in pair)
    if not (is_plain and c.is_positive and len(rates) == 1) or sympy.Tuple(c, *rates).has(*pair):
        raise ValueError(f"{pair[0]} and {pair[1]} are coupled, but not as exp(-z(x + y) - cxy) on (0, oo)")
    (j, k), (rate,) = (weights[x].powers.get(S.Zero, S.Zero) for x in pair), rates

    def moment(a: int, b: int) -> Expr:
        return CoupledGamma(j + a, k + b, rate / sqrt(c)) / sqrt(c) ** (a + b)

    return dict.fromkeys(pair, S.Zero), 1 / sqrt(c) ** (j + k + 2), moment


def over_lengths(function: Expr, *bosons: Vector, scale: Any = 1, name: str = "p") -> Expr:
    """The `FieldIntegral` of a function of scalar products, as an integral over squared lengths.

    Parameters
    ----------
    function : Expr
        It depends on each complex vector only through S̄·S. Two real vectors of one size, which is then at
        least 2, may enter through the eigenvalues of their Gram matrix.
    *bosons : Boson
    scale : Expr
        Each squared length is `scale` times the new variable. Take the size, to bring a saddle point to 1.
    name : str
        The name of the variables.

    Returns
    -------
    Expr
        A constant times a `RadialIntegral`.

    Examples
    --------
    >>> N = Symbol("N", integer=True, positive=True)
    >>> b = Boson("b", N)
    >>> over_lengths(exp(-Dot(b.bar, b) ** 2), b)
    Integral(p**(N - 1)*exp(-p**2), (p, 0, oo))/gamma(N)
    """
    own = distinct_vectors(bosons)
    if not all(isinstance(vector, Boson) for vector in own):
        raise ValueError("only bosons have lengths: integrate the fermions out")
    lengths = _numbered(name, len(own), function, positive=True)
    function = S(function).replace(lambda part: isinstance(part, Dot), lambda part: dot(*part.args))
    values = {Dot(v.bar, v): scale * p for v, p in zip(own, lengths, strict=True)}
    if len(own) == 2 and all(vector.real and vector.size == own[0].size for vector in own):
        size, mixed = own[0].size, dot(own[0], None, own[1])
        _require_isotropy(function, Dot(own[0], own[0]), Dot(own[1], own[1]), mixed)
        if size == 1:
            raise ValueError("two real vectors of size 1 have a singular Gram matrix")
        values[mixed] = S.Zero
        constant = scale**size / (8 * gamma(size - 1))
        density = Abs(lengths[0] - lengths[1]) * Mul(*(p ** ((size - 3) / 2) for p in lengths))
    else:
        halves = [vector.size / 2 if vector.real else vector.size for vector in own]
        constant = Mul(*((S(scale) / (1 + v.real)) ** n / gamma(n) for v, n in zip(own, halves, strict=True)))
        density = Mul(*(p ** (n - 1) for p, n in zip(lengths, halves, strict=True)))
    radial = function.xreplace(values)
    if left := [each for each in radial.atoms(Dot) if {v.plain for v in each.vectors} & set(own)]:
        raise ValueError(f"the function depends on {min(left, key=str)}, which is not a squared length")
    return constant * RadialIntegral(density * radial, *((p, 0, oo) for p in lengths))


def _require_isotropy(function: Expr, xx: Expr, yy: Expr, xy: Expr) -> None:
    """A rotation of x into y must change no polynomial in their products."""
    a, b, c = sympy.symbols("a b c", cls=sympy.Dummy)
    masked = function.xreplace({xx: a, yy: b, xy: c})
    polynomials = parts_of(masked, within=lambda part: not _is_polynomial(part, a, b, c))
    for part in (part for part in polynomials if _is_polynomial(part, a, b, c)):
        if sympy.expand(2 * c * (part.diff(a) - part.diff(b)) + (b - a) * part.diff(c)) != 0:
            raise ValueError("the function changes when the two real vectors are rotated into each other")


def _is_polynomial(part: Any, *variables: Symbol) -> bool:
    return isinstance(part, Expr) and not part.is_Matrix and bool(part.is_polynomial(*variables))


def _numbered(name: str, count: int, beside: Expr, **assumptions: bool) -> list[Symbol]:
    names = [name] if count == 1 else [f"{name}_{k + 1}" for k in range(count)]
    if taken := set(names) & names_in(S(beside)):
        raise ValueError(f"the name {min(taken)} is taken: give the new variables another")
    return [Symbol(each, **assumptions) for each in names]


def mehta(size: int, beta: Any) -> Expr:
    """Mehta's integral of ∏|qᵢ - qⱼ|**β exp(-Σq²/2)."""
    half = S(beta) / 2
    return sqrt(2 * pi) ** size * Mul(*(gamma(1 + j * half) / gamma(1 + half) for j in range(1, size + 1)))


def over_eigenvalues(average: WickAverage, name: str = "q") -> Expr:
    """The mean of an invariant function of a Hermitian field, as an integral over its eigenvalues.

    Parameters
    ----------
    average : WickAverage
        Over a real number, or over a Hermitian matrix whose size is a number, and at most 2 if it is real.
        The matrix stands only in traces and determinants, beside multiples of the identity.
    name : str
        The name of the eigenvalues.

    Returns
    -------
    Expr
        A constant times a `RadialIntegral`.

    Examples
    --------
    >>> Q = sympy.MatrixSymbol("Q", 2, 2)
    >>> over_eigenvalues(WickAverage(Determinant(Q), Q, 1)).doit().expand(func=True)
    -1
    """
    if not (isinstance(average, WickAverage) and average.symmetry.hermitian and average.args[3] == 1):
        raise ValueError(f"expected a WickAverage over one Hermitian matrix or real number, not {average}")
    function, field, variance = average.args[:3]
    beta, copies = average.symmetry.beta, 2 if average.symmetry.beta == 4 else 1
    if isinstance(field, Symbol):
        return RadialIntegral(function * exp(-(field**2) / (2 * variance)), (field, -oo, oo)) / sqrt(
            2 * pi * variance
        )
    if not field.rows.is_Integer or (beta == 1 and field.rows > 2):
        raise ValueError(f"the size of {field} must be a number, and at most 2 if it is real symmetric")
    levels = _numbered(name, field.rows // copies, function, real=True)
    values = {}
    for part in function.atoms(Determinant, Trace, QuaternionDeterminant):
        if part.has(field):
            each = [_as_scalar(part.args[0], field, q) for q in levels]
            power = 1 if isinstance(part, QuaternionDeterminant) else copies
            values[part] = copies * Add(*each) if isinstance(part, Trace) else Mul(*each) ** power
    if (scalar := substitute(function, values)).has(field):
        raise ValueError(f"{field} must stand only in traces and determinants")
    variance *= 2 if beta == 1 else 1
    weight = Mul(*(Abs(p - q) ** beta for p, q in combinations(levels, 2)))
    weight *= exp(-Add(*(q**2 for q in levels)) / (2 * variance))
    norm = mehta(len(levels), beta) * sqrt(variance) ** (
        len(levels) + beta * len(levels) * (len(levels) - 1) // 2
    )
    return RadialIntegral(weight * scalar, *((q, -oo, oo) for q in levels)) / norm


def _as_scalar(matrix: Any, field: Any, level: Symbol) -> Expr:
    if matrix == field or isinstance(matrix, Identity):
        return level if matrix == field else S.One
    if not isinstance(matrix, (sympy.MatAdd, sympy.MatMul, sympy.MatPow)):
        raise ValueError(f"{matrix} is not a multiple of the identity, so the eigenvectors of {field} matter")
    parts = [_as_scalar(part, field, level) if part.is_Matrix else part for part in matrix.args]
    return sympy.Pow(*parts) if isinstance(matrix, sympy.MatPow) else (Add if matrix.is_Add else Mul)(*parts)
