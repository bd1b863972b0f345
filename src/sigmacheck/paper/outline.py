"""What is known of a paper before anything is checked."""

import ast
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Literal

Kind = Literal["display", "text", "further"]

_STATING = {"equation", "chain", "asymptotic", "inequality", "sampled", "latex", "definition", "assumption"}


@dataclass(frozen=True)
class Section:
    """`text` holds the ids of claims about its running text."""

    number: str
    title: str
    displays: tuple[str, ...] = ()
    text: tuple[str, ...] = ()


@dataclass(frozen=True)
class Conclusion:
    """A result of the paper, with the claims that decide it. Each is an id, or a part such as "7#T"."""

    text: str
    rests_on: tuple[str, ...] = ()
    as_printed: tuple[str, ...] = ()
    counterexamples: tuple[str, ...] = ()
    note: str = ""

    @property
    def claims(self) -> tuple[str, ...]:
        return (*self.counterexamples, *self.as_printed, *self.rests_on)


@dataclass(frozen=True)
class Highlight:
    """An explanation, which needs `errata` to be false and `mended` to be true."""

    title: str
    text: str
    errata: tuple[str, ...] = ()
    mended: tuple[str, ...] = ()


@dataclass(frozen=True)
class Caveat:
    """A place where the author warns the reader, and the claims that it is about."""

    where: str
    text: str
    about: tuple[str, ...] = ()


@dataclass(frozen=True)
class Paper:
    """`noun` and `division` are what the report calls the paper and its largest parts."""

    title: str
    folder: Path | None = None
    noun: str = "paper"
    division: str = "section"
    about: str = ""
    advice: bool = True
    tex: Path | None = None
    sections: tuple[Section, ...] = ()
    also: Mapping[str, str] = field(default_factory=dict)
    conclusions: tuple[Conclusion, ...] = ()
    findings_title: str = "Findings"
    findings: tuple[Highlight, ...] = ()
    warnings: tuple[Caveat, ...] = ()
    macros: Mapping[str, str] = field(default_factory=dict)
    names: Mapping[str, str] = field(default_factory=dict)
    links: Mapping[str, str] = field(default_factory=dict)

    @classmethod
    def implied(cls, title: str, ids: Iterable[str]) -> "Paper":
        """For claims that have no manifest. An id such as 3.14 is taken to lie in chapter 3."""
        chapters: dict[str, list[str]] = {}
        for id in ids:
            number, dot, _ = id.partition(".")
            chapters.setdefault(number if dot and number.isdecimal() else "", []).append(id)
        sections = tuple(Section(number, "", tuple(each)) for number, each in chapters.items())
        return cls(title, division="chapter", sections=sections)

    @cached_property
    def displays(self) -> tuple[str, ...]:
        return tuple(id for section in self.sections for id in section.displays)

    @cached_property
    def _homes(self) -> dict[str, Section]:
        return {id: section for section in self.sections for id in (*section.displays, *section.text)}

    def kind(self, id: str) -> Kind:
        if id not in self._homes:
            return "further"
        return "text" if id in self._homes[id].text else "display"

    def trail(self, id: str) -> list[Section]:
        """The sections that hold `id`, from the largest down."""
        if id not in self._homes:
            return []
        inner = self._homes[id].number + "."
        holders = (section for section in self.sections if inner.startswith(section.number + "."))
        return sorted(holders, key=lambda section: len(section.number))

    def chapter(self, id: str) -> str:
        """The largest part that holds `id`, such as "chapter 6"."""
        if id not in self._homes:
            return "further claims"
        number = self._homes[id].number.partition(".")[0]
        return f"{self.division} {number}" if number else ""

    def in_order(self, ids: Iterable[str]) -> list[str]:
        """As the paper has them, with its running text after the displays of each section."""
        places = {id: place for place, id in enumerate(self._homes)} if self.folder else {}
        return sorted(ids, key=lambda id: places.get(id, len(places)))

    def warnings_about(self, ids: Iterable[str]) -> list[Caveat]:
        """An id may name a part, and a warning about another part of that display is then left out."""
        parts = set(ids)
        wholes = {id.partition("#")[0] for id in parts}

        def is_meant(name: str) -> bool:
            return name in parts or name in wholes or name.partition("#")[0] in parts

        return [warning for warning in self.warnings if any(map(is_meant, warning.about))]

    @cached_property
    def scripts(self) -> list[Path]:
        """The files that name `Derivation`, in the folder and in those directly inside it."""
        files = [*self.folder.glob("*.py"), *self.folder.glob("[!.]*/*.py")] if self.folder else []
        words = [b"Derivation", "Derivation".encode("utf-16-le")[:-1]]
        return [
            path
            for path in sorted(files)
            if path.is_file() and any(map(path.read_bytes().__contains__, words))
        ]

    @cached_property
    def have_run(self) -> dict[Path, list[str]]:
        """The scripts that have been run so far, with their ids. Whoever runs one enters it here."""
        return {}

    @cached_property
    def index(self) -> dict[str | None, list[Path]]:
        """The scripts of each id, read off the sources, since to run them all would take seconds.

        Under None stand the scripts that must be run to know their ids.
        """
        found: dict[str | None, list[Path]] = {None: []}
        for path in self.scripts:
            for id in dict.fromkeys(_stated_ids(path) or [None]):
                found.setdefault(id, []).append(path)
        return found

    def lacks(self, ids: Iterable[str]) -> list[str]:
        """Those of `ids` that no script states. None of them while an unread script may state any."""
        stated = {id for each in self.have_run.values() for id in each}
        absent = [id for id in ids if id not in stated and id not in self.index]
        return absent if absent and self.have_run.keys() >= set(self.index[None]) else []


def _stated_ids(path: Path) -> list[str | None]:
    try:
        calls = [node for node in ast.walk(ast.parse(path.read_bytes())) if isinstance(node, ast.Call)]
    except (SyntaxError, ValueError, RecursionError):  # running it will say what is wrong
        return []
    ids: list[str | None] = []
    for call in sorted(calls, key=lambda call: call.lineno):
        match call:
            case ast.Call(ast.Attribute(attr=method), [ast.Constant(str(id)), *_]) if method in _STATING:
                ids.append(id.partition("#")[0])
            case ast.Call(ast.Attribute(attr=method)) if method in _STATING:
                ids.append(None)
    return ids
