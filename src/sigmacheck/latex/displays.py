"""Find a document's displays, and keep the prose between them."""

import re
from collections import Counter
from dataclasses import dataclass, field
from pathlib import Path

from sigmacheck.latex.macros import Expander, spelled
from sigmacheck.latex.sources import (
    DIRECTIVE,
    PARAGRAPH,
    TROUBLE,
    Problem,
    Source,
    Token,
    read_source,
)

MOST_DISPLAYS = 10_000
LONGEST_DISPLAY = 20_000

_DISPLAY = re.compile(
    r"\\begin\{((equation|align|alignat|flalign|xalignat|eqnarray|gather|multline|displaymath|empheq|dmath"
    r"|IEEEeqnarray|subeqnarray)\*?)\}"
)
_SECTION = re.compile(r"\\(part|chapter|section)$")
_BLOCK = re.compile(
    r"\\(sub)+section$|\\paragraph$|\\item$|\\(begin|end)\{(ex|eg|prob|question|theorem|thm|lemma|prop|cor)"
)
_ASIDES: tuple[str, ...] = (
    r"\footnote",
    r"\caption",
    r"\marginnote",
    r"\marginpar",
    r"\index",
    r"\label",
    r"\cite",
)
_ASIDES += (r"\ref", r"\eqref", r"\citep", r"\citet", r"\includegraphics")
_FLOAT = re.compile(r"\\begin\{(figure|table|tabular|tikzpicture|wrapfigure)\*?\}")

# In the text of a passage, these stand for an inline formula and for the start of a new example or section.
FORMULA, BREAK = "\ue000", "\ue001"


@dataclass
class Passage:
    """The prose between two displays. `text` has one FORMULA for each of `formulas`."""

    text: str = ""
    formulas: list[list[Token]] = field(default_factory=list)
    directives: list[Token] = field(default_factory=list)


@dataclass
class Display:
    opening: Token
    tokens: list[Token]
    printed: str
    before: Passage
    section: int
    block: int  # counts examples, theorems and subsections, each of which may use names in its own way
    labels: list[str]
    is_example: bool = False  # what an example or an exercise defines ends with it
    trouble: str = ""
    id: str = ""
    after: Passage = field(default_factory=Passage)

    @property
    def path(self) -> Path:
        return self.opening.source.path

    @property
    def line(self) -> int:
        return self.opening.line

    @property
    def expanded(self) -> str:
        """The source with the document's own macros written out, for typesetting."""
        if all(token.typed for token in self.tokens) and self.opening.typed:
            return self.printed
        texts = [token.text for token in self.tokens if not token.text.startswith(TROUBLE)]
        first = texts[0] if texts and texts[0] == self.opening.text else ""
        closing = first.replace(r"\begin", r"\end") if first.startswith(r"\begin") else ""
        return "".join(text + " " * bool(re.fullmatch(r"\\[A-Za-z]+", text)) for text in texts) + closing

    @property
    def source(self) -> str:
        return f"{self.path.name}:{self.line}"


@dataclass
class Document:
    path: Path
    displays: list[Display]
    problems: list[Problem]
    packages: set[str]


def read_document(path: Path, root: Path | None = None) -> Document:
    """`root` is the folder within which inputs are followed: by default, that of the file."""
    problems: list[Problem] = []
    return document_of(read_source(path, problems), root, problems)


def document_of(source: Source, root: Path | None = None, problems: list[Problem] | None = None) -> Document:
    problems = [] if problems is None else problems
    expander = Expander(source, root or source.path.parent, problems)
    tokens = [
        token._replace(text=token.text.rstrip()) if token.text[1:-1].isalpha() else token
        for token in expander
    ]
    displays = _Scanner(tokens).displays()
    if len(displays) > MOST_DISPLAYS:
        raise ValueError(f"{source.path} has more than the limit of {MOST_DISPLAYS:,} displays")
    _name(displays)
    return Document(source.path, displays, list(dict.fromkeys(problems)), expander.packages)


def _name(displays: list[Display]) -> None:
    labels = Counter(label for display in displays for label in set(display.labels))
    taken: Counter[str] = Counter()
    for display in displays:
        first = next(iter(display.labels), "")
        name = first if labels[first] == 1 and "#" not in first else display.source
        taken[name] += 1
        display.id = name if taken[name] == 1 else f"{name}({taken[name]})"


def group_end(tokens: list[Token], at: int, limit: int = LONGEST_DISPLAY) -> int:
    """The place after the braces that open at `at`, or `at` itself if there are none or they stay open."""
    if at >= len(tokens) or tokens[at].text != "{":
        return at
    depth = 0
    for place in range(at, min(len(tokens), at + limit)):
        depth += (tokens[place].text == "{") - (tokens[place].text == "}")
        if depth == 0:
            return place + 1
    return at


