r"""The LaTeX of a paper's displays as it prints them, and as they should read.

`\fix{wrong}{right}` marks the part of a display that its correction changes.
"""

import re
from collections.abc import Callable, Mapping, Sequence
from functools import cached_property, partial
from pathlib import Path

from sigmacheck.check.ledger import Entry
from sigmacheck.paper.manifest import read_toml
from sigmacheck.paper.outline import Paper

FILE = "printed.toml"
LONGEST = 200_000
_DEEPEST = 20
_TOKEN = re.compile(r"\\[A-Za-z]+|\\.|\S", re.DOTALL)


class Displays:
    """A claim's own `printed` comes first, then a folder's printed.toml, and then the paper's .tex."""

    def __init__(self, paper: Paper) -> None:
        self._paper = paper

    def latex(self, entry: Entry) -> str:
        stated = dict.fromkeys(claim.printed for claim, _ in entry.results if claim.printed.strip())
        own = expanded(r" \\ ".join(stated), self._paper.macros)
        if not own and entry.id in self._transcribed:
            return expanded(*self._transcribed[entry.id])
        return own or self._in_the_source.get(entry.id, "")

    @cached_property
    def _transcribed(self) -> dict[str, tuple[str, Mapping[str, str]]]:
        """Each display with its macros: those of the manifest, and those of its own file."""
        found: dict[str, tuple[str, Mapping[str, str]]] = {}
        folder = self._paper.folder
        for path in sorted([*folder.glob(FILE), *folder.glob(f"[!.]*/{FILE}")]) if folder else ():
            displays = read_toml(path)
            macros = displays.pop("macros", {})
            if not (isinstance(macros, dict) and all(isinstance(body, str) for body in macros.values())):
                raise ValueError(f"{path}: macros is a table of strings")
            for id, latex in displays.items():
                if not isinstance(latex, str):
                    raise ValueError(
                        f"""{path}: write each display as "6.1" = 'LaTeX', with both in quotes"""
                    )
                if self._paper.kind(id) == "further":
                    raise ValueError(f"{path}: no section of the manifest lists {id}")
                found[id] = latex, {**self._paper.macros, **macros}
        return found

    @cached_property
    def _in_the_source(self) -> dict[str, str]:
        return _read_tex(self._paper.tex, self._paper.displays) if self._paper.tex else {}


def _read_tex(path: Path, ids: Sequence[str]) -> dict[str, str]:
    """Displays are matched by their labels if any id is one, and otherwise by their order."""
    from sigmacheck.latex.displays import read_document

    displays = read_document(path).displays
    # The tokens have the document's own macros written out.
    texts = [
        "".join(token.text + " " * bool(re.fullmatch(r"\\[A-Za-z]+", token.text)) for token in display.tokens)
        for display in displays
    ]
    labelled = {
        label: text for display, text in zip(displays, texts, strict=True) for label in display.labels
    }
    if labelled.keys() & set(ids):
        return labelled
    if len(texts) != len(ids):
        raise ValueError(
            f"{path} has {len(texts)} displays and the manifest lists {len(ids)}: "
            "list them all in order, or use their labels as ids"
        )
    return dict(zip(ids, texts, strict=True))


def sides(latex: str, marked: Callable[[str], str]) -> tuple[str, str]:
    """The display as printed and as corrected, with each changed part passed through `marked`."""

    def side(which: int) -> str:
        return _replaced(latex, {r"\fix": (2, lambda both: marked(both[which]))})

    return side(0), side(1)


def expanded(latex: str, macros: Mapping[str, str]) -> str:
    """With each macro written out. One that never ends, or grows past `LONGEST`, is left as it stands."""

    def rule(body: str) -> tuple[int, Callable[[list[str]], str]]:
        count = max(map(int, re.findall(r"#([1-9])", body)), default=0)
        return count, lambda given: re.sub(r"(\\[A-Za-z]+)?#([1-9])", partial(_filled, given), body)

    rules = {"\\" + name.lstrip("\\"): rule(body) for name, body in macros.items()}
    text = latex
    for _ in range(_DEEPEST):
        text, before = _replaced(text, rules), text
        if text == before:
            return text
    return latex


def _filled(given: list[str], mark: re.Match[str]) -> str:
    """A letter must not run into the name of a command before it."""
    argument = given[int(mark[2]) - 1]
    return f"{mark[1]} " * bool(mark[1]) + argument + " " * bool(re.search(r"\\[A-Za-z]+$", argument))


def _replaced(latex: str, rules: Mapping[str, tuple[int, Callable[[list[str]], str]]]) -> str:
    """One pass, in which each command of `rules` takes its number of arguments."""
    parts, done, size = [], 0, 0
    for command in re.finditer(r"\\[A-Za-z]+|\\.", latex):
        if command[0] in rules and command.start() >= done:
            count, write = rules[command[0]]
            given, end = [], command.end()
            for _ in range(count):
                argument, end = _argument(latex, end)
                given.append(argument)
            parts += [latex[done : command.start()], f" {write(given)} "]
            done, size = end, size + len(parts[-1])
            if size > LONGEST:
                return latex
    return "".join([*parts, latex[done:]])


def _argument(latex: str, start: int) -> tuple[str, int]:
    """The group or the token at `start`, and where it ends."""
    depth, opening = 0, None
    for token in _TOKEN.finditer(latex, start):
        depth += (token[0] == "{") - (token[0] == "}")
        opening = token.end() if opening is None and depth > 0 else opening
        if depth <= 0:
            return (token[0] if opening is None else latex[opening : token.start()]), token.end()
    return latex[opening or len(latex) :], len(latex)
