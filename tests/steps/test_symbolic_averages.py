"""Wick's and Weingarten's averages at a symbolic size, against elements, known values and Monte Carlo."""

import numpy as np
import pytest
import sympy as sp
from scipy.linalg import polar
from sympy import Abs, MatrixSymbol, Trace

from sigmacheck import Derivation
from sigmacheck.ensembles.dyson import ginibre
from sigmacheck.steps import HaarAverage, ReplicaLimit, WickAverage
from sigmacheck.steps.explicit import written_out

N, M, n = sp.symbols("N M n", integer=True, positive=True)
v = sp.Symbol("v", positive=True)


def letters(rows, columns):
    return (
        MatrixSymbol("H", rows, columns),
        MatrixSymbol("A", rows, rows),
        MatrixSymbol("B", columns, columns),
    )


def fixed_values(*matrices):
    rng = np.random.default_rng(5)

    def draw(m):
        return sp.ImmutableMatrix(rng.integers(-2, 3, m.shape) + sp.I * rng.integers(-1, 2, m.shape))

    return {matrix: draw(matrix) for matrix in matrices}


def at_numbers(expression, values):
    return sp.expand(written_out(sp.S(expression), {key: value.tolist() for key, value in values.items()}))


WORDS = [
    lambda H, A, B: Trace(A * H * B * H.adjoint() * A * H * H.adjoint()),
    lambda H, A, B: Trace(A * H * H.T) * Trace(B * H.adjoint() * H.adjoint().T),
    lambda H, A, B: Trace(A * H * B * H.T * H * H.adjoint()) + Trace(A * H * B * H.T),
    lambda H, A, B: Abs(H[0, 1]) ** 4 + H[0, 1] * H[1, 0] * Trace(A * H * H.adjoint()),
]


@pytest.mark.parametrize("beta", [1, 2, 4])
@pytest.mark.parametrize("hermitian", [True, False])
@pytest.mark.parametrize("word", WORDS)
def test_traces_at_a_symbolic_size_agree_with_elements(beta, hermitian, word):
    sizes = {N: 4, M: 2} if beta == 4 else {N: 3, M: 2}
    H, A, B = letters(N, N if hermitian else M)
    general = WickAverage(word(H, A, B), H, v, beta=beta).doit().subs(sizes)
    H, A, B = (matrix.subs(sizes) for matrix in (H, A, B))
    values = fixed_values(A, B)
    assert at_numbers(general, values) == at_numbers(WickAverage(word(H, A, B), H, v, beta=beta), values)


def test_degree_twelve_meets_harer_and_zagier_and_the_duality_of_goe_and_gse():
    H = MatrixSymbol("H", N, N)
    unitary, real, quaternion = (WickAverage(Trace(H**12), H, 1, beta=b).doit() for b in (2, 1, 4))
    assert unitary == 132 * N**7 + 2310 * N**5 + 6468 * N**3 + 1485 * N
    assert real.subs(N, 1) == 2**6 * 10395
    assert sp.expand(quaternion + real.subs(N, -N)) == 0


def test_a_large_numeric_size_is_not_written_out():
    H = MatrixSymbol("H", 1000, 1000)
    assert WickAverage(Trace(H**4), H, 1).doit() == 2 * 1000**3 + 1000


def test_the_checker_tells_the_classes_apart():
    H = MatrixSymbol("H", N, N)
    notes = Derivation("Fourth moments")
    notes.equation("right", WickAverage(Trace(H**4), H, v, beta=1), v**2 * (2 * N**3 + 5 * N**2 + 5 * N))
    notes.equation("wrong", WickAverage(Trace(H**4), H, v, beta=1), v**2 * (2 * N**3 + N))
    assert [str(entry.verdict) for entry in notes.verify(jobs=1).values()] == ["holds", "fails"]


