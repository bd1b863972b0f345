"""The ways in which a formula may be read, and what the document has said of its names."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field

from sigmacheck.latex.tree import Node

MOST_READINGS = 10


@dataclass(frozen=True)
class Doubt:
    """One ambiguity. `options` say each way to take it, the likeliest first.

    It is `innocent` if a formula that nearly holds under its other options was surely meant in that way.
    """

    options: tuple[str, ...]
    is_innocent: bool = False


@dataclass
class Reading:
    """`departures` says where another option than the first is taken. `met` grows as a formula is read."""

    departures: Mapping[Doubt, int] = field(default_factory=dict)
    met: dict[Doubt, None] = field(default_factory=dict)

    def choose(self, *options: str, is_innocent: bool = False) -> int:
        doubt = Doubt(options, is_innocent)
        self.met[doubt] = None
        return self.departures.get(doubt, 0)

    @property
    def is_innocent(self) -> bool:
        return all(doubt.is_innocent for doubt in self.departures)

    def described(self) -> list[str]:
        return [text for doubt in self.met if (text := doubt.options[self.departures.get(doubt, 0)])]


def readings() -> Iterator[Reading]:
    """The likeliest reading, then those that depart from it once, and so on.

    Use each before the next is drawn.
    """
    queue, seen = [Reading()], set()
    for reading in queue:
        yield reading
        for doubt in reading.met:
            for option in range(1, len(doubt.options)):
                departures = {**reading.departures, doubt: option}
                key = frozenset(departures.items())
                is_new = doubt not in reading.departures and key not in seen
                if is_new and (len(queue) < MOST_READINGS or not reading.departures):
                    seen.add(key)
                    queue.append(Reading(departures))


@dataclass
class Scene:
    """What is known of the names at one place in a document. A name is spelled as `Node.spelling` does."""

    # The variables with which a function was last written.
    signatures: dict[str, tuple[str, ...]] = field(default_factory=dict)
    # Letters whose subscript is an index with a value, and not a label.
    families: set[str] = field(default_factory=set)
    defined: set[str] = field(default_factory=set)
    matrices: dict[str, Node] = field(default_factory=dict)
    # Such as "integer", "complex" or "operator", from the prose or from a comment.
    kinds: dict[str, str] = field(default_factory=dict)
    # The names for which a comment has said so.
    declared: set[str] = field(default_factory=set)
