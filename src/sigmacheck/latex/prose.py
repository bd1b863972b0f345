"""What the words around a display say: of its symbols, and of whether it claims anything."""

import re
from dataclasses import dataclass, field
from pathlib import Path

from sigmacheck.latex.chains import INEQUALITIES, Chain, formula_of
from sigmacheck.latex.displays import BREAK, FORMULA, Passage
from sigmacheck.latex.names import bare_name, head_of
from sigmacheck.latex.sources import Source, Token, tokens_of
from sigmacheck.latex.tree import Node
from sigmacheck.latex.vocabulary import GREEK


def _any_of(words: str) -> re.Pattern[str]:
    """A word that ends in a hyphen is the beginning of words, and _ is a space."""
    parts = (word[:-1] if word.endswith("-") else word + r"\b" for word in words.replace("_", r"\s").split())
    return re.compile(rf"\b({'|'.join(parts)})", re.IGNORECASE)


# What follows is about something else than what came before.
NEW_CASE = _any_of(
    """suppos- assum- consider- let defin- denot- if case cases instead similar- likewise choos- choice
    set take try guess- ansatz trial another other second for_a for_an for_the analog- whereas while
    redefin- replac- rescal- absorb- exampl- exercis- problem generali[sz]- modif- new call introduc- includ-
    add adding correct- alternativ- averag- total each per only when homogeneous particular compar-
    conjugat- revers- opposite"""
)
CONSEQUENCE = _any_of(
    """so thus hence therefore gives giving yield- becom- get obtain- find follows leads substitut- plug-
    insert- rearrang- simplif- solving solution implies reduces result arrive rewrit- equivalent- or
    combin-"""
)
# The equation may hold only for some values of its symbols.
CONSTRAINT = _any_of(
    """solv- roots? condition- requir- demand- equate equating constrain- when if satisf- must impos- set
    setting determin- stationary critical fixed_point self-consisten- match- boundary continuity
    continuous eigen- normali[sz]- unless only suppos- assum- equation_for such_that balanc- equilibrium
    intersect- threshold"""
)
IDENTITY = _any_of("identit- for_all for_any for_every expand- factori[sz]- factor partial_fractions")
APPROXIMATE = _any_of(
    """approx- small large order limit neglect- drop- ignor- omit- leading lineari[sz]- taylor series
    expansion keep- retain- asymptot- near nonrelativistic non-relativistic estimat- rough-"""
)
# The author does not mean it as it stands.
LOOSE = _any_of(
    """wrong- incorrect- false mistak- erroneous- error naive- tempt- contradict- absurd- paradox- fallac-
    nonsens- formally formal diverge- regulari[sz]- modulo up_to schematic- symbolic- heuristic- abus-
    neglect- drop- ignor- omit- discard- grassmann- anticommut- anti-commut- irrelevant unimportant
    additive_constant redefin- rescal- too by_a_factor misprint- typo- errat- should_be should_read disagree-
    differs claimed quotes quoted"""
)
DENIAL = _any_of("not never cannot no")
OPERATORS = _any_of("operators? matrix matrices commut- noncommut- quaternion- generators? spinors?")

_KINDS = {
    "integer": "integers?|whole numbers?|natural numbers?",
    "complex": "complex(?: (?!conjugat)[a-z]+)?",
    "operator": "operators?|matrix|matrices|[Hh]ermitian|unitary",
    "real": "real(?: (?!part|axis|line)[a-z]+)?",
    "function": "(?:arbitrary|any|smooth) functions?",
}
_SETS = {r"\mathbb{Z}": "integer", r"\mathbb{N}": "integer", r"\mathbb{C}": "complex", r"\mathbb{R}": "real"}
_GROUP = r"(?P<group>⟦\d+⟧(?:(?:,| and|, and) ⟦\d+⟧)*)"
_VERB = (
    r" (?:is |are |be |being |denotes? |an? |any |the |some |positive |non-?negative |nonzero |arbitrary )+"
)

