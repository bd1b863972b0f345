"""Claims, the ways of deciding them, and the ledger of verdicts. Knows no physics."""

from sigmacheck._dot_products import guard_products
from sigmacheck._piecewise import guard_folding
from sigmacheck.check.derivation import Derivation
from sigmacheck.check.ledger import Entry, Ledger
from sigmacheck.check.verdicts import Evidence, Verdict

guard_folding()
guard_products()

__all__ = ["Derivation", "Entry", "Evidence", "Ledger", "Verdict"]
