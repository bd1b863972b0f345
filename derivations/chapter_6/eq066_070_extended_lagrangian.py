"""Section 6.4 and the start of 6.5.2: the Lagrangian of an extended system, and its first derivatives."""

from notation.lattice import (
    Db,
    Df,
    G,
    Ib,
    K,
    alpha,
    at_one_site,
    bosonic,
    fermionic,
    grad,
    h,
    half,
    kappa,
    lagrangian,
    nu,
    ring,
    xi,
)
from sympy import I, symbols

from sigmacheck import Derivation
from sigmacheck.cli import main
from sigmacheck.steps import Tr, TrLn, Variation

notes = Derivation("The Lagrangian of the extended theory")

N = symbols("N", integer=True, positive=True)
volume = symbols("v", positive=True)
Ef1, Ef2, Eb1, Eb2, X = symbols("E_f1 E_f2 E_b1 E_b2 X", real=True)

# Every entry of the fields is free. First two fermions and a boson.

Qf, QbL, J = ring.field("Q_f", i=2), ring.field("QL_b", j=1), ring.field("J", j=1)
Ef, Eb = fermionic("E_f", Ef1, Ef2), bosonic("E_b", Eb1)

notes.equation(
    "6.66",
    -N / 2 * Tr(Qf**2)
    + (N - Ib) * TrLn(I * xi * Qf + Ef - K)
    - N / 2 * Tr(QbL * QbL)
    + I * N * Tr(QbL * (Eb - K - J) / xi)
    + kappa * (N - Ib) * TrLn(QbL)
    + TrLn(Ef - K + I * xi * (Qf + QbL))
    + half * nu * Df / 2 * volume * Tr(grad(Qf) * grad(Qf))
    + half * nu * Db / 2 * volume * Tr(grad(QbL) * grad(QbL)),
    volume * lagrangian(Qf, QbL, Ef, Eb, J),
    given={nu: N / (volume * xi), alpha: Ib / N},
    where={Ib: [1]},
    note="The left side is the Lagrangian of eq. 6.65. Each trace gains the volume v of a site; the gradient "
    "terms, which eq. 6.65 already writes with ν, are read as having it there. The text drops γ.",
)

notes.definition(
    "6.67", note="𝓛 is stationary in Q_f and in Q_b L. The subscripts δ = Q₀ are read as Q = Q₀, for every δ."
)
notes.definition("6.68", G(Ef, X), G(Eb, X))

delta = at_one_site("delta", i=2)
notes.equation(
    "6.69#fermionic",
    Variation(lagrangian(Qf + h * delta, QbL, Ef, Eb), h),
    -nu * xi * Tr(delta * Qf)
    + I * nu * xi**2 * (1 - alpha) * Tr(delta * G(Ef, Qf))
    + nu * Df / 2 * Tr(grad(delta) * grad(Qf))
    + I * nu * xi**2 * alpha / Ib * Tr(delta * G(Ef, Qf + QbL)),
    where={Ib: [1]},
)

# Then a fermion and two bosons.
Qf, QbL, delta = ring.field("Q_f", i=1), ring.field("QL_b", j=2), at_one_site("delta", j=2)
Ef, Eb = fermionic("E_f", Ef1), bosonic("E_b", Eb1, Eb2)
notes.equation(
    "6.69#bosonic",
    Variation(lagrangian(Qf, QbL + h * delta, Ef, Eb), h),
    -nu * xi * Tr(delta * QbL)
    + I * nu * Tr(delta * (Eb - K))
    + nu * xi * kappa * (1 - alpha) * Tr(delta * QbL**-1)
    + nu * Db / 2 * Tr(grad(delta) * grad(QbL))
    + I * nu * xi**2 * alpha / Ib * Tr(delta * G(Ef, Qf + QbL)),
    where={Ib: [2]},
)

notes.definition("6.70", G(Ef1, X))


if __name__ == "__main__":
    raise SystemExit(main(["verify", __file__]))
