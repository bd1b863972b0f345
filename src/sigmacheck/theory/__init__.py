"""Correct closed forms, as numpy functions."""

from sigmacheck.theory import (
    bulk,
    characteristic,
    chiral,
    edge,
    goe,
    gse,
    gue,
    macroscopic,
    two_matrix,
    waves,
    wegner,
)

__all__ = [
    "bulk",
    "characteristic",
    "chiral",
    "edge",
    "goe",
    "gse",
    "gue",
    "macroscopic",
    "two_matrix",
    "waves",
    "wegner",
]
