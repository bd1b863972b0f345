"""Indexed families under sums and products of any length, and sums over δ and ε."""

from sympy import (
    Abs,
    Derivative,
    Eq,
    IndexedBase,
    KroneckerDelta,
    LeviCivita,
    Product,
    Sum,
    conjugate,
    exp,
    im,
    log,
    oo,
    symbols,
)

from identities.pairs import a, j, k, m, n, pair, t

i, l, p, q = symbols("i l p q", integer=True)
A, B, C, X, Y = map(IndexedBase, "ABCXY")
P, R = IndexedBase("P", positive=True), IndexedBase("R", real=True)
delta, epsilon = KroneckerDelta, LeviCivita


def over(term, *indices, last=n):
    return Sum(term, *((index, 1, last) for index in indices))


mean = over(X[j], j) / n

PAIRS = [
    pair("square of a sum", over(X[i], i) ** 2, over(X[i] * X[j], i, j), twin=over(X[i] ** 2, i)),
    pair(
        "diagonal and pairs",
        over(X[i], i) ** 2,
        over(X[i] ** 2, i) + 2 * Sum(X[i] * X[j], (j, 1, i - 1), (i, 1, n)),
        twin=over(X[i] ** 2, i) + Sum(X[i] * X[j], (j, 1, i - 1), (i, 1, n)),
    ),
    pair("indexed telescope", over(X[k + 1] - X[k], k), X[n + 1] - X[1], twin=X[n] - X[1]),
    pair(
        "variance of a sample",
        over((X[i] - mean) ** 2, i),
        over(X[i] ** 2, i) - n * mean**2,
        twin=over(X[i] ** 2, i) - mean**2,
    ),
    pair("exponential of a sum", exp(over(X[i], i)), Product(exp(X[i]), (i, 1, n)), twin=over(exp(X[i]), i)),
    pair(
        "logarithm of many factors",
        log(Product(P[i], (i, 1, n))),
        over(log(P[i]), i),
        twin=Product(log(P[i]), (i, 1, n)),
    ),
    pair(
        "factor out of a product",
        Product(a * X[i], (i, 1, n)),
        a**n * Product(X[i], (i, 1, n)),
        twin=a * Product(X[i], (i, 1, n)),
    ),
    pair(
        "order of a triangular sum",
        Sum(A[i, j], (j, 1, i), (i, 1, n)),
        Sum(A[i, j], (i, j, n), (j, 1, n)),
        twin=Sum(A[i, j], (i, 1, j), (j, 1, n)),
    ),
    pair(
        "summation by parts",
        over(X[k] * (Y[k + 1] - Y[k]), k),
        X[n + 1] * Y[n + 1] - X[1] * Y[1] - over(Y[k + 1] * (X[k + 1] - X[k]), k),
        twin=X[n + 1] * Y[n + 1] - X[1] * Y[1] - over(Y[k] * (X[k + 1] - X[k]), k),
    ),
    pair(
        "Lagrange's identity",
        over(X[i] ** 2, i) * over(Y[i] ** 2, i) - over(X[i] * Y[i], i) ** 2,
        over((X[i] * Y[j] - X[j] * Y[i]) ** 2, i, j) / 2,
        twin=over((X[i] * Y[j] - X[j] * Y[i]) ** 2, i, j),
    ),
    pair(
        "reversed index",
        Sum(X[k] * Y[m - k], (k, 0, m)),
        Sum(X[m - k] * Y[k], (k, 0, m)),
        twin=Sum(X[k] * Y[k], (k, 0, m)),
    ),
    pair("delta picks a member", over(delta(i, j) * X[j], j), X[i], twin=n * X[i]),
    pair("gradient of a square", Derivative(over(R[i] ** 2, i), R[k]), 2 * R[k], twin=R[k]),
    pair(
        "gradient of a quadratic form",
        Derivative(over(A[i, j] * R[i] * R[j], i, j), R[k]),
        2 * over(A[k, j] * R[j], j),
        assuming=[Eq(A[i, j], A[j, i])],
        twin_assuming=[],
    ),
    pair(
        "mean energy of levels",
        -Derivative(log(over(exp(-t * R[i]), i)), t),
        over(R[i] * exp(-t * R[i]), i) / over(exp(-t * R[i]), i),
        twin=over(R[i] * exp(-t * R[i]), i),
    ),
    pair(
        "normalised weights",
        over(P[i] * (X[i] + a), i),
        over(P[i] * X[i], i) + a,
        assuming=[Eq(over(P[i], i), 1)],
        twin_assuming=[],
    ),
    pair(
        "moduli of a positive family",
        over(Abs(R[i]), i),
        over(R[i], i),
        assuming=[R[i] > 0],
        twin_assuming=[R[i] > -1],
    ),
    pair(
        "two epsilons",
        over(epsilon(i, j, k) * epsilon(i, p, q), i, last=3),
        delta(j, p) * delta(k, q) - delta(j, q) * delta(k, p),
        twin=delta(j, q) * delta(k, p) - delta(j, p) * delta(k, q),
    ),
    pair(
        "epsilons twice contracted",
        over(epsilon(i, j, k) * epsilon(i, j, l), i, j, last=3),
        2 * delta(k, l),
        twin=delta(k, l),
    ),
    pair("chain of deltas", over(delta(i, k) * delta(k, j), k), delta(i, j), twin=n * delta(i, j)),
    pair(
        "double cross product by indices",
        over(epsilon(i, j, k) * epsilon(k, p, q) * X[j] * Y[p] * C[q], j, k, p, q, last=3),
        Y[i] * over(X[j] * C[j], j, last=3) - C[i] * over(X[j] * Y[j], j, last=3),
        twin=C[i] * over(X[j] * Y[j], j, last=3) - Y[i] * over(X[j] * C[j], j, last=3),
    ),
    pair(
        "cyclic trace by indices",
        over(A[i, j] * B[j, i], i, j),
        over(B[i, j] * A[j, i], i, j),
        twin=over(A[i, j] * B[i, j], i, j),
    ),
]

