"""Turn the tokens of a formula into the terminals of the grammar.

Spacing, colours and boxes go. The commands of packages become plain notation, and fonts part of their
letters.
"""

import re
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cache

from sigmacheck.latex import vocabulary as known
from sigmacheck.latex.sources import TROUBLE, Token, letters

DEEPEST_BRACES = 40


@dataclass(frozen=True)
class Atom:
    """`kind` is a terminal of the grammar, or a mark that is resolved before it.

    BAD has a reason as its text.
    """

    kind: str
    text: str
    token: Token
    end: int
    inner: tuple["Atom", ...] = ()

    @property
    def start(self) -> int:
        return self.token.start


def atom(kind: str, text: str, token: Token, inner: Iterable[Atom] = (), end: int = 0) -> Atom:
    inside = tuple(inner)
    return Atom(kind, text, token, max(token.end, end, *(each.end for each in inside)), inside)


_CHARACTERS = {
    **dict.fromkeys("+-", "SIGN"),
    **dict.fromkeys("=<>:", "RELATION"),
    **dict.fromkeys("([", "OPEN"),
    **dict.fromkeys(")]", "CLOSE"),
    **dict.fromkeys(",;", "COMMA"),
    **dict.fromkeys('?"`@', "MARK"),
    **{"*": "TIMES", "/": "SLASH", "!": "BANG", "'": "PRIME", "|": "BAR", "&": "CELL", ".": "STOP"},
}
_COMMANDS = {
    **dict.fromkeys(known.LETTERS, "LETTER"),
    **dict.fromkeys(known.MARKS, "MARK"),
    **dict.fromkeys(known.BIG_OPERATORS, "BIG"),
    **dict.fromkeys(known.RELATIONS, "RELATION"),
    **dict.fromkeys(known.PRODUCTS, "TIMES"),
    **dict.fromkeys(known.SIGNS, "SIGN"),
    **dict.fromkeys(known.OPENERS, "OPEN"),
    **dict.fromkeys(known.CLOSERS, "CLOSE"),
    **dict.fromkeys(known.WIDE_SPACES, "SPACE"),
    **{"partial": "PARTIAL", "nabla": "NABLA", "infty": "INFINITY", "dots": "DOTS", "|": "BAR", " ": "GAP"},
    **{"Rightarrow": "IMPLIES", "over": "OVER", "choose": "OVER"},
}
_THIN_SPACES = (r"\,", r"\;", r"\:", "\\ ", r"\thinspace")
# Digits may be set in groups. Here ~ is any thin space.
_NUMBER = re.compile(
    r"([0-9]{1,3}( ?~ ?[0-9]{3}(?![0-9^]))+|[0-9]*)(\.(([0-9]{3}|[0-9]{5}) ?~ ?(?=[0-9]+(?![0-9^])))*[0-9]+)?"
)
_BARS = {"vert": "BAR", "mid": "BAR", "lvert": "OPEN", "rvert": "CLOSE", "lVert": "OPEN", "rVert": "CLOSE"}
# Commands that stand for others. Digits are the arguments.
_TEMPLATES = {
    "abs": r"\left| 1 \right|",
    "norm": r"\left\| 1 \right\|",
    "bra": r"\left\langle 1 \right|",
    "ket": r"\left| 1 \right\rangle",
    "mel": r"\langle 1 | 2 | 3 \rangle",
    "comm": r"[ 1 , 2 ]",
    "acomm": r"\{ 1 , 2 \}",
    "order": r"O ( 1 )",
    "set": r"\{ 1 \}",
    "pqty": r"( 1 )",
    "bqty": r"[ 1 ]",
    "Bqty": r"\{ 1 \}",
    "vqty": r"\left| 1 \right|",
    "vu": r"\hat { \mathbf { 1 } }",
    "pmqty": r"\begin{pmatrix} 1 \end{pmatrix}",
    "bmqty": r"\begin{bmatrix} 1 \end{bmatrix}",
    "pmatrix": r"\begin{pmatrix} 1 \end{pmatrix}",
    "grad": r"\nabla",
    "curl": r"\nabla \times",
    "laplacian": r"\nabla ^ \two",
    "xrightarrow": r"\overset { 1 } \to",
    "xlongequal": r"\overset { 1 } =",
    "pmod": r"\quad \text { m o d u l o \  1 }",
    "forall": r"\quad \text { f o r }",
    "qc": r", \quad",
    "colon": ":",
    "lt": "<",
    "gt": ">",
    "d": r"\mathrm d",
    **{f"q{word}": rf"\quad \text {{ {' '.join(word)} }}" for word in ("and", "or", "if", "for")},
}


