"""Claims, the ways of deciding them, and the ledger of verdicts. Knows no physics."""

from sigmacheck._sympy_guards import install_guards
from sigmacheck.check.derivation import Derivation
from sigmacheck.check.ledger import Entry, Ledger
from sigmacheck.check.verdicts import Evidence, Verdict

install_guards()

__all__ = ["Derivation", "Entry", "Evidence", "Ledger", "Verdict"]
