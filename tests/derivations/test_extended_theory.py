"""The corrected chain from eq. 6.66 to eq. 6.111, end to end, on a band that the scripts do not use.

The fermionic Lagrangian of a long tight-binding ring is computed as one dense determinant.
"""

import runpy
import sys
from pathlib import Path

import numpy as np
import pytest
from scipy.optimize import brentq

SCRIPTS = Path(__file__).parents[2] / "derivations"

# The mean free path, 5 sites, is far below the length of the ring and well above one site.
SITES, XI = 400, 0.6
# At the centre of the band 2 - 2 cos p, the velocity is 2 and Δ is 2π.
ENERGY, DELTA = 2.0, 2 * np.pi
# What the diffusive limit neglects: (ξq / 2)² and (mean free path × momentum)², each below 1%.
NEGLECTED = 0.02

HOP = np.roll(np.eye(SITES), 1, axis=0)
KINETIC = np.kron(2 * np.eye(SITES) - HOP - HOP.T, np.eye(2))
S = np.diag([1.0, -1.0])
UNIFORM = np.tile(S, (SITES, 1, 1))


def lagrangian(field, splitting=0.0, kinetic=KINETIC):
    """Eq. 6.66 over ν for Q_f alone, at α = 0 and D_f = 0. `field` has the shape (sites, 2, 2)."""
    local = np.einsum("xy,xab->xayb", np.eye(SITES), 1j * XI * field + splitting).reshape(kinetic.shape)
    phase, size = np.linalg.slogdet(ENERGY * np.eye(2 * SITES) - kinetic + local)
    return -XI / 2 * np.einsum("xab,xba", field, field) + XI * (size + np.log(complex(phase)))


@pytest.fixture(scope="module")
def saddle():
    levels = np.linalg.eigvalsh(KINETIC)
    return brentq(lambda q: q - np.mean(1j * XI / (ENERGY - levels + 1j * XI * q)).real, 0.1, 1)


@pytest.fixture(scope="module")
def diffusion_constant():
    """The scripts' corrected D, on the parabola that has the same velocity and Δ."""
    before = set(sys.modules)
    with pytest.MonkeyPatch.context() as patch:
        patch.syspath_prepend(SCRIPTS / "chapter_6")
        formula = runpy.run_path(str(SCRIPTS / "chapter_6/eq102_112_sigma_model.py"))["D_saddle"] / 4
    # Other tests load these scripts afresh.
    for name in [name for name in set(sys.modules) - before if name.startswith(("notation", "eq"))]:
        sys.modules.pop(name, None)
    values = {"Ebar": 2, "E_0": 1, "dimension": 1, "Delta": DELTA, "xi": XI}
    return float(formula.subs({symbol: values[symbol.name] for symbol in formula.free_symbols}))


def test_the_saddle_point_is_that_of_eq_6_83_only_if_the_logarithm_keeps_k(saddle):
    def slope(kinetic):
        above, below = (lagrangian((saddle + step) * UNIFORM, kinetic=kinetic) for step in (1e-4, -1e-4))
        return abs(above - below) / (2e-4 * SITES * 2 * XI * saddle)

    assert saddle == pytest.approx(np.pi * XI / DELTA, rel=NEGLECTED)
    assert slope(KINETIC) < 1e-6
    assert slope(0 * KINETIC) > 0.5


def test_a_twist_costs_a_quarter_of_d_and_not_the_printed_half(saddle, diffusion_constant):
    momentum, tilt = 2 * np.pi / SITES, 0.3
    twisted = np.cos(tilt) * UNIFORM.astype(complex)
    twisted[:, 0, 1] = np.sin(tilt) * np.exp(1j * momentum * np.arange(SITES))
    twisted[:, 1, 0] = twisted[:, 0, 1].conj()
    gradient_squared = SITES * 2 * (saddle * np.sin(tilt) * momentum) ** 2
    cost = lagrangian(saddle * twisted) - lagrangian(saddle * UNIFORM)
    assert diffusion_constant < 0
    assert cost == pytest.approx(diffusion_constant / 4 * gradient_squared, rel=NEGLECTED)


def test_the_mass_is_half_that_of_eq_6_107(saddle):
    shift = 1e-3
    cost = lagrangian((saddle + shift) * UNIFORM) - lagrangian(saddle * UNIFORM)
    trace = SITES * 4 * shift**2  # of Q̃Q̃ + Q̃SQ̃S
    assert cost == pytest.approx(-XI / 4 * trace, rel=NEGLECTED)


def test_the_coupling_to_omega_is_right_as_printed(saddle):
    flip, tilt = np.array([[0.0, 1.0], [1.0, 0.0]]), 0.3
    omega, tilted = 1e-5 * flip, saddle * (np.cos(tilt) * UNIFORM + np.sin(tilt) * flip)
    cost = lagrangian(tilted, omega) - lagrangian(saddle * UNIFORM, omega)
    assert cost == pytest.approx(-1j * np.einsum("xab,ba->", tilted - saddle * UNIFORM, omega), rel=1e-4)
