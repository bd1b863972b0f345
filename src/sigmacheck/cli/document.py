"""`verify` and `show` for a LaTeX document."""

import argparse
from collections.abc import Iterable


def is_named_in(words: Iterable[str | None]) -> bool:
    return any(word and word.lower().endswith(".tex") for word in words)


def verify(options: argparse.Namespace) -> int:
    raise ValueError("LaTeX documents cannot be read yet")


def show(options: argparse.Namespace) -> int:
    raise ValueError("LaTeX documents cannot be read yet")
