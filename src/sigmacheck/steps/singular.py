"""Integrals and sums that need a rule to be given a value."""

from sigmacheck.steps.node import Node


class PrincipalValue(Node):
    """Cauchy's principal value."""


class ContourIntegral(Node):
    """An integral along a path in the complex plane."""


class MatsubaraSum(Node):
    """A sum over Matsubara frequencies."""
