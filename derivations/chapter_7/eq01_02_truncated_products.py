"""Section 7.1: generalised multiplication, with one truncation radius."""

from notation.products import A, B, N, R, TruncatedProduct, c, d, e, f, i, j, k, matrix, over_states, step, δ

from sigmacheck import Derivation
from sigmacheck.cli import main

notes = Derivation("Generalised multiplication")

notes.definition(
    "text.step-function",
    "Θ(x) = 1 for x < 0, and 0 for x > 0",
    note="The thesis uses Θ in two senses. It rises in section 4.1 and in eqs. 6.57 to 6.59. From eq. 6.91 "
    "on it falls, as the text states above eq. 6.104 and as the density matrix Θ(H - μ) of section 7.2.3 "
    "requires. Every Θ of chapters 7 and 8 is right in that sense.",
)


C = matrix(TruncatedProduct(A, B, R, R, i, j))
notes.equation(
    "7.1",
    C,
    matrix(step(i, j, R) * over_states(A[i, k] * B[k, j] * step(i, k, R) * step(k, j, R), k)),
    where={(N, R): [(3, 1), (4, 2)]},
    note="The left side is the rule that the text gives in words. Θ is the falling step.",
)

M = δ(i, c) * δ(d, e) * δ(f, j) * step(i, j, R) * step(i, d, R) * step(d, j, R)
notes.equation(
    "7.2",
    C,
    matrix(over_states(M * A[c, d] * B[e, f], c, d, e, f)),
    where={(N, R): [(3, 1)]},
    follows="7.1",
    note="A misprint: the indices a and b of M are the i and j of its right side, and are read so.",
)

notes.equation(
    "text.ordinary-product",
    A * B,
    matrix(over_states(δ(i, c) * δ(d, e) * δ(f, j) * A[c, d] * B[e, f], c, d, e, f)),
    where={N: [2]},
    note="After eq. 7.2: without its steps the tensor multiplies matrices in the ordinary way.",
)


if __name__ == "__main__":
    raise SystemExit(main(["verify", __file__]))