class _Scanner:
    def __init__(self, tokens: list[Token]) -> None:
        self._tokens = tokens
        self._found: list[Display] = []
        self._passage, self._words = Passage(), [""]
        self._section = self._block = 0
        self._is_example = False
        # Prose up to here is a footnote or a caption, which does not speak of the displays around it.
        self._aside_end = 0

    def displays(self) -> list[Display]:
        at = 0
        while at < len(self._tokens):
            at = self._step(at)
        self._close_passage()
        return self._found

    def _text(self, at: int) -> str:
        return self._tokens[at].text if at < len(self._tokens) else ""

    def _step(self, at: int) -> int:
        text = self._text(at)
        if text == "$" and self._text(at + 1) == "$":
            return self._display(at, at + 2, "$")
        if text in ("$", r"\("):
            return self._inline(at + 1, "$" if text == "$" else r"\)")
        if text == r"\[":
            return self._display(at, at + 1, r"\]")
        if text[0] == "\\" and (environment := _DISPLAY.fullmatch(text)):
            return self._display(at, at + 1, rf"\end{{{environment[1]}}}")
        if text.startswith(DIRECTIVE) and not text.startswith(TROUBLE):
            self._passage.directives.append(self._tokens[at])
        elif text in _ASIDES:
            self._aside_end = max(self._aside_end, group_end(self._tokens, at + 1))
        elif text[0] == "\\" and (floating := _FLOAT.match(text)):
            places = range(at, min(at + LONGEST_DISPLAY, len(self._tokens)))
            self._aside_end = next(
                (k for k in places if self._text(k).startswith(rf"\end{{{floating[1]}")), at
            )
        elif text[0] == "\\" and (_SECTION.match(text) or _BLOCK.match(text)):
            self._section += bool(_SECTION.match(text))
            self._block += text != r"\item"
            self._is_example = text.startswith((r"\begin{e", r"\begin{prob", r"\begin{q")) or (
                self._is_example and text == r"\item"
            )
            self._words.append(f" {BREAK} {text[7:-1] if text.startswith(chr(92) + 'begin') else ''} ")
        elif text == r"\begin{document}" and not self._found:
            self._words, self._passage.formulas = [""], []
        elif at >= self._aside_end and text not in ("{", "}", FORMULA, BREAK):
            self._words.append("\n" if text == PARAGRAPH else " " if text[0] in "\\~" else text)
        return at + 1

    def _inline(self, start: int, closer: str) -> int:
        depth = 0
        for at in range(start, min(start + 2000, len(self._tokens))):
            text = self._text(at)
            if text == closer and depth <= 0:
                if start > self._aside_end:
                    self._passage.formulas.append(self._tokens[start:at])
                    self._words.append(FORMULA)
                return at + 1
            if text in (PARAGRAPH, r"\[") or _DISPLAY.fullmatch(text):
                break
            depth += (text == "{") - (text == "}")
        return start  # a lone dollar

    def _end(self, start: int, closer: str) -> tuple[int, int] | None:
        for at in range(start, min(start + LONGEST_DISPLAY, len(self._tokens))):
            text = self._text(at)
            if text.replace("*", "") == closer.replace("*", "") and (
                closer != "$" or self._text(at + 1) == "$"
            ):
                return at, at + 1 + (closer == "$")
            is_opener = text == r"\[" or (closer[1:4] == "end" and _DISPLAY.fullmatch(text))
            if is_opener or _SECTION.match(text):
                break
            if closer == "$" and text == PARAGRAPH and re.fullmatch("[A-Za-z]{3,}", self._text(at + 1)):
                break
        return None

    def _display(self, at: int, start: int, closer: str) -> int:
        opening, ends = self._tokens[at], self._end(start, closer)
        stop, resume = ends or (start, start)
        tokens, last = self._tokens[start:stop], self._tokens[resume - 1]
        first = self._tokens[start - 1]
        printed = opening.source.text[opening.start : last.end] if last.source is opening.source else ""
        labels = [
            spelled(tokens[k + 2 : group_end(tokens, k + 1) - 1])
            for k, token in enumerate(tokens)
            if token.text == r"\label"
        ]
        inner = [token for token in tokens if token.text.startswith(DIRECTIVE + " ")]
        self._passage.directives += inner
        trouble = f"it is never closed, or is longer than the limit of {LONGEST_DISPLAY:,} tokens"
        display = Display(
            opening,
            [first] * first.text.startswith(r"\begin") + [token for token in tokens if token not in inner],
            printed or spelled(tokens),
            self._close_passage(),
            self._section,
            self._block,
            [label for label in labels if label],
            self._is_example,
            "" if ends else trouble,
        )
        self._found.append(display)
        return resume

    def _close_passage(self) -> Passage:
        passage = self._passage
        passage.text = re.sub(" +", " ", "".join(self._words))
        if self._found:
            self._found[-1].after = passage
        self._passage, self._words = Passage(), [""]
        return passage
