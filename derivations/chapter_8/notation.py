"""Leads a script that is run by itself, as `python script.py`, to the folder of the notation."""

from pathlib import Path

__path__ = [str(Path(__file__).parents[1] / "notation")]
