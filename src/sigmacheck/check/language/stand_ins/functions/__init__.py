"""Undefined functions, with their derivatives and integrals, and the premises that tie them."""

from sigmacheck.check.language.stand_ins.functions.stand_in import Functions

__all__ = ["Functions"]
