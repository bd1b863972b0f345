"""One use of each node of `sigmacheck.steps`, beside a closed form that owes nothing to its `unfold`.

Each recipe takes a positive expression `a`, a count `n` that is 1 or 2, and a real symbol `v` to bind.
Where a node can take one, it holds a Piecewise whose condition is on its own variable.
"""

from collections.abc import Callable

from sympy import (
    Abs,
    Determinant,
    Expr,
    I,
    ImmutableMatrix,
    MatrixSymbol,
    Piecewise,
    Rational,
    Sum,
    Symbol,
    Trace,
    erfc,
    exp,
    factorial2,
    log,
    oo,
    pi,
    sinh,
    sqrt,
)

from sigmacheck import steps

Recipe = Callable[[Expr, Expr, Symbol], tuple[Expr, Expr]]

# These stay free in the claims.
u, N = Symbol("u", real=True), Symbol("N", positive=True)
Q, S = MatrixSymbol("Q", 2, 2), MatrixSymbol("S", 2, 1)

_row, _column = Symbol("r", integer=True), Symbol("c", integer=True)
_z = Symbol("z")
_psi, _bar = steps.Grassmann("psi"), steps.Grassmann("psibar")
_diag, _band, _ring = ImmutableMatrix.diag, steps.ParabolicBand(2, 1), steps.Ring(3)
_length, _square = Trace(S.adjoint() * S), Trace(Q * Q)


def _either(first, condition, second):
    return Piecewise((first, condition), (second, True))


def _mills_ratio(a):
    return sqrt(pi / 2) * exp(a**2 / 2) * erfc(a / sqrt(2))


def _operator(a):
    return steps.Operator("A", [[a, 1], [1, 0]], i=2)


def _indexed(a, n, v):
    T = steps.IndexedMatrix(_either(a, v < _column, 1), (v, _column, 2))
    return Sum(T[_row, _column] * T[_column, _row], (_row, 0, 1), (_column, 0, 1)), 2 + 2 * a


def _berezin(a, n, v):
    action = Sum(_either(a, v < 2, 3) * _psi(v) * _bar(v), (v, 1, n + 1))
    return steps.Berezin(exp(action), [_bar(v), _psi(v)], (v, 1, n + 1)), a * 3**n


def _wick(a, n, v):
    H = MatrixSymbol("H", n, n)
    return steps.WickAverage(Trace(H**4), H, a), (2 * n**3 + n) * a**2


def _positive(a, n, v):
    inside, outside = ImmutableMatrix([[a + 1, 1], [1, 1]]), ImmutableMatrix([[1, a + 1], [a + 1, 1]])
    return a * steps.Positive(inside) + steps.Positive(outside), a


