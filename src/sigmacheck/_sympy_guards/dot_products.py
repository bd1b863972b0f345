"""Keep sympy from losing a dot product that multiplies a vector.

In sympy 1.14, `B * Dot(A, C)` is plain `B`. The factor is gone before the checker sees the claim, which would
then be accused of sympy's fault. So `guard_products` has such a factor worked out first.
"""

from functools import wraps
from typing import Any

from sympy.vector import Dot, VectorMul


def guard_products() -> None:
    new = VectorMul.__new__
    if hasattr(new, "__wrapped__"):
        return

    @wraps(new)
    def guarded(cls: type, *factors: Any, **options: Any) -> Any:
        return new(cls, *(each.doit() if isinstance(each, Dot) else each for each in factors), **options)

    VectorMul.__new__ = staticmethod(guarded)