LATER = [
    pair(
        "product of two sums",
        over(X[i], i) * over(Y[j], j, last=m),
        Sum(X[i] * Y[j], (i, 1, n), (j, 1, m)),
        twin=Sum(X[i] * Y[j], (i, 1, n), (j, 1, n)),
    ),
    pair("deviations add to zero", over(X[i] - mean, i), 0, twin_lhs=over(X[i] - mean / n, i)),
    pair(
        "parallel axes",
        over(P[i] * (R[i] - t) ** 2, i),
        over(P[i] * R[i] ** 2, i) - 2 * t * over(P[i] * R[i], i) + t**2 * over(P[i], i),
        twin=over(P[i] * R[i] ** 2, i) - 2 * t * over(P[i] * R[i], i) + t**2,
    ),
    pair(
        "all pair distances",
        over((X[i] - X[j]) ** 2, i, j),
        2 * n * over(X[i] ** 2, i) - 2 * over(X[i], i) ** 2,
        twin=n * over(X[i] ** 2, i) - over(X[i], i) ** 2,
    ),
    pair("telescoping product", Product(X[k + 1] / X[k], (k, 1, n)), X[n + 1] / X[1], twin=X[n] / X[1]),
    pair(
        "split sum",
        Sum(X[k], (k, 1, m + n)),
        over(X[k], k) + Sum(X[k + n], (k, 1, m)),
        twin=over(X[k], k) + Sum(X[k + n], (k, 0, m)),
    ),
    pair(
        "even and odd members",
        Sum(X[k], (k, 1, 2 * n)),
        over(X[2 * k] + X[2 * k - 1], k),
        twin=over(X[2 * k] + X[2 * k + 1], k),
    ),
    pair(
        "ring of members",
        over(X[i] * X[i + 1] - X[i + 1] ** 2, i),
        -over((X[i + 1] - X[i]) ** 2, i) / 2,
        assuming=[Eq(X[n + 1], X[1])],
        twin_assuming=[],
    ),
    pair(
        "force on a chain",
        Derivative(Sum((R[i + 1] - R[i]) ** 2, (i, 0, n)), R[k]),
        2 * (2 * R[k] - R[k + 1] - R[k - 1]),
        twin=2 * (R[k] - R[k + 1] - R[k - 1]),
    ),
    pair("entropy's gradient", Derivative(over(P[i] * log(P[i]), i), P[k]), log(P[k]) + 1, twin=log(P[k])),
    pair(
        "free fermion modes",
        Derivative(log(Product(1 + exp(-t * R[i]), (i, 1, n))), t),
        -over(R[i] / (exp(t * R[i]) + 1), i),
        twin=-over(R[i] / (exp(t * R[i]) - 1), i),
    ),
    pair(
        "antisymmetric form",
        over(A[i, j] * X[i] * X[j], i, j),
        0,
        assuming=[Eq(A[i, j], -A[j, i])],
        twin_assuming=[Eq(A[i, i], 0)],
    ),
    pair(
        "Hermitian form by indices",
        im(over(conjugate(X[i]) * A[i, j] * X[j], i, j, last=2)),
        0,
        assuming=[Eq(A[i, j], conjugate(A[j, i]))],
        twin_assuming=[Eq(A[i, j], A[j, i])],
    ),
    pair(
        "shifted infinite sum",
        Sum(X[k + 1], (k, 0, oo)),
        Sum(X[k], (k, 0, oo)) - X[0],
        twin=Sum(X[k], (k, 0, oo)),
    ),
    pair("trace of delta", over(delta(i, j) * delta(j, i), i, j), n, twin=n**2),
    pair("all epsilons contracted", over(epsilon(i, j, k) ** 2, i, j, k, last=3), 6, twin=3),
    pair(
        "epsilon against delta",
        over(epsilon(i, j, k) * X[j] * X[k], j, k, last=3),
        0,
        twin_lhs=over(epsilon(i, j, k) * X[j] * Y[k], j, k, last=3),
    ),
    pair(
        "triple product by indices",
        over(epsilon(i, j, k) * X[i] * Y[j] * C[k], i, j, k, last=3),
        over(epsilon(i, j, k) * Y[i] * C[j] * X[k], i, j, k, last=3),
        twin=over(epsilon(i, j, k) * Y[i] * X[j] * C[k], i, j, k, last=3),
    ),
    pair(
        "two planar epsilons", over(epsilon(i, j) * epsilon(j, k), j, last=2), -delta(i, k), twin=delta(i, k)
    ),
    pair(
        "transverse projector",
        over((delta(i, j) - R[i] * R[j] / over(R[k] ** 2, k, last=3)) * R[j], j, last=3),
        0,
        twin_lhs=over((delta(i, j) - R[i] * R[j]) * R[j], j, last=3),
    ),
    pair(
        "unit vector's projector",
        over(R[i] * R[j] * R[j] * R[k], j, last=3),
        R[i] * R[k],
        assuming=[Eq(over(R[j] ** 2, j, last=3), 1)],
        twin_assuming=[],
    ),
]
