"""How accurate the lattice model's ratio is: against samples, and at equal energies, where it must be 1.

python benchmarks/lattice_model.py
"""

import numpy as np
from markdown_tables import paragraph, table

from sigmacheck import compare, estimate
from sigmacheck.ensembles import Wegner
from sigmacheck.theory import two_matrix, wegner

UPPER, LOWER, HOPPING, SAMPLES = 0.4 - 1j, 0.2 - 1j, 1.6, 20_000
# Four sites take seconds where two take a hundredth of one.
CASES_BY_SITES = {1: 100, 2: 200, 3: 100, 4: 10}


def chain(sites: int) -> np.ndarray:
    return HOPPING * (np.eye(sites, k=1) + np.eye(sites, k=-1))


def against_samples(sites: int, n: int) -> list[object]:
    K = chain(sites)
    sampled = estimate.determinant_ratio(Wegner(K, n), [UPPER], [LOWER], SAMPLES, rng=[sites, n], jobs=1)
    exact = wegner.determinant_ratio(UPPER, LOWER, n, K)
    without_p = wegner.determinant_ratio(UPPER, [], n, K) * wegner.determinant_ratio([], LOWER, n, K)
    thesis = two_matrix.lattice_generating_function(UPPER, LOWER, n, K)

    def cell(model: complex) -> str:
        return f"{abs(model / sampled.value - 1):.2g}" + "*" * compare(sampled, model).agrees

    return [sites, n, f"{sampled.error / abs(sampled.value):.2g}", *map(cell, [exact, without_p, thesis])]


def at_equal_energies(sites: int, cases: int) -> list[object]:
    rng = np.random.default_rng(sites)
    errors = []
    for _ in range(cases):
        entries = rng.normal(size=(sites, sites)) + 1j * rng.normal(size=(sites, sites))
        K = 10 ** rng.uniform(-1.5, 1) * (entries + entries.conj().T) / 4
        # In a band, at its edge or in a gap.
        E = rng.choice(np.linalg.eigvalsh(K)) + rng.uniform(-2.5, 2.5)
        z, n = E + 1j * rng.choice([-1, 1]) * 10 ** rng.uniform(-9, 0), round(200 ** rng.uniform())
        try:
            errors.append(abs(wegner.determinant_ratio(z, z, n, K) - 1))
        except ArithmeticError:
            continue
    return [sites, cases, cases - len(errors), f"{np.median(errors):.0e}", f"{max(errors):.0e}"]


def main() -> None:
    sizes = [(2, 1), (2, 2), (2, 8), (3, 4), (4, 2), (4, 8)]
    table(
        "Samples",
        "Sites | N | Standard error | Exact | With P = 1 | The thesis's model",
        (against_samples(*size) for size in sizes),
    )
    paragraph(f"A star marks agreement with the {SAMPLES:,} samples, at a false-alarm rate of 1e-6.")
    table(
        "Equal energies",
        "Sites | Cases | Refused | Median error | Largest error",
        (at_equal_energies(*item) for item in CASES_BY_SITES.items()),
    )


if __name__ == "__main__":
    main()