RECIPES: dict[str, Recipe] = {
    "Berezin": _berezin,
    "ConeIntegral": lambda a, n, v: (steps.ConeIntegral(1, _diag(a, 1)), 2 * pi / a**3),
    "ContourIntegral": lambda a, n, v: (steps.ContourIntegral(a / _z, _z, exp(I * v), (v, 0, n)), I * a * n),
    "DeterminantRatio": lambda a, n, v: (steps.DeterminantRatio([a], [], n), a**n - (n - 1) / 2),
    "Element": lambda a, n, v: (steps.Element((_operator(a) + 2) ** -1, 0, 1), -1 / (2 * a + 3)),
    "EvenPart": lambda a, n, v: (steps.EvenPart(_either(a + u, u > 0, a + 3 * u), u), a - Abs(u)),
    "Expansion": lambda a, n, v: (steps.Expansion(_either(exp(a * v), v < 1, 0), v, 2), 1 + a + a**2 / 2),
    "GaussianIntegral": lambda a, n, v: (
        steps.GaussianIntegral(v**2 * exp(-a * v**2), (v, -oo, oo)),
        sqrt(pi) / (2 * a ** Rational(3, 2)),
    ),
    "GeneratingFunction": lambda a, n, v: (
        steps.GeneratingFunction([a + 3], [a + 4], _diag(1, 2)),
        (a + 1) / (a + 3),
    ),
    "Gradient": lambda a, n, v: (
        steps.Tr(_ring.difference(_ring.field("A", [[[a]], [[0]], [[0]]], i=1)) ** 2),
        2 * a**2,
    ),
    "GramDensity": lambda a, n, v: (steps.GramDensity(n + 1, _diag(a)), pi ** (n + 1) * a**n / n),
    "HalfGaussian": lambda a, n, v: (steps.HalfGaussian(0, a), _mills_ratio(a)),
    "Hermite": lambda a, n, v: (steps.Hermite(n + 1, a), a ** (n + 1) - (2 * n - 1) * a ** (n - 1)),
    "HermiteKernel": lambda a, n, v: (
        steps.HermiteKernel(a, 0, n),
        sqrt(n / (2 * pi)) * exp(-n * a**2 / 4),
    ),
    "HermitianIntegral": lambda a, n, v: (
        steps.HermitianIntegral(exp(-a * _square), Q),
        pi**2 / (2 * a**2),
    ),
    "HyperbolicIntegral": lambda a, n, v: (
        steps.HyperbolicIntegral([a, -1], [-1, 0]),
        pi * (a + 1) * exp(-a),
    ),
    "IndexedMatrix": _indexed,
    "InghamSiegel": lambda a, n, v: (steps.InghamSiegel(1, _diag(2 * a), _diag(I)), 2 * pi * I * exp(-a)),
    "KroneckerSum": lambda a, n, v: (
        Determinant(steps.KroneckerSum(_diag(a, 1), _diag(2, 3))),
        12 * (a + 2) * (a + 3),
    ),
    "LocalGreen": lambda a, n, v: (_band.green(-a), -1 / (2 * sqrt(a))),
    "LocalTrace": lambda a, n, v: (steps.LocalTrace(_diag(1, a, 3, a**2), n - 1, 2), 2 * n - 1 + a**n),
    "Bracket": lambda a, n, v: (steps.Bracket(_either(a * v**2, v > 0, 3), (v, -1, n)), a * n**2 - 3),
    "Loop": lambda a, n, v: (_band.loop(-a, -a, 0), 1 / (4 * a ** Rational(3, 2))),
    "MatrixDelta": lambda a, n, v: (
        steps.HermitianIntegral(
            steps.MatrixDelta(Q - _diag(a, 1)) * _either(Trace(Q * Q), Q[0, 0] > 0, 7), Q
        ),
        a**2 + 1,
    ),
    "MatrixExp": lambda a, n, v: (
        Trace(steps.MatrixExp(ImmutableMatrix([[0, a], [a, 0]]))),
        exp(a) + exp(-a),
    ),
    "MatrixLog": lambda a, n, v: (Trace(steps.MatrixLog(ImmutableMatrix([[a + 2, 1], [1, 1]]))), log(a + 1)),
    "MatrixIntegral": lambda a, n, v: (
        steps.MatrixIntegral(exp(-_square / 2 + Trace(Q * _diag(a, 0))), Q),
        2 * pi**2 * exp(a**2 / 2),
    ),
    "MatsubaraSum": lambda a, n, v: (
        a + steps.MatsubaraSum(a * exp(-Abs(v)), v, n, "fermi"),
        a + a * n / sinh(pi * n),
    ),
    "MeanTraces": lambda a, n, v: (steps.MeanTraces([(I * a, 1)], 1), -I * _mills_ratio(a)),
    "Named": lambda a, n, v: (steps.Named("L", a**2, a), a**2),
    "Pairings": lambda a, n, v: (a * steps.Pairings(2 * n + 2), a * factorial2(2 * n + 1)),
    "PoleIntegral": lambda a, n, v: (
        steps.PoleIntegral(1 / (sqrt(v) * (v + a)), (v, 0, oo)),
        pi / sqrt(a),
    ),
    "Positive": _positive,
    "PrincipalValue": lambda a, n, v: (steps.PrincipalValue(a / v, (v, -1, n + 1)), a * log(n + 1)),
    "SaddleSeries": lambda a, n, v: (
        steps.SaddleSeries((v + a) * v**N * exp(-N * v), N, {v: 1}, order=1),
        (1 + a) * (1 + 1 / (12 * N)) + 1 / N,
    ),
    "SignSum": lambda a, n, v: (steps.SignSum(_either(a * v, v > 0, 2), v), a + 2),
    "Tr": lambda a, n, v: (steps.Tr(_operator(a) ** 2), a**2 + 2),
    "TrLn": lambda a, n, v: (steps.TrLn(_operator(a) + 2), log(2 * a + 3)),
    "UnitaryIntegral": lambda a, n, v: (steps.UnitaryIntegral([a, 0], [1, 0]), pi * a * (exp(a) - 1) / 2),
    "Variation": lambda a, n, v: (steps.Variation(_either(exp(a * v), v < 1, 0), v, v), a**2),
    "VectorIntegral": lambda a, n, v: (
        steps.VectorIntegral(_length * exp(-a * _length), S),
        2 * pi**2 / a**3,
    ),
    "WickAverage": _wick,
    "hubbard_stratonovich": lambda a, n, v: (steps.hubbard_stratonovich(a, -1, v), exp(-(a**2))),
}