@pytest.mark.parametrize(("group", "beta", "size"), [("O", 1, 3), ("U", 2, 2), ("Sp", 4, 2), ("Sp", 4, 4)])
def test_haar_averages_against_monte_carlo(group, beta, size):
    U, A, B = letters(size, size)
    values = fixed_values(A, B)
    a, b = (np.array(values[matrix], dtype=complex) for matrix in (A, B))
    count = size // 2 if beta == 4 else size
    rng = np.random.default_rng(1)
    u = np.array([polar(ginibre(count, count, beta, rng))[0] for _ in range(8000)])
    dagger, trace = u.conj().swapaxes(1, 2), lambda x: np.trace(x, axis1=1, axis2=2)
    cases = [
        (Trace(U * A * U.adjoint() * B * U * A * U.adjoint()), trace(u @ a @ dagger @ b @ u @ a @ dagger)),
        (
            Trace(A * U * B * U.T) + Trace(U * A * U * B),
            trace(a @ u @ b @ u.swapaxes(1, 2)) + trace(u @ a @ u @ b),
        ),
        (Abs(Trace(U)) ** 6, abs(trace(u)) ** 6),
        (Abs(U[0, 0] * U[1, 1]) ** 2, abs(u[:, 0, 0] * u[:, 1, 1]) ** 2),
    ]
    for function, samples in cases:
        mean = complex(at_numbers(HaarAverage(function, U, group).doit(), values))
        # Five standard errors: a false alarm less than once in a million.
        bound = 5 * samples.std() / np.sqrt(len(samples)) + 1e-9
        assert abs(mean - samples.mean()) < bound
    assert abs(1 / size**2 - samples.mean()) > bound or size == 4


def test_haar_averages_at_a_symbolic_size():
    U = MatrixSymbol("U", N, N)
    assert HaarAverage(Abs(Trace(U)) ** 8, U).doit() == 24
    assert HaarAverage(Abs(U[0, 0]) ** 4, U).doit() == 2 / (N * (N + 1))
    assert [HaarAverage(Trace(U**2), U, group).doit() for group in ("O", "U", "Sp")] == [1, 0, -1]
    assert HaarAverage(Trace(U) ** 6, U, "Sp").doit() == 15


def test_below_the_degree_the_size_matters():
    U = MatrixSymbol("U", 2, 2)
    assert HaarAverage(Abs(Trace(U)) ** 8, U).doit() == 14
    assert HaarAverage(Abs(sp.Determinant(U)) ** 2, U).doit() == 1


def test_replicas_give_the_mean_logarithm():
    # ⟨Zⁿ⟩ of Z = exp(x), and the first crossed diagram of the resolvent from n fermionic replicas.
    x, Q = sp.Symbol("x", real=True), MatrixSymbol("Q", n, n)
    assert ReplicaLimit((WickAverage(sp.exp(n * (x + 3)), x, v) - 1) / n, n).doit() == 3
    assert ReplicaLimit(WickAverage(Trace(Q**6), Q, 1) / n, n).doit() == 0
    assert ReplicaLimit(WickAverage(Trace(Q**8), Q, 1) / n, n).doit() == 21
    with pytest.raises(ValueError, match="no finite limit"):
        ReplicaLimit(1 / n, n).doit()


@pytest.mark.parametrize(
    ("build", "cause"),
    [
        (lambda H: WickAverage(Trace(H**2), H, 1, beta=3), "beta is 1, 2 or 4"),
        (lambda H: WickAverage(Trace(H**26), H, 1), "up to degree 24"),
        (lambda H: WickAverage(sp.Determinant(H), H, 1), "not a polynomial in traces"),
        (lambda H: WickAverage(1, MatrixSymbol("H", 3, 3), 1, beta=4), "must be even"),
        (lambda H: WickAverage(1, MatrixSymbol("H", 3, 2), 1, hermitian=True), "not square"),
        (lambda H: HaarAverage(Trace(H), H, "SU"), "the group is"),
        (lambda H: HaarAverage(Trace(H) ** 10, H, "O"), "up to degree 8"),
    ],
)
def test_what_cannot_be_averaged_is_refused(build, cause):
    with pytest.raises(ValueError, match=cause):
        build(MatrixSymbol("H", N, N)).doit()
