"""The verdict on one link: it holds under some reading, or is accused, or is filed as what it is."""

from collections.abc import Sequence
from dataclasses import replace

from sympy import Basic

from sigmacheck.check.claims import Claim, Equation
from sigmacheck.check.verdicts import Finding, Verdict
from sigmacheck.latex import accusation, names, prose
from sigmacheck.latex.chains import INEQUALITIES
from sigmacheck.latex.context import EQUAL
from sigmacheck.latex.defence import Defence
from sigmacheck.latex.hearing import ROUGH, Part
from sigmacheck.latex.nodes import Unknown, entries, labels_in
from sigmacheck.latex.prosecution import Prosecution
from sigmacheck.latex.tree import Unread
from sigmacheck.latex.vocabulary import GREEK


class Judge(Defence, Prosecution):
    def part(self) -> Part:
        link = self._link
        if unread := next((member for member in link.members if isinstance(member, Unread)), None):
            part = self.unchecked(Verdict.UNREAD, f"at line {unread.token.line}, {unread.reason}")
            return replace(part, line=unread.token.line)
        if link.relation is None:
            return self.unchecked(Verdict.DEFINITION, "an expression by itself, which claims nothing")
        if link.context.order in ("law", "definition"):
            kind = Verdict.DEFINITION if link.context.order == "definition" else Verdict.ASSUMPTION
            return self.unchecked(kind, f"a comment says that it is a {link.context.order}")
        has_limit = self._sign == r"\to" and link.relation.note is not None
        if self._sign not in (*EQUAL, *ROUGH, *INEQUALITIES, r"\propto") and not has_limit:
            return self.unchecked(
                Verdict.ASSUMPTION, f"the relation {self._sign} states a condition or a scaling"
            )
        return self._confirmed() or self._accused() or self._roughly() or self._filed()

    def _filed(self) -> Part:
        """What a link is that neither holds nor is accused."""
        link, context = self._link, self._link.context
        heads = [names.head_of(tree) for tree in link.trees]
        is_chain = len(link.chain.members) > 2
        is_naming = bool(
            heads[0] and (is_chain or not names.is_a_rate(link.trees[0])) or heads[1] and is_chain
        )
        if fact := self._repeated():
            return self.unchecked(
                Verdict.DEFINITION if any(heads) else Verdict.ASSUMPTION, f"it repeats {self._place(fact)}"
            )
        if self._unconfirmed and self._sign not in (*INEQUALITIES, r"\propto"):
            part = self._unconfirmed[0]
            detail = part.finding.detail + "; it seems true at most values" * bool(part.finding.witness)
            hint = _condition_hint(part.claim)
            return replace(part, finding=Finding(Verdict.UNDECIDED, detail), hint=hint)
        if self._sign == r"\equiv" or (self._sign == "=" and is_naming and not self._is_derived(heads)):
            head = next(filter(None, heads), "")
            earlier = next(
                (
                    f
                    for f in reversed(link.facts)
                    if f.head == head and f.chain is not link.chain and f.number >= -1
                ),
                None,
            )
            again = f" anew, or for another case than {self._place(earlier)}" if earlier else ""
            return self.unchecked(
                Verdict.DEFINITION,
                f"it defines {names.plain(head)}{again}" if head else "it is marked as a definition",
            )
        if not self._cases:
            is_law = not link.is_in_a_chain and not any(
                n.kind == "big" for tree in link.trees for n in tree.walk()
            )
            return self.unchecked(
                Verdict.ASSUMPTION if is_law else Verdict.UNDECIDED,
                f"no reading gives it a value: {self._no_meaning}",
                "law",
            )
        case = self._cases[0]
        if self._sign in (*INEQUALITIES, r"\propto", r"\to"):
            return self.unchecked(
                Verdict.ASSUMPTION, "a bound, a scaling or a trend, which does not follow from what is known"
            )
        if case.remarks.unevaluated:
            return self.unchecked(
                Verdict.UNDECIDED, f"it has {case.remarks.unevaluated}, which is not worked out", "law"
            )
        if self._sign in ROUGH or any(
            "#" in name and name[1] == "#" and name[0] in "oO" for name in labels_in(*case.values)
        ):
            if not accusation.shares_names(link):
                return self.unchecked(
                    Verdict.ASSUMPTION, "an estimate, which does not follow from what is known"
                )
            small = min(names.names_in(*link.trees) - {"e", "i", r"\pi"}, default="x")
            return self.unchecked(
                Verdict.UNDECIDED, "no limit was found in which the sides agree", f"{names.plain(small)} -> 0"
            )
        if is_naming:
            return self.unchecked(
                Verdict.UNDECIDED, "it could not be derived from the displays before it", "definition"
            )
        is_calculation = link.is_in_a_chain and (case.remarks.has_operation or accusation.shares_names(link))
        is_closed = (
            case.remarks.has_operation
            and not any(value.has(Unknown) for value in case.values)
            and accusation.shares_names(link)
            and not prose.CONSTRAINT.search(context.lead_in)
        )
        has_operators = not all(entry.is_commutative for value in case.values for entry in entries(value))
        if has_operators and link.is_in_a_chain:
            return self.unchecked(
                Verdict.UNDECIDED, "it needs an algebra of its operators that is not stated", "law"
            )
        is_claimed = bool(context.quantified) and accusation.shares_names(link)
        is_arithmetic = not labels_in(*case.values)
        if is_calculation or is_closed or is_claimed or is_arithmetic:
            doubt = (
                case.remarks.caution
                or self._excuse
                or "the step may rest on something that is not stated near it"
            )
            return self.unchecked(
                Verdict.UNDECIDED, f"it is no identity as it stands, but {doubt}", "identity"
            )
        return self.unchecked(
            Verdict.ASSUMPTION, "a law or a constraint among its symbols, which is a premise from here on"
        )

    def _is_derived(self, heads: Sequence[str | None]) -> bool:
        """Whether the prose offers it as a new result for a name that has just had another formula."""
        link, context = self._link, self._link.context
        is_known = any(
            f.head == heads[0] and f.number >= context.number - 2 and f.block == context.display.block
            for f in link.facts
        )
        is_alone = len(link.chain.members) == 2 and heads[0] is not None and not heads[1]
        return (
            is_alone
            and is_known
            and bool(prose.CONSEQUENCE.search(context.lead_in))
            and not prose.NEW_CASE.search(context.lead_in)
        )


def _condition_hint(claim: Claim) -> str:
    sides = claim.sides if isinstance(claim, Equation) else ()
    symbols = sorted({s.name for side in sides if isinstance(side, Basic) for s in side.free_symbols})
    plain = [name for name in symbols if name.isalpha() and (len(name) == 1 or name in GREEK)]
    return f"{plain[0]} < 1" if plain else "skip"
