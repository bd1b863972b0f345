"""`sigmacheck convert`."""

from typing import Any


def register(commands: Any) -> None:
    """The command is not offered yet."""
