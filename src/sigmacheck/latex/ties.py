"""Whether the words between two equations leave them about the same case.

The ways to begin a new case cannot be listed, but the words that merely carry an argument on can.
"""

import re
from collections.abc import Sequence

from sigmacheck.latex.context import Fact, Link
from sigmacheck.latex.dimensions import QUANTITIES

_NEUTRAL = re.compile(
    r"a|an|the|this|that|these|it|its|their|which|whose|we|one|us|and|or|so|thus|hence|therefore|then|now"
    r"|also|finally|is|are|be|has|have|can|may|of|to|in|into|at|on|by|for|from|with|as|out|both|sides?|i|e"
    r"|eqs?|equations?|expressions?|formula|relation|above|previous|last|general|solutions?|roots?|results?"
    r"|means|namely|just|simply|easily|immediately|directly|clearly|algebra|after|some|form|terms|note"
    r"|gives?|giving|yields?|yielding|becomes?|gets?|obtains?|finds?|found|see|reads?|follows?|leads?"
    r"|implies|reduces|arrives?|(re)?writ\w+|us(e|ing)|substitut\w+|plug\w*|insert\w*|rearrang\w+"
    r"|simplif\w+|solv\w+|equivalent\w*|combin\w+|expand\w*|collect\w*|cancel\w*|factori[sz]\w+"
    r"|integrat\w+|differentiat\w+|partial|fractions|fourier|series|rightarrow"
)
_NOUNS = {word for word in QUANTITIES if " " not in word}


def _words(text: str) -> set[str]:
    return set(re.findall(r"[^\W\d_]+", text.lower()))


def is_neutral(text: str, known: str = "") -> bool:
    """Whether it speaks of nothing but the argument itself, and of what the text `known` speaks of."""
    return all(_NEUTRAL.fullmatch(word) for word in _words(text) - _words(known) - _NOUNS)


def is_the_same_case(link: Link, earlier: Fact, used: Sequence[Fact]) -> bool:
    """`used` are the equations that were put in. Any other one in the prose may name a new case."""
    context = link.context
    first = max(int(earlier.number + 1), 0)
    passages = context.passages[first : context.number + 1]
    texts = [passage.text for passage in passages]
    known = "" if earlier.is_inline else context.passages[first - 1].last_sentence
    for k, chains in enumerate(passages[0].chains if earlier.is_inline and passages else ()):
        if any(chain is earlier.chain for chain in chains):
            before, _, texts[0] = texts[0].partition(f"⟦{k}⟧")
            known = before.rpartition(". ")[2]
    has_other_equation = any(
        any(relation.text == "=" for relation in chain.relations) and all(chain is not f.chain for f in used)
        for passage, text in zip(passages, texts, strict=True)
        for chain in passage.chains_in(text)
    )
    tail = "" if context.tail.startswith(("where", "which")) else context.tail
    return not has_other_equation and is_neutral(" ".join([*texts, link.chain.lead, tail]), known)
