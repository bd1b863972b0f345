"""TeX's groups, at whose end a macro gets back the meaning that it had before."""

import re
from typing import Generic, TypeVar

Meaning = TypeVar("Meaning")
_CLOSERS = {"{": "}", r"\begingroup": r"\endgroup", r"\bgroup": r"\egroup", r"\[": r"\]"}
_COMMAND = re.compile(r"\\(?!par$)[a-zA-Z@]+ ?$")


class Groups(Generic[Meaning]):
    r"""Braces after a command, as in \AtBeginDocument{…}, hold its argument, and are no group."""

    def __init__(self, meanings: dict[str, Meaning]) -> None:
        self.is_global = False  # whether the present definition outlasts every group
        self._meanings = meanings
        # What closes each, and the meanings to restore then. An argument has None.
        self._open: list[tuple[str, dict[str, Meaning | None] | None]] = []
        self._awaits_argument = False

    def save(self, name: str) -> None:
        """Call this before the name is given a meaning."""
        for saved in (saved for _, saved in reversed(self._open) if saved is not None):
            if not self.is_global:
                saved.setdefault(name, self._meanings.get(name))
                return
            saved.pop(name, None)

    def see(self, text: str) -> None:
        """Call this with each token that is left after expansion."""
        if text == " ":
            return
        was_argument = False
        if text in _CLOSERS or (text.startswith(r"\begin{") and text != r"\begin{document}"):
            closer = _CLOSERS.get(text) or text.replace("begin", "end", 1)
            self._open.append((closer, None if text == "{" and self._awaits_argument else {}))
        elif self._open and text == self._open[-1][0]:
            saved = self._open.pop()[1]
            was_argument = saved is None
            for name, meaning in (saved or {}).items():
                self._meanings.pop(name, None)
                self._meanings.update({} if meaning is None else {name: meaning})
        self._awaits_argument = was_argument or text in ("]", "*") or bool(_COMMAND.match(text))