@cache
def _unicode_commands() -> dict[str, str]:
    from pylatexenc.latexencode import get_builtin_uni2latex_dict

    spellings = get_builtin_uni2latex_dict().items()
    found = ((chr(code), re.fullmatch(r"\\ensuremath\{(\\[a-zA-Z]+)\}", text)) for code, text in spellings)
    more = {"−": "-", "×": r"\times", "·": r"\cdot", "±": r"\pm", "…": r"\dots", "′": "'", "\xa0": "~"}
    more |= {"→": r"\to", "†": r"\dagger", "ħ": r"\hbar", "µ": r"\mu", "⟨": r"\langle", "⟩": r"\rangle"}
    return {letter: match[1] for letter, match in found if match} | more


def atoms_of(tokens: list[Token], packages: set[str]) -> list[Atom]:
    """Braces become GROUP atoms, and environments MATRIX or CASES. Brackets are not yet paired."""
    single = [each for token in tokens for each in letters(token)]
    plain = [
        t if t.text.isascii() else t._replace(text=_unicode_commands().get(t.text, t.text)) for t in single
    ]
    return _Reader(plain, packages, 0).atoms()


def text_of(atoms: Iterable[Atom]) -> str:
    """One spelling for all ways to type the same thing."""
    parts = []
    for each in atoms:
        inner = text_of(each.inner)
        if each.kind in ("SUB", "SUP", "ACCENT", "MATRIX", "CASES", "ARGUMENT"):
            parts.append(f"{each.text}{{{inner}}}")
        elif each.kind not in ("SPACE", "GAP"):
            parts.append(inner if each.kind == "GROUP" else each.text)
    return re.sub(r"(\\[a-zA-Z]+)\0(?=[a-zA-Z])", r"\1 ", "\0".join(parts)).replace("\0", "")


