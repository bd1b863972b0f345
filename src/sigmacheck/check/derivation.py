"""`Derivation`: the page on which a script writes its claims."""

import inspect
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from itertools import pairwise
from typing import TYPE_CHECKING, Any

from sympy import Expr, Symbol

from sigmacheck.check import arguments
from sigmacheck.check.cells import current_cell
from sigmacheck.check.claims import (
    SEVERITIES,
    Account,
    Assumption,
    Asymptotic,
    Claim,
    Definition,
    Equation,
    Inequality,
    Reference,
    Sampled,
)
from sigmacheck.check.size import room
from sigmacheck.check.transport import SentUnchanged

if TYPE_CHECKING:
    from sigmacheck.check.ledger import Ledger


class Derivation(SentUnchanged):
    """A titled list of claims. Stating a claim checks nothing; `verify` gives the verdicts.

    Several claims may share an id, and then share one entry of the ledger. An id such as "7#T" names
    one of them, so that `follows` can point at that part of display 7 alone. In a notebook, a claim
    replaces those that an earlier run of a cell stated under the same id.

    >>> from sympy import Symbol, cos, sin
    >>> x = Symbol("x")
    >>> notes = Derivation("Double angles")
    >>> notes.equation("1", sin(2 * x), sin(x) * cos(x), corrected=2 * sin(x) * cos(x))
    >>> entry = notes.verify()["1"]
    >>> print(entry.verdict, entry.factor)
    erratum 1/2
    """

    def __init__(self, title: str) -> None:
        self.title = title
        self._statements: list[Sequence[Claim]] = []
        # For each id that was stated in a notebook: the run of the cell, and its places in `_statements`.
        self._typed: dict[tuple[str, bool], tuple[Hashable, list[int]]] = {}

    @property
    def claims(self) -> tuple[Claim, ...]:
        """The claims in the order in which they were stated. Each step of a chain is one."""
        return tuple(claim for statement in self._statements for claim in statement)

    def equation(
        self,
        id: str,
        lhs: Any,
        rhs: Any = None,
        *,
        where: Mapping[Symbol, Any] | None = None,
        given: Mapping[Symbol, Any] | None = None,
        assuming: Any = (),
        corrected: Any = None,
        follows: str | Iterable[str] = (),
        derived: Any = None,
        scope: str = "",
        note: str = "",
        printed: str = "",
        severity: str = "",
    ) -> None:
        """Claim that `lhs` equals `rhs` for all values that the symbols' assumptions allow.

        A side is a sympy expression or matrix, or a function without arguments that returns one.
        `Eq(lhs, rhs)` may take the place of both.

        `where` narrows symbols: a tuple is an open real interval, a list or range is those values.
        A tuple of symbols takes a list of tuples, the combinations of their values.
        `given` defines symbols in terms of others.
        `assuming` lists conditions, such as `re(z) > 0` or `Q.unitary(U)`, and premises, each an `Eq`.
        `corrected` is the right side as it should be, or a pair of both sides.
        `follows` names the displays that this one was obtained from, and `derived` is the right
        side that they give, as printed, when the step is taken without a mistake.
        `scope` says what the sides fix that the display leaves general, such as "two sites".
        `printed` is the LaTeX of the display, for the report. `severity` says how much an erratum matters:
        "misprint", "slip" if it changes no result, "result" or "inherited".
        """
        common = _common(self.title, id, follows, note, printed, severity)
        lhs, rhs = arguments.equated(id, lhs) if rhs is None else (lhs, rhs)
        sides = arguments.sides(id, lhs, rhs, corrected, derived, where, given, assuming, common["follows"])
        self._record(id, Equation(**common, **sides, **_scope(id, scope)))

    def chain(
        self,
        id: str,
        *members: Any,
        where: Mapping[Symbol, Any] | None = None,
        given: Mapping[Symbol, Any] | None = None,
        assuming: Any = (),
        scope: str = "",
        note: str = "",
        printed: str = "",
    ) -> None:
        """Claim that a = b = c = …. The verdict names the first bad step.

        Step k of the chain "7" is its part "7#k". A step between members that sympy has already made
        the same expression is left out, unless every step is one.
        """
        if len(members) < 2 or "#" in str(id):
            raise ValueError(f"claim {id}: a chain needs an id without # and at least two members")
        common, links = _common(self.title, id, (), note, printed), []
        for number, (lhs, rhs) in enumerate(pairwise(arguments.side(id, each) for each in members), 1):
            sides = arguments.sides(id, lhs, rhs, None, None, where, given, assuming, ())
            common["part"] = str(number)
            link = f"step {number} of {len(members) - 1}"
            links.append(Equation(**common, **sides, **_scope(id, scope), link=link))
        with room():
            steps = [link for link in links if link.lhs != link.rhs]
        self._record(id, *(steps or links[:1]))

    def latex(
        self,
        id: str,
        formula: str,
        *,
        assuming: Any = (),
        where: Mapping[Symbol, Any] | None = None,
        note: str = "",
    ) -> None:
        r"""Claim an equation, or a chain of them, that is written in LaTeX.

        Parameters
        ----------
        id : str
            The name of the claim. Step k of a chain is its part "id#k".
        formula : str
            The formula, without an environment around it. If it cannot be read, a ValueError says why.
        assuming, where
            As in `equation`. A symbol in them is the one of that name in the formula. Every other
            symbol is taken to be positive, or whole if it counts something.
        note : str
            A remark for the report, to which the way that the formula was read is added.

        Examples
        --------
        >>> notes = Derivation("Laplace")
        >>> notes.latex("1", r"\int_0^\infty e^{-ax} dx = 1/a")
        >>> print(notes.verify()["1"].verdict)
        holds
        """
        from sigmacheck.latex.formula import equations_in, symbols_in

        own = symbols_in(*arguments.conditions(id, assuming), *(where or {}))
        links, claims = equations_in(id, formula, own), []
        for number, (lhs, rhs, signs, reading) in enumerate(links, 1):
            common = _common(self.title, id, (), "; ".join(filter(None, [note, reading])), formula)
            common |= {"part": str(number), "link": f"step {number} of {len(links)}"} if links[1:] else {}
            sides = arguments.sides(id, lhs, rhs, None, None, {**signs, **(where or {})}, None, assuming, ())
            claims.append(Equation(**common, **sides))
        self._record(id, *([claim for claim in claims if claim.lhs != claim.rhs] or claims[:1]))

    def asymptotic(
        self,
        id: str,
        lhs: Any,
        rhs: Any,
        *,
        limit: tuple[Symbol, Any],
        order: float = 1,
        relative_to: Expr | None = None,
        where: Mapping[Symbol, Any] | None = None,
        given: Mapping[Symbol, Any] | None = None,
        assuming: Any = (),
        corrected: Any = None,
        follows: str | Iterable[str] = (),
        derived: Any = None,
        scope: str = "",
        note: str = "",
        printed: str = "",
        severity: str = "",
    ) -> None:
        """Claim that the relative error of `rhs` falls at least as the `order`-th power.

        `limit` is a symbol and what it tends to. The error is relative to `lhs`, or to
        `relative_to` where `lhs` oscillates through zero. The rest is as in `equation`.
        """
        common = _common(self.title, id, follows, note, printed, severity)
        sides = arguments.sides(id, lhs, rhs, corrected, derived, where, given, assuming, common["follows"])
        approach = arguments.approach(id, limit, order, sides)
        scale = None if relative_to is None else arguments.expression(id, relative_to)
        self._record(id, Asymptotic(**common, **sides, **approach, **_scope(id, scope), relative_to=scale))

    def inequality(
        self,
        id: str,
        smaller: Any,
        larger: Any,
        *,
        strict: bool = False,
        where: Mapping[Symbol, Any] | None = None,
        given: Mapping[Symbol, Any] | None = None,
        assuming: Any = (),
        corrected: Any = None,
        follows: str | Iterable[str] = (),
        derived: Any = None,
        scope: str = "",
        note: str = "",
        printed: str = "",
        severity: str = "",
    ) -> None:
        """Claim that `smaller` is at most `larger`, or with `strict` that it is less.

        The checker searches for the point where the claim is worst off. The rest is as in `equation`.
        """
        common = _common(self.title, id, follows, note, printed, severity)
        stated = id, smaller, larger, corrected, derived, where, given, assuming, common["follows"]
        self._record(id, Inequality(**common, **arguments.sides(*stated), **_scope(id, scope), strict=strict))

    def sampled(
        self,
        id: str,
        measure: Callable[..., Any],
        prediction: Any,
        *,
        corrected: Any = None,
        false_alarm: float = 1e-6,
        follows: str | Iterable[str] = (),
        derived: Any = None,
        note: str = "",
        printed: str = "",
        severity: str = "",
    ) -> None:
        """Claim that the `Estimate` from `measure(rng=…)` agrees with `prediction`.

        The prediction is a number, or an expression in one symbol that is averaged over each bin
        and may hold a `DiracDelta`. A true one is rejected with probability `false_alarm`.
        """
        if not callable(measure):
            raise ValueError(f"claim {id}: measure must be a function of rng that returns an Estimate")
        if not 0 < false_alarm < 1:
            raise ValueError(f"claim {id}: false_alarm must lie between 0 and 1, not {false_alarm}")
        self._record(
            id,
            Sampled(
                **_common(self.title, id, follows, note, printed, severity),
                measure=measure,
                prediction=arguments.law(id, prediction),
                corrected=None if corrected is None else arguments.law(id, corrected),
                derived=None if derived is None else arguments.law(id, derived),
                false_alarm=false_alarm,
            ),
        )

    def account(
        self, id: str, shares: Mapping[str, int], *, at: Mapping[Symbol, Any] | None = None, note: str = ""
    ) -> None:
        """Claim that the factor of the false display `id` is the product of stray factors born elsewhere.

        `shares` says how many times the step to each display enters; the checker finds the factors.
        `at` gives values to symbols that those displays leave general. A display whose factor is then 1
        is not among the origins of `id`.
        """
        common = _common(self.title, id, (), note)
        self._record(id, Account(**common, **arguments.shares(id, shares, at or {})))

    def definition(self, id: str, *shown: Any, note: str = "", printed: str = "") -> None:
        """Record a display that claims nothing."""
        common = _common(self.title, id, (), note, printed)
        self._record(id, Definition(**common, shown=arguments.shown(id, shown)))

    def assumption(self, id: str, *shown: Any, reason: str, printed: str = "") -> None:
        """Record a modelling step or a quoted result, with the reason that it cannot be tested."""
        if not reason.strip():
            raise ValueError(f"claim {id}: an assumption needs a reason")
        common = _common(self.title, id, (), reason, printed)
        self._record(id, Assumption(**common, shown=arguments.shown(id, shown)))

    def verify(
        self, *, seed: int = 0, jobs: int | None = None, timeout: float = 60, memory: float = 2
    ) -> "Ledger":
        """Check every claim, each in a process of its own with `timeout` seconds of CPU and `memory` GB."""
        from sigmacheck.check.advice import warn
        from sigmacheck.check.catalogue import Catalogue
        from sigmacheck.check.verification import Settings, verify

        warn(self.claims, stacklevel=2)
        catalogue = Catalogue()
        return verify(catalogue, catalogue.add(self.claims), Settings(seed, jobs, timeout, memory=memory))

    def _record(self, id: str, *claims: Claim) -> None:
        if (cell := current_cell()) is not None:
            key = id, isinstance(claims[0], Account)  # an account shares the id of what it explains
            earlier, places = self._typed.setdefault(key, (cell, []))
            if earlier != cell:
                for place in places:
                    self._statements[place] = ()
                self._statements[places[0]], self._typed[key] = claims, (cell, places[:1])
                return
            places.append(len(self._statements))
        self._statements.append(claims)

    def _repr_html_(self) -> str:
        from sigmacheck.report.html import notebook

        return notebook.statements(self.title, self.claims)


