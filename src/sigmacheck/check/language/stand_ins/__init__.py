"""Concrete things in place of those that have no numerical value. Each kind is a `StandIn` in `KINDS`."""

from sigmacheck.check.language.stand_ins.antiderivatives import Antiderivatives
from sigmacheck.check.language.stand_ins.base import StandIn
from sigmacheck.check.language.stand_ins.declarations import Declarations
from sigmacheck.check.language.stand_ins.distributions import Distributions
from sigmacheck.check.language.stand_ins.families import Families, ScalarFamilies
from sigmacheck.check.language.stand_ins.functions import Functions
from sigmacheck.check.language.stand_ins.grassmann import FreeGrassmann
from sigmacheck.check.language.stand_ins.matrices import Matrices
from sigmacheck.check.language.stand_ins.operators import Operators
from sigmacheck.check.language.stand_ins.premises import Premises
from sigmacheck.check.language.stand_ins.quantum import Planck
from sigmacheck.check.language.stand_ins.remainders import Remainders
from sigmacheck.check.language.stand_ins.vectors import Vectors

# In the order in which they are put in.
KINDS: tuple[type[StandIn], ...] = (
    Vectors,
    Declarations,
    Antiderivatives,
    ScalarFamilies,
    Functions,
    Declarations,  # of the members and the derivatives that have become symbols
    Remainders,
    Planck,
    Operators,
    Families,  # those that stood among operators
    Matrices,
    FreeGrassmann,
    Distributions,
    Premises,
)
