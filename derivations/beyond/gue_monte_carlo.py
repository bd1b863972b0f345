"""The final density and correlator, as printed and as corrected, against sampled GUE spectra."""

from functools import partial

import numpy as np
from sympy import DiracDelta, pi, sin, sqrt, symbols

from sigmacheck import Derivation, estimate
from sigmacheck.cli import main
from sigmacheck.ensembles import GUE
from sigmacheck.theory import gue

notes = Derivation("Against Monte Carlo")

# ξ = 1. At this size and in these windows, finite-N effects are below a tenth of an error bar.
N, SAMPLES = 100, 2000
E, s = symbols("E s", real=True)

density = partial(estimate.density, GUE(N), np.linspace(-1.6, 1.6, 17), SAMPLES)
semicircle = N / pi * sqrt(1 - E**2 / 4)
printed = (-1) ** (N - 1) * semicircle
notes.sampled(
    "sampled.density",
    density,
    printed,
    corrected=semicircle,
    severity="inherited",
    follows="6.120",
    derived=printed,
    note="The density of states of the GUE. It is eq. 6.120 at an even N, corrected to eq. 6.121.",
)

# s = ωρ is the separation in mean level spacings.
correlator = partial(
    estimate.two_point,
    GUE(N),
    np.arange(-0.125, 3.2, 0.25),
    SAMPLES,
    unfold=partial(gue.semicircle_count, n=N),
    window=(-0.5, 0.5),
    self_pairs=True,
)
printed = -2 * (1 - sin(pi * s) ** 2 / (pi * s) ** 2)
notes.sampled(
    "sampled.correlator",
    correlator,
    printed,
    corrected=DiracDelta(s) + 1 - sin(pi * s) ** 2 / (pi * s) ** 2,
    severity="inherited",
    follows="6.170",
    derived=printed,
    note="The two-point correlator of the GUE. It is eq. 6.170, corrected to the display that follows it. "
    "One of the mutants drops the delta function.",
)


if __name__ == "__main__":
    raise SystemExit(main(["verify", __file__]))