_DECLARED = {
    **{word: word for word in ("integer", "real", "complex", "positive", "function", "constant", "operator")},
    **dict.fromkeys(("hermitian", "unitary", "matrix", "symmetric", "noncommuting"), "operator"),
    **{"integers": "integer", "functions": "function", "constants": "constant", "operators": "operator"},
}
ORDERS = ("skip", "identity", "law", "definition")


@dataclass
class Prose:
    """A passage with its inline formulas parsed. In `text`, the k-th of them is ⟦k⟧."""

    text: str
    chains: list[list[Chain]]
    places: list[Token]

    @classmethod
    def of(cls, passage: Passage, packages: set[str]) -> "Prose":
        numbers = iter(range(len(passage.formulas)))
        text = re.sub(FORMULA, lambda _: f"⟦{next(numbers)}⟧", re.sub("[⟦⟧]", " ", passage.text))
        chains = [
            formula_of(tokens, packages).chains if len(tokens) < 400 else [] for tokens in passage.formulas
        ]
        return cls(text, chains, [tokens[0] if tokens else None for tokens in passage.formulas])  # type: ignore[misc]

    @property
    def closing(self) -> str:
        """What comes after the last start of an example or a section."""
        return self.text.rpartition(BREAK)[2]

    @property
    def last_sentence(self) -> str:
        return re.split(r"(?<![ .][a-zA-Z])(?<!Eq)[.!?]\s", self.closing.rstrip(" \n.:"))[-1]

    def opening(self, sentences: int) -> str:
        return " ".join(
            re.split(r"(?<![ .][a-zA-Z])(?<!Eq)[.!?]\s|\n", self.text.partition(BREAK)[0].lstrip())[
                :sentences
            ]
        )

    def numbers_in(self, text: str) -> list[int]:
        return [int(number) for number in re.findall(r"⟦(\d+)⟧", text)]

    def chains_in(self, text: str) -> list[Chain]:
        return [chain for number in self.numbers_in(text) for chain in self.chains[number]]

    def subjects(self, text: str) -> list[str]:
        """The names that the formulas in `text` are about."""
        return [name for chain in self.chains_in(text) if (name := subject_of(chain))]

    def quantified(self, text: str) -> list[tuple[str, str]]:
        """From "for all real x" or "for any integers m and n", if no further words narrow that."""
        pattern = (
            r"\b(?:all|any|every|arbitrary) (?:(?P<kind>real|integer)s? (?:numbers? |values of )?)?"
            rf"{_GROUP}(?=\s*(?:[,.:]|$|we |one ))"
        )
        found = []
        for match in re.finditer(pattern, text):
            kinds = kinds_in(self.chains_in(match["group"]))
            found += [(n, match["kind"] or kinds.get(n, "")) for n in self.subjects(match["group"])]
        return [(name, kind) for name, kind in found if kind]

    def extremes(self, text: str) -> list[tuple[str, bool]]:
        """The names that are called small or large, and whether it is small."""
        size = r"(?P<size>small|low|large|high)"
        found = []
        for pattern in (
            rf"(?i)\b{size} (?:[a-z]+ |values of )?{_GROUP}",
            rf"{_GROUP} (?:is )?(?:very )?{size}\b",
        ):
            for match in re.finditer(pattern, text):
                chains = [chain for chain in self.chains_in(match["group"]) if not chain.relations]
                named = filter(None, (bare_name(tree) for chain in chains for tree in trees_of(chain)))
                found += [(name, match["size"].lower() in ("small", "low")) for name in named]
        return found

    def kinds(self, text: str) -> dict[str, str]:
        found = kinds_in(self.chains_in(text))
        for kind, words in _KINDS.items():
            for pattern in (
                rf"\b(?:{words}) {_GROUP}",
                rf"{_GROUP}{_VERB}(?:{words})\b",
                rf"{_GROUP} (?:{words})[,.)]",
            ):
                found |= {
                    name: kind
                    for match in re.finditer(pattern, text)
                    for name in self.subjects(match["group"])
                }
        for match in re.finditer(r"(⟦\d+⟧)[a-z ]{0,25} (?:over|through) (?:all|the) (?:the )?integers", text):
            found |= dict.fromkeys(self.subjects(match[1]), "all integers")
        return found


