from pathlib import Path

import pytest

from sigmacheck.check.verification import Settings
from sigmacheck.latex.checking import parts_of
from sigmacheck.latex.context import Contexts
from sigmacheck.latex.displays import document_of
from sigmacheck.latex.sources import Source


@pytest.fixture
def last_display():
    """The parts of the last display of a text, checked in this process."""

    def check(text):
        *_, context = Contexts(document_of(Source(Path("paper.tex"), text)))
        return parts_of(context, Settings())

    return check
