"""From an ensemble to its zero-dimensional sigma model, step by step and without graded matrices."""

from sigmacheck.sigma.derivation import derive
from sigmacheck.sigma.typeset import document

__all__ = ["derive", "document"]
