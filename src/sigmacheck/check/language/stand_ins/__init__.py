"""Concrete things in place of those that have no numerical value. Each kind is a `StandIn` in `KINDS`."""

from sigmacheck.check.language.stand_ins.base import StandIn

# In the order in which they are put in.
KINDS: tuple[type[StandIn], ...] = ()
