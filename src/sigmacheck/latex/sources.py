r"""The files of a document, and their tokens. Markdown and notebooks are made to look like LaTeX first."""

import codecs
import json
import re
from bisect import bisect_right
from dataclasses import dataclass
from functools import cache, cached_property
from pathlib import Path
from typing import NamedTuple

from lark import Lark

LARGEST_FILE = 5_000_000
# A notebook holds its pictures too.
LARGEST_NOTEBOOK = 50_000_000
MARKDOWN = (".md", ".markdown", ".qmd", ".rmd")
NOTEBOOK = ".ipynb"

PARAGRAPH = r"\par"
DIRECTIVE = "%"  # begins the text of a token that is a comment addressed to sigmacheck
TROUBLE = "%!"  # begins the text of a token that stands for something that could not be expanded

_TOKENS = r"""
start: (VERBATIM | DIRECTIVE | COMMENT | PARAGRAPH | SPACE | COMMAND | WORD | CHARACTER)*
VERBATIM.4: /\\begin\{(?P<code>[vV]erbatim\*?|lstlisting|minted|comment|alltt)\}.*?(\\end\{(?P=code)\}|\Z)/s
          | /\\(verb\*?|lstinline)(?P<mark>[^a-zA-Z\s{\[])[^\n]*?(?P=mark)/
          | /\\(url|href)\{[^{}\n]*\}/
DIRECTIVE.3: /%+[ \t]*sigmacheck[ \t]*:[^\n]*/i
COMMENT.2: /%[^\n]*(\n[ \t]*(?![ \t\n]))?/
PARAGRAPH.2: /[ \t]*\n([ \t]*\n)+[ \t]*/
SPACE.1: /\s+/
COMMAND.1: /\\([a-zA-Z@]+|.)/s
WORD.1: /[a-zA-Z]+/
CHARACTER: /./s
"""


@dataclass(frozen=True, eq=False)
class Source:
    """`lines` gives the line in the file for each line of `text`, where they differ."""

    path: Path
    text: str
    lines: tuple[int, ...] = ()

    @cached_property
    def _line_starts(self) -> list[int]:
        return [0, *(match.end() for match in re.finditer("\n", self.text))]

    def line(self, offset: int) -> int:
        number = bisect_right(self._line_starts, offset)
        return self.lines[min(number, len(self.lines)) - 1] if self.lines else number


class Token(NamedTuple):
    """A token that a macro made has the place of the macro's call, and is not `typed`."""

    text: str
    source: Source
    start: int
    end: int
    typed: bool = True
    depth: int = 0

    @property
    def line(self) -> int:
        return self.source.line(self.start)

    def saying(self, text: str) -> "Token":
        return self._replace(text=text, typed=False)


class Problem(NamedTuple):
    """Something that is wrong with the document as a file, and not with its mathematics."""

    path: Path
    line: int
    message: str


@cache
def _lexer() -> Lark:
    return Lark(_TOKENS, parser=None, lexer="basic")


def tokens_of(source: Source) -> list[Token]:
    found = []
    for piece in _lexer().lex(source.text):
        kind, text, start = piece.type, str(piece), piece.start_pos or 0
        if kind == "COMMENT":
            continue
        if kind == "DIRECTIVE":
            text = f"{DIRECTIVE} {text.partition(':')[2].strip()}"
        elif kind == "PARAGRAPH":
            text = PARAGRAPH
        elif kind in ("SPACE", "VERBATIM"):
            text = " "
        elif text[1:].isspace():
            text = "\\ "
        found.append(Token(text, source, start, start + len(piece)))
    return found


def letters(token: Token) -> list[Token]:
    """A word as TeX sees it in a formula or as an argument: letter by letter."""
    if len(token.text) == 1 or not token.text.isalpha():
        return [token]
    if not token.typed:
        return [token._replace(text=letter) for letter in token.text]
    places = enumerate(token.text, token.start)
    return [token._replace(text=letter, start=at, end=at + 1) for at, letter in places]


