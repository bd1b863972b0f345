"""Wick's theorem for products of traces at any size: each pair of matrices splits a trace or joins two."""

from collections import Counter
from collections.abc import Iterator
from functools import cache

from sympy import Add, Expr, Mul

from sigmacheck.steps.words import Alphabet, J, Letter, Sentence, Word, is_random, transposed

# The work grows as the number of distinct products of traces, which is small unless fixed matrices differ.
HIGHEST_DEGREE = 24
MOST_TERMS = 2_000_000

# A product of traces of fixed words, and of the powers of the numbers of rows and of columns.
Closed = tuple[Sentence, int, int]


def gaussian_mean(function: Expr, alphabet: Alphabet, variance: Expr) -> Expr:
    """The mean of a polynomial in traces and elements of words."""
    terms = alphabet.polynomial(function)
    if (degree := max(map(degree_of, terms))) > HIGHEST_DEGREE:
        raise ValueError(f"Wick's theorem is applied up to degree {HIGHEST_DEGREE}, not {degree}")
    loops = _Loops(alphabet)
    means = (
        c * variance ** (degree_of(sentence) // 2) * closed_sum(loops.mean(sentence), alphabet)
        for sentence, c in terms.items()
        if degree_of(sentence) % 2 == 0
    )
    return Add(*means)


def degree_of(sentence: Sentence) -> int:
    return sum(letter.place == 0 for word in sentence for letter in word)


def closed_sum(counts: Counter[Closed], alphabet: Alphabet) -> Expr:
    rows, columns = alphabet.shape(Letter(0))
    trace = cache(alphabet.trace)
    return Add(*(Mul(k, rows**a, columns**b, *map(trace, words)) for (words, a, b), k in counts.items() if k))


def pairs_as(first: Letter, second: Letter, alphabet: Alphabet) -> tuple[bool, bool]:
    """Whether ⟨firstᵢⱼ secondₖₗ⟩ has a straight term δᵢₗ δⱼₖ, and a twisted one, δᵢₖ δⱼₗ or Jᵢₖ Jⱼₗ."""
    symmetry, is_turned = alphabet.symmetry, first.transposed != second.transposed
    if symmetry.hermitian:
        return (True, True) if symmetry.beta != 2 else (not is_turned, is_turned)
    can_pair = symmetry.beta != 2 or first.conjugated != second.conjugated
    return can_pair and is_turned, can_pair and not is_turned


def links(alphabet: Alphabet) -> tuple[Word, Word]:
    """What joins the indices in a straight term, and in a twisted one."""
    twist = (J,) if alphabet.symmetry.beta == 4 else ()
    return (() if alphabet.symmetry.hermitian else twist), twist


class _Loops:
    def __init__(self, alphabet: Alphabet) -> None:
        self._alphabet, self._terms = alphabet, 0
        self.mean, self._cyclic = cache(self._mean), cache(alphabet.cyclic)

    def _mean(self, sentence: Sentence) -> Counter[Closed]:
        if not sentence:
            return Counter({((), 0, 0): 1})
        total: Counter[Closed] = Counter()
        for new, untouched in self._contractions(sentence):
            sign, empty, moving = 1, [0, 0], list(untouched)
            fixed: list[Word] = []
            for spelling, side in new:
                factor, word = self._cyclic(spelling)
                sign *= factor
                empty[side] += not word
                (moving if is_random(word) else fixed).extend([word] if word else [])
            rest = self.mean(tuple(sorted(moving))) if sign else Counter()
            self._terms += len(rest)
            if self._terms > MOST_TERMS:
                raise ValueError(f"Wick's theorem gives more than {MOST_TERMS:,} terms here")
            for (words, a, b), count in rest.items():
                total[tuple(sorted((*words, *fixed))), a + empty[0], b + empty[1]] += sign * count
        return total

    def _contractions(self, sentence: Sentence) -> Iterator[tuple[list[tuple[Word, int]], Sentence]]:
        """The traces that each pairing of one letter makes, with the side whose size an empty one has."""
        start = next(k for k, letter in enumerate(sentence[0]) if letter.place == 0)
        first, after = sentence[0][start], sentence[0][start + 1 :] + sentence[0][:start]
        left, right = int(first.transposed), int(not first.transposed)
        plain, twist = links(self._alphabet)
        for k, second in enumerate(after):
            if second.place == 0:
                straight, twisted = pairs_as(first, second, self._alphabet)
                a, b = after[:k], after[k + 1 :]
                if straight:
                    yield [(a + transposed(plain), right), (b + plain, left)], sentence[1:]
                if twisted:
                    yield [(a + transposed(twist + b + twist), right)], sentence[1:]
        for place, word in enumerate(sentence[1:], 1):
            others = sentence[1:place] + sentence[place + 1 :]
            for k, second in enumerate(word):
                if second.place == 0:
                    straight, twisted = pairs_as(first, second, self._alphabet)
                    b = word[k + 1 :] + word[:k]
                    if straight:
                        yield [(after + plain + b + transposed(plain), right)], others
                    if twisted:
                        yield [(after + twist + transposed(twist + b), right)], others