class _Reader:
    def __init__(self, tokens: list[Token], packages: set[str], depth: int) -> None:
        self._waiting, self._packages, self._depth = tokens[::-1], packages, depth
        self._end = 0

    def atoms(self) -> list[Atom]:
        found: list[Atom] = []
        while self._peek():
            found += self._next()
        return found

    def _read(self, tokens: list[Token]) -> list[Atom]:
        if tokens and self._depth >= DEEPEST_BRACES:
            return [atom("BAD", f"braces are nested more than {DEEPEST_BRACES} deep", tokens[0])]
        return _Reader(tokens, self._packages, self._depth + 1).atoms()

    def _peek(self) -> str:
        while self._waiting and self._waiting[-1].text in (" ", "$"):
            self._waiting.pop()
        return self._waiting[-1].text if self._waiting else ""

    def _take(self, text: str) -> bool:
        return self._peek() == text and bool(self._waiting.pop())

    def _until(self, opener: str, closer: str) -> list[Token] | None:
        depth = 1
        for count, token in enumerate(reversed(self._waiting)):
            depth += (token.text == opener and opener != closer) - (token.text == closer)
            if depth == 0:
                inside = [self._waiting.pop() for _ in range(count)]
                self._end = self._waiting.pop().end
                return inside
        return None

    def _raw(self) -> list[Token]:
        """One argument, as tokens."""
        if not self._peek():
            return []
        first = self._waiting.pop()
        self._end = first.end
        if first.text != "{":
            return [first]
        inside = self._until("{", "}")
        return [first.saying(f"{TROUBLE}a brace is never closed")] if inside is None else inside

    def _optional(self) -> list[Token]:
        return (self._until("[", "]") or []) if self._take("[") else []

    def _argument(self) -> list[Atom]:
        r"""One argument. Without braces it is one token, or a command such as \mathrm with its own."""
        if self._peek().startswith("\\") and self._depth < DEEPEST_BRACES:
            self._depth += 1
            found = self._next()
            self._depth -= 1
            return found
        return self._read(self._raw())

    def _wrapped(self, kind: str, text: str, token: Token) -> Atom:
        return atom(kind, text, token, self._argument(), self._end)

    def _put(self, call: Token, template: str, *arguments: list[Token]) -> list[Atom]:
        made = call._replace(end=max(call.end, self._end), typed=False)
        tokens: list[Token] = []
        for word in re.findall(r"\\(?:begin|end)\{\w+\}|\\[a-zA-Z]+|\\.|\S", template):
            tokens += (
                arguments[int(word) - 1] if word.isdigit() else [made.saying(word.replace(r"\two", "2"))]
            )
        self._waiting += tokens[::-1]
        return []

    def _next(self) -> list[Atom]:
        token = self._waiting.pop()
        text = token.text
        if text.startswith(TROUBLE):
            return [atom("BAD", text.removeprefix(TROUBLE), token)]
        if text.startswith("\\"):
            return self._environment(token) if text.endswith("}") and len(text) > 2 else self._command(token)
        if text == "{":
            inside = self._until("{", "}")
            if inside is None:
                return [atom("BAD", "a brace is never closed", token)]
            return [atom("GROUP", "", token, self._read(inside), self._end)]
        if text in "^_":
            return [self._wrapped("SUP" if text == "^" else "SUB", text, token)]
        if text in "0123456789" or (text == "." and self._waiting and self._waiting[-1].text.isdigit()):
            return [self._number(token)]
        if text.isalpha():
            return [atom("LETTER", text, token)]
        if text == "~":
            return [atom("GAP", "", token)]
        if text + self._peek() in (":=", "=:"):
            return [atom("RELATION", r"\equiv", token, end=self._waiting.pop().end)]
        if text in _CHARACTERS:
            return [atom(_CHARACTERS[text], text, token)]
        return [
            atom(
                "BAD",
                "a brace closes nothing" if text == "}" else f"the character {text} is not known",
                token,
            )
        ]

    def _number(self, token: Token) -> Atom:
        ahead = "".join(
            "~" if t.text in _THIN_SPACES else t.text if len(t.text) == 1 else "?"
            for t in self._waiting[:-60:-1]
        )
        digits = _NUMBER.match(token.text + ahead)
        typed = digits[0] if digits else token.text
        rest = [self._waiting.pop() for _ in typed[1:]]
        text = re.sub("[~ ]", "", typed)
        if len(text) > 30:
            return atom("BAD", "a number has more than 30 digits", token)
        return atom("NUMBER", text, token, end=max((each.end for each in rest), default=0))

    def _environment(self, token: Token) -> list[Atom]:
        command, _, name = token.text[:-1].partition("{")
        bare = name.rstrip("*")
        if command == r"\begin":
            has_position = re.fullmatch(r"\[[tbclr]\]", "".join(t.text for t in self._waiting[:-4:-1]))
            if bare == "empheq" or (has_position and name.endswith(("ed", "edat", "array", "matrix*"))):
                self._optional()
            if bare.endswith(("at", "empheq")) or bare in ("array", "subarray", "IEEEeqnarray"):
                self._raw()
        if bare in known.ROW_ENVIRONMENTS:
            return []
        inside = self._until(token.text, rf"\end{{{name}}}") if command == r"\begin" else None
        if inside is None or bare not in known.MATRICES | known.CASES:
            return [
                atom("BAD", f"the environment {name} is not {'closed' if inside is None else 'known'}", token)
            ]
        return [
            atom("CASES" if bare in known.CASES else "MATRIX", bare, token, self._read(inside), self._end)
        ]

    def _command(self, token: Token) -> list[Atom]:
        name = known.SYNONYMS.get(token.text[1:], token.text[1:])
        self._end = token.end
        if name in known.SILENT:
            return []
        if name == "\\":
            self._take("*")
            if re.match(r"\[-?[\d.]*(pt|mm|cm|em|ex|in|\\)", "".join(t.text for t in self._waiting[:-12:-1])):
                self._optional()
            return [atom("ROW", r"\\", token)]
        if name in ("[", "]") and token.text[1:] != name:
            return [atom(_CHARACTERS[name], name, token)]
        if name == "div":
            return self._put(token, r"\nabla \cdot" if "physics" in self._packages else "/")
        if name in _COMMANDS:
            return [atom(_COMMANDS[name], f"\\{name}", token)]
        if name in _BARS:
            return [atom(_BARS[name], r"\|" if "V" in name else "|", token)]
        if name in _TEMPLATES:
            self._take("*")
            below = self._optional() if name in ("xrightarrow", "xlongequal") else []
            count = len(re.findall(r"\d", _TEMPLATES[name]))
            arguments = (
                [below] if below and self._peek() != "{" else [self._raw() or below for _ in range(count)]
            )
            return self._put(token, _TEMPLATES[name], *arguments)
        if name in known.FUNCTIONS:
            return [atom("FUNCTION", name, token)]
        for family in (self._layout, self._lettering, self._structure, self._physics):
            if (found := family(name, token)) is not None:
                return found
        return [atom("BAD", f"the command {token.text} is not known", token)]

    def _layout(self, name: str, token: Token) -> list[Atom] | None:
        if name in known.DROPPED or name in ("hspace", "intertext", "shortintertext"):
            self._take("*")
            self._optional()
            dropped = [self._raw() for _ in range(known.DROPPED.get(name, 1))]
            if name.endswith("intertext"):
                return [
                    atom("ROW", "", token),
                    atom("TEXT", "".join(t.text for t in dropped[0]), token),
                    atom("ROW", "", token),
                ]
            return [atom("SPACE", "", token)] * (name == "hspace")
        if name in ("kern", "mkern", "hskip", "mskip") or name.endswith("penalty"):
            size = re.match(
                r"[ =]*-?[\d.]+ ?(pt|mu|em|ex|mm|cm)?", "".join(t.text[0] for t in self._waiting[:-14:-1])
            )
            del self._waiting[len(self._waiting) - (size.end() if size else 0) :]
            return []
        ahead = "".join(t.text for t in self._waiting[:-8:-1]).replace(" ", "")
        if name in ("cancel", "not") and re.match(r"[pkq]|\{[pkq][}_]", ahead):  # Feynman's slash
            return [self._wrapped("ACCENT", r"\slashed", token)]
        if name in known.WRAPPERS:
            if name.startswith(("tcb", "smash")) or "color" in name:
                self._optional()
            for _ in range(known.WRAPPERS[name]):
                self._raw()
            inside = [
                replace(a, kind="COMMA", text=",") if a.kind == "ROW" and name == "substack" else a
                for a in self._argument()
            ]
            word = "".join(each.text for each in inside)
            if name == "mathit" and word in known.FUNCTIONS:
                return [atom("FUNCTION", word, token, end=self._end)]
            return [atom("GROUP", "", token, inside, self._end)]
        if name in ("underbrace", "overbrace", "underbracket", "overbracket"):
            braced = self._wrapped("BRACED", "", token)
            if self._take("_") or self._take("^"):
                self._argument()
            return [replace(braced, end=max(braced.end, self._end))]
        if name in known.SIZES | known.OPENING_SIZES | known.CLOSING_SIZES:
            return self._sized(name, token)
        return None

    def _sized(self, size: str, token: Token) -> list[Atom]:
        found = self._argument()
        if len(found) != 1:
            return found
        text = {"<": r"\langle", ">": r"\rangle"}.get(found[0].text, found[0].text)
        kind = {r"\langle": "OPEN", r"\rangle": "CLOSE"}.get(text, found[0].kind)
        if kind in ("BAR", "STOP") and size not in known.SIZES:
            kind = "OPEN" if size in known.OPENING_SIZES else "CLOSE"
        return [] if kind == "STOP" else [atom(kind, text, token, end=found[0].end)]

    def _lettering(self, name: str, token: Token) -> list[Atom] | None:
        if name in known.SWITCHES:
            rest, self._waiting = self._waiting[::-1], []
            return self._in_font(known.SWITCHES[name], rest, token)
        if name in known.FONTS or name in ("mathrm", "text", "operatorname"):
            self._take("*")
            return self._in_font(name, self._raw(), token)
        if name in ("SI", "si", "unit") or (
            name == "qty" and "siunitx" in self._packages and "physics" not in self._packages
        ):
            self._optional()
            number = self._read(self._raw()) if name in ("SI", "qty") else []
            return [
                *number,
                atom("WORD", "".join(t.text.strip("\\") for t in self._raw()), token, end=self._end),
            ]
        return None

    def _in_font(self, font: str, tokens: list[Token], call: Token) -> list[Atom]:
        end = max([self._end, *(each.end for each in tokens)])
        if font in known.FONTS or font == "mathit":
            styled = [each if font == "mathit" else _styled(each, font) for each in self._read(tokens)]
            return [replace(each, token=call, end=end) for each in styled] if len(styled) == 1 else styled
        if font == "text" and any(each.text in ("$", r"\(") for each in tokens):
            return self._mixed(tokens, call)
        words = "".join(
            " " if each.text in ("\\ ", "~") else each.text
            for each in tokens
            if each.text[1:] not in known.SILENT and each.text not in "{}"
        )
        word = words.strip()
        if not word:
            return [atom("GAP", "", call)]
        if word.rstrip(".") in known.FUNCTIONS:
            return [atom("FUNCTION", word.rstrip("."), call, end=end)]
        if all(each in known.FUNCTIONS for each in word.split()):
            return [atom("FUNCTION", each, call, end=end) for each in word.split()]
        if len(word) == 1 and word.isalpha():
            return [atom("LETTER", rf"\mathrm{{{word}}}" if word in "deiD" else word, call, end=end)]
        if re.fullmatch(r"[cChH]\. ?[cC]\.?", word):
            return [atom("WORD", word[0].lower() + ".c.", call, end=end)]
        is_prose = word.lower().strip(",:") in known.CONNECTIVES or (" " in word and font != "operatorname")
        if re.fullmatch(r"[A-Za-z]+\.?", word) and not is_prose:
            return [atom("FUNCTION" if font == "operatorname" else "WORD", word, call, end=end)]
        if font == "text" or re.fullmatch(r"[A-Za-z ,.:]+", word):
            return [atom("STOP" if word in ".,;" else "TEXT", word, call, end=end)]
        return self._read(tokens)

    def _mixed(self, tokens: list[Token], call: Token) -> list[Atom]:
        """Words with formulas among them."""
        parts: list[list[Token]] = [[]]
        for token in tokens:
            if token.text in ("$", r"\(", r"\)"):
                parts.append([])
            else:
                parts[-1].append(token)
        found = []
        for number, part in enumerate(parts):
            words = "".join(each.text for each in part).strip()
            found += self._read(part) if number % 2 else [atom("TEXT", words, call)] * bool(words.strip(".,"))
        return found

    def _structure(self, name: str, token: Token) -> list[Atom] | None:
        if name in ("frac", "binom"):
            parts = [
                self._wrapped("ARGUMENT", "", self._waiting[-1] if self._peek() else token) for _ in range(2)
            ]
            return [atom(name.upper(), f"\\{name}", token), *parts]
        if name == "sqrt":
            degree = self._read(self._optional())
            parts = [atom("ARGUMENT", "", token, degree)] * bool(degree)
            return [
                atom("ROOT" if degree else "SQRT", r"\sqrt", token),
                *parts,
                self._wrapped("ARGUMENT", "", token),
            ]
        if name in known.ACCENTS:
            self._take("*")
            return [self._wrapped("ACCENT", f"\\{name}", token)]
        if name in ("overset", "underset"):
            note, base = self._argument(), self._argument()
            if len(base) == 1 and base[0].kind in ("RELATION", "IMPLIES"):
                return [replace(base[0], inner=(*base[0].inner, *note))]
            return [
                *base,
                atom("SUB" if name == "underset" else "SUP", "_" if name == "underset" else "^", token, note),
            ]
        if name == "not" and self._peek():
            self._waiting.pop()
            return [atom("RELATION", r"\neq", token)]
        return None

    def _physics(self, name: str, token: Token) -> list[Atom] | None:
        if name not in known.PHYSICS_COMMANDS and name != "mqty":
            return None
        self._take("*")
        if name in ("qty", "mqty", "eval"):
            opener = self._peek()
            if opener != "{" and name == "qty":
                return []
            closer = {"(": ")", "[": "]" if name == "mqty" else "|", "|": "|"}.get(opener)
            inside = (self._waiting.pop() and self._until(opener, closer) or []) if closer else self._raw()
            kind = "vmatrix" if opener == "|" else "pmatrix"
            shapes = {
                "qty": r"\{ 1 \}",
                "eval": r"\left. 1 \right|",
                "mqty": rf"\begin{{{kind}}} 1 \end{{{kind}}}",
            }
            return self._put(token, shapes[name], inside)
        order = self._optional() if name in ("dd", "dv", "pdv", "fdv") else []
        power = " ^ { 1 }" * bool(order)
        if name == "dd":
            return self._put(token, rf"\mathrm d{power}", order)
        given = [self._raw()]
        while self._peek() == "{" and len(given) < 2 + (name == "pdv"):
            given.append(self._raw())
        if name in ("dv", "pdv", "fdv"):
            d = {"dv": r"\mathrm d", "pdv": r"\partial", "fdv": r"\delta"}[name]
            if len(given) == 3:
                return self._put(token, rf"\frac {{ {d} ^ \two 1 }} {{ {d} 2 {d} 3 }}", *given)
            return self._put(
                token, rf"\frac {{ {d}{power} 2 }} {{ {d} 3{power} }}", order, *[[], *given][-2:]
            )
        if name == "ketbra":
            return self._put(token, r"\left| 1 \right\rangle \left\langle 2 \right|", given[0], given[-1])
        if len(given) == 1:
            is_norm = (
                name == "braket" and "physics" in self._packages and all(t.text != "|" for t in given[0])
            )
            return self._put(token, r"\langle 1 | 1 \rangle" if is_norm else r"\langle 1 \rangle", *given)
        return self._put(
            token, r"\langle 1 | 2 \rangle" if name == "braket" else r"\langle 2 | 1 | 2 \rangle", *given
        )


def _styled(each: Atom, font: str) -> Atom:
    if each.kind in ("LETTER", "NUMBER"):
        return replace(each, kind="LETTER", text=f"\\{font}{{{each.text}}}")
    if each.kind in ("GROUP", "ACCENT"):
        return replace(each, inner=tuple(_styled(inner, font) for inner in each.inner))
    return each
