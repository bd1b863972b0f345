"""The Harish-Chandra-Itzykson-Zuber integral, for any size."""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from itertools import combinations
from math import factorial, prod
from typing import Any

import mpmath
import sympy
from flint import acb, acb_mat, arb, ctx
from sympy import Expr

from sigmacheck.steps.explicit import determinant_of
from sigmacheck.steps.laplace import vanishes

LARGEST_SYMBOLIC, LARGEST_NUMERIC = 8, 100
_MOST_BITS = 2**17


def hciz(a: Sequence[Any], b: Sequence[Any], beta: int = 2) -> Expr:
    """The mean of exp Tr(A U B U†) over Haar-distributed U, given the eigenvalues of A and B.

    It is 1!⋯(n-1)! det exp(aᵢbⱼ) / Δ(a)Δ(b), and the limit of that where eigenvalues coincide. Exact
    numbers and symbols give an exact expression. Floats give a float, right to all its digits however
    close they lie.

    Parameters
    ----------
    a, b : list
        The eigenvalues: up to 8 symbols or 100 floats each.
    beta : {1, 2, 4}
        U is orthogonal, unitary or symplectic. At 1 and 4 the size is at most 2. At 4 the trace counts each
        pair of equal eigenvalues once.

    Examples
    --------
    >>> t = sympy.symbols("t")
    >>> hciz([t, 0], [1, 0])
    (exp(t) - 1)/t
    >>> hciz([t, t], [1, 0])
    exp(t)
    >>> hciz([0.5, 0.5 + 1e-13, 0], [1.0, 1.0, -1.0]).n(9)
    1.43656366
    >>> hciz([t, -t], [1, 0], beta=1)
    besseli(0, t)
    """
    if len(a) != len(b) or not len(a):
        raise ValueError(f"hciz needs two lists of one length, not of {len(a)} and {len(b)} eigenvalues")
    first, second = ([sympy.sympify(x, strict=True) for x in values] for values in (a, b))
    if any(x.is_finite is False or x is sympy.nan for x in first + second):
        raise ValueError("the eigenvalues must be finite")
    if beta != 2:
        return _over_a_sphere(first, second, beta)
    numeric = are_floats(first + second)
    if len(a) > (largest := LARGEST_NUMERIC if numeric else LARGEST_SYMBOLIC):
        raise ValueError(f"hciz takes at most {largest} such eigenvalues, not {len(a)}")
    if numeric:
        return _in_floats(Counter(map(complex, first)), Counter(map(complex, second)))
    left, right = (list(Counter(spelled_alike(map(sympy.expand, v))).items()) for v in (first, second))
    return _formula(left, right, sympy.exp, determinant_of)


def are_floats(values: Sequence[Expr]) -> bool:
    return all(x.is_number for x in values) and any(x.has(sympy.Float) for x in values)


def spelled_alike(values: Iterable[Expr]) -> list[Expr]:
    """Equal values get one spelling. A float beside symbols becomes its decimal, so no digits cancel."""
    spellings: list[Expr] = []
    for value in values:
        exact = value.xreplace({x: sympy.Rational(str(x)) for x in value.atoms(sympy.Float)})
        spellings.append(next((x for x in (sympy.S.Zero, *spellings) if vanishes(exact - x)), exact))
    return spellings


def _over_a_sphere(a: list[Expr], b: list[Expr], beta: int) -> Expr:
    """The orbit of a 2×2 matrix is a sphere of dimension β, and the trace is linear in the height on it."""
    if beta not in (1, 4) or len(a) > 2:
        raise ValueError("beta is 1, 2 or 4, and at 1 and 4 only sizes up to 2 have a closed form")
    if not are_floats(a + b):
        a, b = spelled_alike(a), spelled_alike(b)
    centre = sympy.exp(sympy.expand(sum(a) * sum(b) / len(a)))
    z = sympy.factor((a[0] - a[-1]) * (b[0] - b[-1]) / 2)
    if z.is_zero:
        return centre
    if beta == 1:
        return centre * sympy.besseli(0, z)
    if z.is_number and z.has(sympy.Float):
        # The closed form cancels at a small z.
        return (centre * sympy.hyper([], [sympy.Rational(5, 2)], z**2 / 4)).n()
    return 3 * centre * (z * sympy.cosh(z) - sympy.sinh(z)) / z**3


def _formula(a: list[tuple[Any, int]], b: list[tuple[Any, int]], exp: Callable, det: Callable) -> Any:
    """A repeated eigenvalue takes successive Taylor coefficients as its rows."""

    def coefficient(x: Any, r: int, y: Any, s: int) -> Any:
        terms = (
            y ** (r - k) * x ** (s - k) / (factorial(k) * factorial(r - k) * factorial(s - k))
            for k in range(min(r, s) + 1)
        )
        return exp(x * y) * sum(terms)

    left, right = ([(x, k) for x, count in values for k in range(count)] for values in (a, b))
    gaps = prod((y - x) ** (m * n) for values in (a, b) for (x, m), (y, n) in combinations(values, 2))
    rows = [[coefficient(*row, *column) for column in right] for row in left]
    return prod(map(factorial, range(len(rows)))) * det(rows) / gaps


def _in_floats(a: Counter[complex], b: Counter[complex]) -> Expr:
    def ball() -> acb:
        left, right = ([(acb(x), count) for x, count in values.items()] for values in (a, b))
        return _formula(left, right, acb.exp, lambda rows: acb_mat(rows).det())

    return to_all_digits(ball, "the HCIZ integral")


def to_all_digits(ball: Callable[[], acb], name: str) -> Expr:
    """Ball arithmetic shows how much has cancelled, and the precision is raised until enough is left."""
    bits = 128
    while bits <= _MOST_BITS:
        with ctx.workprec(bits):
            value = ball()
        if value.rel_accuracy_bits() >= 60:
            return _float(value.real) + sympy.I * _float(value.imag)
        bits *= 2
    raise ArithmeticError(f"{name} is zero, or too near it to be computed")


def _float(part: arb) -> Expr:
    mantissa, exponent = part.mid().man_exp()
    return sympy.Float(mpmath.mpf((int(mantissa), int(exponent)))) if 0 not in part else sympy.S.Zero
