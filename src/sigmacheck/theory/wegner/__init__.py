"""h = K ⊗ 1 + H on any lattice, with n orbitals a site.

K is the V×V matrix `kinetic`, and H holds a GUE matrix of the width ξ = `scale` on each site.
`determinant_ratio` is exact at every n. The other results are Wegner's limits of large n (1979), and their
relative corrections are of order 1/n².
"""

from sigmacheck.theory.wegner.large_n import MOST_POINTS as MOST_POINTS
from sigmacheck.theory.wegner.large_n import MOST_SITES as MOST_SITES
from sigmacheck.theory.wegner.large_n import covariance, density, diffusion_constant, green, intensity
from sigmacheck.theory.wegner.ratios import determinant_ratio

__all__ = ["covariance", "density", "determinant_ratio", "diffusion_constant", "green", "intensity"]
