"""Correct closed forms, as numpy functions."""

from sigmacheck.theory import bulk, edge, goe, gse, gue, macroscopic, two_matrix, waves, wegner

__all__ = ["bulk", "edge", "goe", "gse", "gue", "macroscopic", "two_matrix", "waves", "wegner"]