def read_source(path: Path, problems: list[Problem]) -> Source:
    """Raises a ValueError that names the cause if the file is not a text of a size that is read."""
    suffix = path.suffix.lower()
    limit = LARGEST_NOTEBOOK if suffix == NOTEBOOK else LARGEST_FILE
    if not path.is_file():
        raise ValueError(f"{path} is not a file" if path.exists() else f"{path}: no such file")
    if path.stat().st_size > limit:
        raise ValueError(f"{path} is larger than the limit of {limit // 10**6} MB")
    text = re.sub(r"\r\n?", "\n", _decoded(path, path.read_bytes(), problems))
    if suffix == NOTEBOOK:
        return _notebook(path, text)
    return Source(path, _from_markdown(text) if suffix in MARKDOWN else text)


def _decoded(path: Path, data: bytes, problems: list[Problem]) -> str:
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return data.decode("utf-16", errors="replace")
    if b"\0" in data:
        raise ValueError(f"{path} is not a text file, or is UTF-16 without its mark: save it as UTF-8")
    try:
        return data.decode("utf-8-sig")
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        problems.append(Problem(path, line, "this file is not UTF-8, and was read as Windows-1252"))
        return data.decode("cp1252", errors="replace")


_MARKDOWN_PARTS = re.compile(
    r"(?P<math>^(?:```|~~~)[ ]*\{?math\}?[ ]*\n(?P<formula>.*?)^(?:```|~~~))"
    r"|(?P<code>^[ ]*(?P<fence>```+|~~~+).*?(?:^[ ]*(?P=fence)|\Z)|`[^`\n]+`)"
    r"|(?P<indented>(?<=\n\n)(?:(?:[ ]{4}|\t)[^\n]*\n?)+)"
    r"|<!--\s*(?P<directive>sigmacheck\s*:[^\n]*?)-->|(?P<comment><!--.*?-->)"
    r"|(?P<formulas>\$\$.*?\$\$|\\begin\{(?P<name>[a-z]+\*?)\}.*?\\end\{(?P=name)\})"
    r"|(?P<heading>^\#+[ ])|(?P<percent>(?<!\\)%(?![ ]*sigmacheck))",
    re.DOTALL | re.MULTILINE,
)
# What is indented under such a line belongs to a list or a box, and is not code.
_CONTAINER = re.compile(r"[ ]|[-*+:][ \t]|\d+[.)][ \t]|!!!|\?\?\?|===[ ]|\[\^|<(?!!)")


def _from_markdown(text: str) -> str:
    """Every line keeps its number."""

    def rewritten(part: re.Match[str]) -> str:
        if part["math"]:
            return f"$$\n{part['formula']}$$"
        if part["directive"]:
            return f"% {part['directive']}"
        if part["formulas"]:
            return re.sub(r"(?m)^[ ]*>(?= |$)", " ", part[0])  # a formula inside a quotation
        if part["heading"] or part["percent"]:
            return r"\section " if part["heading"] else r"\%"
        return " " + "\n" * part[0].count("\n")

    margins = list(re.finditer(r"(?m)^[ ]{0,3}\S", text))
    starts, pieces, at = [each.start() for each in margins], [], 0
    while part := _MARKDOWN_PARTS.search(text, at):
        above = bisect_right(starts, part.start()) - 1
        if part["indented"] and above >= 0 and _CONTAINER.match(text, starts[above]):
            pieces.append(text[at : part.start() + 1])
            at = part.start() + 1
        else:
            pieces += [text[at : part.start()], rewritten(part)]
            at = part.end()
    return "".join(pieces) + text[at:]


def _notebook(path: Path, text: str) -> Source:
    """The Markdown cells. Each of their lines is placed at the line of the file that holds it."""
    try:
        cells = [cell["source"] for cell in json.loads(text)["cells"] if cell["cell_type"] == "markdown"]
        pieces = [(cell.splitlines(True) if isinstance(cell, str) else [*cell]) for cell in cells]
        joined = ["".join(cell) for cell in pieces]
    except (ValueError, KeyError, TypeError, RecursionError) as error:
        raise ValueError(f"{path} is not a Jupyter notebook: {error!r}") from None
    whole, at, lines = Source(path, text), 0, []
    for cell in joined:
        for row in cell.split("\n"):
            spellings = (json.dumps(row, ensure_ascii=is_ascii)[1:-1] for is_ascii in (False, True))
            at = next((found for each in spellings if (found := text.find(each, at)) >= 0), at)
            lines.append(whole.line(at))
            at += len(row)
        lines.append(lines[-1])
    return Source(path, "\n\n".join(map(_from_markdown, joined)), tuple(lines))
