"""LaTeX as a tree of MathML that can do nothing but show itself."""

import html
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from difflib import SequenceMatcher
from xml.etree.ElementTree import Element

from latex2mathml.converter import convert_to_element
from markupsafe import Markup, escape

# LaTeX comes from users. Only these can come of it: no links, styles or scripts.
_TAG = re.compile(
    "m(i|n|o|text|space|row|frac|sqrt|root|style|sub|sup|subsup|under|over|underover|table|tr|td|phantom)"
)
_ATTRIBUTE = re.compile(
    "mathvariant|stretchy|fence|form|accent|displaystyle|scriptlevel|linethickness|width|minsize|maxsize"
    "|lspace|rspace|columnalign"
)
_PLAIN_VALUE = re.compile(r"[\w .%-]{1,30}")
# A document's own macro keeps its backslash, so that it is not taken for a product of letters.
_WORD = re.compile(r"[A-Za-z]{2,}|\\(arg|arc[a-z]+|coth|csch|sech|deg|dim|ker|hom|Pr)")
_MARK = "\ue000"
_MOST_COMPARED = 1500

SCRIPTED = ("msub", "msup", "msubsup")
OPENING, CLOSING = frozenset("([{⟨⌊⌈"), frozenset(")]}⟩⌋⌉")
_ACCENTS = {"^": "ˆ", "~": "˜"}
SIGNS = frozenset("+−-±∓=≈≡×<>≤≥≲≳∼≃∝≠→")


@dataclass
class Box:
    """An element. `bar` stands for a line over it, and `marked` for a part that a correction changes."""

    tag: str
    text: str = ""
    children: list["Box"] = field(default_factory=list)
    attributes: dict[str, str] = field(default_factory=dict)
    bar: bool = False
    marked: bool = False
    width: float | None = None  # once it is known

    def leaves(self) -> Iterator["Box"]:
        if self.text:
            yield self
        for child in self.children:
            yield from child.leaves()

    @property
    def core(self) -> "Box":
        """What is left without its indices, its powers and the braces round it alone."""
        is_wrapped = self.tag in SCRIPTED or (self.tag == "mrow" and len(self.children) == 1)
        return self.children[0].core if is_wrapped and self.children else self

    @property
    def is_word(self) -> bool:
        """Such as sin, or Tr."""
        return self.core.tag == "mi" and len(self.core.text) > 1 and self.core.text.isalpha()

    def markup(self) -> Markup:
        return Markup(self._html())

    def _html(self) -> str:
        classes = " ".join(name for name, has in (("bar", self.bar), ("changed", self.marked)) if has)
        settings = self.attributes | ({"class": classes} if classes else {})
        if self.bar:  # a notebook has no style sheet of ours
            settings["style"] = "border-top: 1px solid; padding-top: 0.1em"
        opening = self.tag + "".join(f' {name}="{escape(value)}"' for name, value in settings.items())
        return f"<{opening}>{escape(self.text)}{''.join(each._html() for each in self.children)}</{self.tag}>"


def marked(latex: str) -> str:
    """LaTeX that `parse` will mark."""
    return rf"{{\text{{{_MARK}}} {latex} }}"


def parse(latex: str) -> Box:
    return _box(convert_to_element(latex))


def lines(latex: str) -> list[str]:
    """The rows of a display, without what only aligns or numbers them."""
    latex = re.sub(r"(?<!\\)%.*", "", latex)
    latex = re.sub(r"\\(?:label|tag\*?)\s*\{[^{}]*\}|\\(?:nonumber|notag|displaystyle|limits)\b", " ", latex)
    latex = re.sub(r"^\s*(\\\[|\$\$)|(\\\]|\$\$)\s*$|(?<=at\})\{\d+\}|(?<=at\*\})\{\d+\}", "", latex)
    rows = "(?:equation|eqnarray|align|aligned|flalign|gather|gathered|multline|split|displaymath|dmath)"
    found, depth, start = [""], 0, 0
    for token in re.finditer(
        rf"\\(begin|end)\{{({rows}\*?)?[^{{}}]*\}}|\\\\\*?(?:\[[^]]*\])?|\\.|[{{}}&]", latex
    ):
        is_own = depth == 0 and (token[2] or token[0] == "&" or token[0].startswith("\\\\"))
        if is_own:
            found[-1] += latex[start : token.start()] + " "
            found += [""] * token[0].startswith("\\\\")
            start = token.end()
        else:
            depth += (token[1] == "begin" or token[0] == "{") - (token[1] == "end" or token[0] == "}")
    found[-1] += latex[start:]
    return [row for row in found if row.strip()]