def _scope(id: str, scope: str) -> dict[str, Any]:
    if not isinstance(scope, str):
        raise ValueError(f"claim {id}: scope is a phrase such as 'two sites', not {scope!r}")
    return {"scope": scope.strip()}


def _common(
    title: str, id: str, follows: str | Iterable[str], note: str, printed: str = "", severity: str = ""
) -> dict[str, Any]:
    if not isinstance(id, str) or not id.partition("#")[0].strip():
        raise ValueError(f"the id of a claim must be a string such as '1' or '6.113', not {id!r}")
    if severity and severity not in SEVERITIES:
        raise ValueError(f"claim {id}: severity is one of {', '.join(SEVERITIES)}, not {severity!r}")
    if not isinstance(printed, str):
        raise ValueError(f"claim {id}: printed is the LaTeX of the display, not {printed!r}")
    own = Reference.parse(id)
    names = list(follows) if isinstance(follows, Iterable) and not isinstance(follows, str) else [follows]
    premises = tuple(Reference.parse(name) for name in names if isinstance(name, str))
    if len(premises) < len(names) or any(premise.id == own.id for premise in premises):
        raise ValueError(f"claim {id}: follows must name other displays by their ids, not {follows!r}")
    frame = inspect.currentframe()
    while frame is not None and frame.f_code.co_filename == __file__:
        frame = frame.f_back
    script, line = (frame.f_code.co_filename, frame.f_lineno) if frame else ("", 0)
    shown = {"title": str(title), "note": note, "script": script, "line": line}
    return {
        "id": own.id,
        "part": own.part,
        "follows": premises,
        "printed": printed,
        "severity": severity,
        **shown,
    }
