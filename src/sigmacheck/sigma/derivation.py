"""`derive`: which lines are written for which model."""

from numbers import Integral

from sigmacheck.check import Derivation
from sigmacheck.sigma import bulk, hard_edge, products, ratios
from sigmacheck.sigma.classes import CLASSES
from sigmacheck.sigma.lines import Lines

_BEYOND = {
    "GUE": "more are untested, and the cost of checking a line in components grows exponentially",
    "GOE": "the integral over the saddle manifold is then a symplectic HCIZ integral of size 3 or more",
    "GSE": "the saddle manifold then needs an orthogonal HCIZ integral, which has no closed form",
    "chGUE": "the series that checks the integral over the saddle manifold is written for U(1) and U(2)",
}


def derive(symmetry: str, fermions: int, bosons: int = 0) -> Derivation:
    """Derive the sigma model of a mean of determinants, as claims that the checker can decide.

    Each line is computed from the one before by `sigmacheck.steps`, at a symbolic number N of levels. The
    ensembles are those of `sigmacheck.ensembles` at `scale=1`. For "chGUE" the matrix is N×(N + ν), with
    entries of mean square 1/N.

    Parameters
    ----------
    symmetry : {"GUE", "GOE", "GSE", "chGUE"}
    fermions : int
        The number of determinants in the numerator: up to 4 for the GUE, and otherwise up to 2.
    bosons : int
        The number in the denominator: 0, or 1 with one fermion, which gives the density of states.

    Returns
    -------
    Derivation
        Its ids name the steps, such as "average", "dual" and "manifold". Nothing is checked until `verify`.

    Examples
    --------
    >>> lines = {claim.id: claim for claim in derive("GUE", 1).claims}
    >>> lines["dual"].rhs
    WickAverage((E - I*q)**N, q, 1/N, 1)
    """
    if not isinstance(symmetry, str) or symmetry not in CLASSES:
        raise ValueError(f"the symmetry is one of {', '.join(CLASSES)}, not {symmetry!r}")
    for name, count, least in (("fermions", fermions, 1), ("bosons", bosons, 0)):
        if isinstance(count, bool) or not isinstance(count, Integral) or count < least:
            raise ValueError(f"{name} must be a whole number, and at least {least}, not {count!r}")
    kind = CLASSES[symmetry]
    if bosons > 1:
        raise ValueError("two bosons are out of reach: their saddle manifold is a non-compact matrix space")
    if bosons and fermions > 1:
        raise ValueError("a boson is derived with one fermion only, where the ratio is 1 at equal energies")
    if fermions > kind.most_fermions:
        raise ValueError(
            f"the {symmetry} is derived for up to {kind.most_fermions} fermions: {_BEYOND[symmetry]}"
        )
    content = f"{fermions} fermion{'s' * (fermions > 1)}" + " and 1 boson" * bosons
    lines = Lines(f"The sigma model of the {symmetry} with {content}")
    if bosons:
        ratio = ratios.at_finite_size(lines, kind)
        (hard_edge if kind.is_chiral else bulk).of_ratio(lines, ratio)
        ratios.sample(lines, ratio)
    else:
        dual = products.at_finite_size(lines, kind, int(fermions))
        (hard_edge if kind.is_chiral else bulk).of_product(lines, dual)
        products.sample(lines, dual)
    return lines.derivation