def mark_differences(first: Box, second: Box) -> None:
    """Mark the symbols that only one of two formulas has, unless they have little in common."""
    before, after = list(first.leaves()), list(second.leaves())
    if max(len(before), len(after)) > _MOST_COMPARED:
        return
    matcher = SequenceMatcher(None, [leaf.text for leaf in before], [leaf.text for leaf in after], False)
    if matcher.ratio() > 0.4:
        for change, *(a, b, c, d) in matcher.get_opcodes():
            for leaf in before[a:b] + after[c:d] if change != "equal" else ():
                leaf.marked = True


def _box(element: Element) -> Box:
    text, children = html.unescape(element.text or ""), list(map(_box, element))
    attributes = {
        name: value
        for name, value in element.attrib.items()
        if _ATTRIBUTE.fullmatch(name) and _PLAIN_VALUE.fullmatch(value)
    }
    box = Box(element.tag if _TAG.fullmatch(element.tag) else "mrow", text, children, attributes)
    if box.tag == "mover" and children and children[-1].text == "\N{HORIZONTAL BAR}":
        return Box("mrow", children=children[:1], bar=True)  # Chromium does not stretch one
    if box.tag == "mover" and children and children[-1].text in tuple("^~¯→˙¨´"):
        box.attributes["accent"], children[-1].attributes["stretchy"] = "true", "false"
        if children[-1].text == "¯":  # this glyph vanishes in some fonts
            return Box("mrow", children=children[:1], bar=True)
        children[-1].attributes |= {"mathsize": "60%"} if children[-1].text == "→" else {}
        children[-1].text = _ACCENTS.get(children[-1].text, children[-1].text)
    if children and children[0].text == _MARK:
        gap = Box("mspace", attributes={"width": "0.4em", "height": "0.8em"})
        box.children, box.marked = children[1:] or [gap], True
    if box.tag in ("mi", "mo") and _WORD.fullmatch(text):
        box.tag, box.text, box.attributes = "mi", text.lstrip("\\"), {}
    elif box.tag == "mi" and re.fullmatch("[Α-Ω∇]", text):
        box.attributes["mathvariant"] = "normal"
    elif box.tag == "mi" and text == "~":
        box.tag, box.text = "mo", "∼"
    elif box.tag == "mi" and text in OPENING | CLOSING:
        box.tag, box.attributes = "mo", {"stretchy": "false"}
    elif box.tag == "mo" and text in ("|", "/", "∇") and "fence" not in attributes:
        box.attributes |= {"lspace": "0.05em", "rspace": "0.05em"}
    if box.tag in ("mrow", "mstyle", "mtd") and len(box.children) > 1:
        box.children = list(_spaced(box.children))
    return box


def _spaced(row: list[Box]) -> Iterator[Box]:
    """TeX leaves a thin space beside a word such as cos, and none after a sign that only negates."""
    for place, box in enumerate(row):
        if box.core.text in tuple("−-±∓") and (not place or row[place - 1].text in SIGNS | OPENING | {","}):
            box.core.attributes["form"] = "prefix"
        if place and (box.is_word or row[place - 1].is_word):
            edge = next(box.leaves(), box) if not box.is_word else row[place - 1].core
            if edge.tag not in ("mo", "mspace") or (box.is_word and edge.text in CLOSING):
                yield Box("mspace", attributes={"width": "0.17em"})
        yield box