def trees_of(chain: Chain) -> list[Node]:
    return [member for member in chain.members if isinstance(member, Node)]


def subject_of(chain: Chain) -> str | None:
    members = trees_of(chain)
    is_range = len(members) == 3 and chain.relations[0].text in INEQUALITIES
    return head_of(members[is_range]) if members else None


def kinds_in(chains: list[Chain]) -> dict[str, str]:
    """From n ∈ ℤ, n = 1, 2, … and S = ±1."""
    found: dict[str, str] = {}
    waiting: list[str] = []  # as m in "m, n ∈ ℤ"
    for chain in chains:
        members, name = trees_of(chain), subject_of(chain)
        if not chain.relations or len(members) != 2 or name is None:
            waiting = [*waiting, name] if name and not chain.relations else []
            continue
        sign, other = chain.relations[0].text, members[1].spelling
        if sign == r"\in" and (
            kind := next((k for text, k in _SETS.items() if other.startswith(text)), None)
        ):
            found |= dict.fromkeys([*waiting, name], kind)
        elif sign == "=" and chain.is_listing and other.isdigit():
            found[name] = "integer"
        elif sign == "=" and other == r"\pm 1":
            found[name.partition("_")[0]] = "sign"
        waiting = []
    return found


@dataclass
class Directives:
    """What `% sigmacheck:` comments say."""

    order: str = ""  # one of ORDERS, for the next display
    kinds: dict[str, str] = field(default_factory=dict)
    dimensions: dict[str, str] = field(default_factory=dict)
    chains: list[Chain] = field(default_factory=list)
    complaints: list[tuple[Token, str]] = field(default_factory=list)

    def read(self, comment: Token, quantities: set[str]) -> None:
        waiting: list[str] = []  # as a in "a, b real"
        for item in filter(
            None, map(str.strip, re.split(r"[,;](?![^{(]*[})])", comment.text[1:].replace("$", "")))
        ):
            subject, _, word = item.partition(" ")
            word = re.sub(r"^(is |are )?(an? )?", "", word.strip().lower())
            chains = _parsed(item if word not in {*_DECLARED, *quantities} else subject)
            name = bare_name(trees_of(chains[0])[0]) if len(chains) == 1 and trees_of(chains[0]) else None
            if item.lower() in ORDERS:
                self.order = item.lower()
            elif name and (word in _DECLARED or word in quantities):
                known = self.kinds if word in _DECLARED else self.dimensions
                known |= dict.fromkeys([*waiting, name], _DECLARED.get(word, word))
                waiting = []
            elif chains and all(c.relations and len(trees_of(c)) == len(c.members) for c in chains):
                self.chains += chains
                self.kinds |= kinds_in(chains)
            elif name and not word:
                waiting.append(name)
            else:
                self.complaints.append((comment, item))
        self.complaints += [(comment, name) for name in waiting]


def _parsed(text: str) -> list[Chain]:
    """A comment may spell alpha without its backslash, and ≥ as >=."""
    text = re.sub(
        r"(?<![\\a-zA-Z])[a-zA-Z]{2,}", lambda word: "\\" * (word[0] in {*GREEK, "hbar"}) + word[0], text
    )
    for typed, command in (
        (">=", r"\geq "),
        ("<=", r"\leq "),
        ("!=", r"\neq "),
        ("->", r"\to "),
        ("<<", r"\ll "),
        (">>", r"\gg "),
    ):
        text = text.replace(typed, command)
    return formula_of(tokens_of(Source(Path(), text)), set()).chains
