"""A derived model in a script, so that `sigmacheck show manifold goe.py` can show one line in full."""

from sigmacheck import sigma

notes = sigma.derive("GOE", fermions=2)
