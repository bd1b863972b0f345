"""What an entry of the corpus is, and the symbols that all kinds share."""

from dataclasses import dataclass

from sympy import Rational, oo, symbols

a, b, c = symbols("a b c", positive=True)
r, s, t, u, x, y = symbols("r s t u x y", real=True)
z, w = symbols("z w")
m, n = symbols("m n", integer=True, positive=True)
j, k = symbols("j k", integer=True)

half = Rational(1, 2)
line, half_line, unit = (x, -oo, oo), (x, 0, oo), (x, 0, 1)
positive = (0, oo)
anywhere: dict = {}


@dataclass(frozen=True)
class Pair:
    """Each claim is (left side, right side, keywords). `method` is that of `Derivation` which states them."""

    name: str
    true: tuple
    false: tuple
    method: str = "equation"


def pair(name, lhs, rhs, where=anywhere, *, twin=None, twin_lhs=None, twin_where=None, **more):
    """The twin changes the right side, the left side, the domain or, as `twin_assuming` does, a keyword.

    By default it changes the 17th digit. `method` names another relation, such as "inequality".
    """
    method = more.pop("method", "equation")
    changed = {key.removeprefix("twin_"): more.pop(key) for key in list(more) if key.startswith("twin_")}
    changed |= {} if twin_where is None else {"where": twin_where}
    if twin is None and twin_lhs is None and not changed:
        twin = rhs * (1 + Rational(1, 10**16))
    keywords = {"where": where, **more}
    false = lhs if twin_lhs is None else twin_lhs, rhs if twin is None else twin, keywords | changed
    return Pair(name, (lhs, rhs, keywords), false, method)
