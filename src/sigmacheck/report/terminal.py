"""What every terminal view shares."""

import sys

from rich.console import Console, ConsoleOptions, ConsoleRenderable, RenderHook, RenderResult
from rich.text import Text

from sigmacheck._escapes import escaped, unescaped
from sigmacheck.check.verdicts import Finding, Verdict, Witness

_STYLES = {
    Verdict.HOLDS: "green",
    Verdict.APPROXIMATION: "cyan",
    Verdict.ERRATUM: "yellow",
    Verdict.FAILS: "bold red",
    Verdict.UNDECIDED: "bold magenta",
    Verdict.UNREAD: "magenta",
}

SEVERITY_WORDS = {
    "result": "reaches a result",
    "slip": "a slip that changes no result",
    "misprint": "a misprint",
    "inherited": "only inherited",
}


class _Trimmed:
    """`content` without the spaces that pad its lines, which a file would keep, or raw control characters."""

    def __init__(self, content: ConsoleRenderable) -> None:
        self._content = content

    def __rich_console__(self, screen: Console, options: ConsoleOptions) -> RenderResult:
        for segments in screen.render_lines(self._content, options, pad=False):
            line = Text.assemble(*((escaped(segment.text), segment.style or "") for segment in segments))
            line.rstrip()
            yield from line.render(screen, end="\n")


class _Trimming(RenderHook):
    def process_renderables(self, renderables: list[ConsoleRenderable]) -> list[ConsoleRenderable]:
        return [_Trimmed(renderable) for renderable in renderables]


def console() -> Console:
    """Users' text is never read as markup, nor obeyed by the terminal."""
    screen = Console(file=unescaped(sys.stdout), markup=False, highlight=False, emoji=False)
    screen.width = min(screen.width, 120) if screen.is_terminal else 110
    screen.push_render_hook(_Trimming())
    return screen


def plain(text: str) -> Text:
    """Text without control characters, which a terminal would obey."""
    return Text("".join(letter if letter.isprintable() else " " for letter in text))


def coloured(verdict: Verdict) -> Text:
    return Text(verdict.value, style=_STYLES.get(verdict, "dim"))


def describe_suggestion(finding: Finding) -> str:
    """The change in words already ends the finding's `detail`."""
    return f"the right side {finding.suggestion} passes" if finding.suggestion else ""


def describe_witness(witness: Witness) -> str:
    from sigmacheck.check.diagnose.witnesses import rounded

    witness = rounded(witness)
    place = ", ".join(f"{symbol} = {value}" for symbol, value in witness.point.items())
    left, right = ("infinite" if side == "zoo" else side for side in (witness.lhs, witness.rhs))
    return (f"at {place} " if place else "") + f"the left side is {left} and the right side {right}"
