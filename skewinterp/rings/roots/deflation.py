"""Linear factors in classes that are known. It rounds as gmpy2's current context says."""

import math
from collections import Counter
from collections.abc import Sequence

from gmpy2 import mpfr

from skewinterp.rings.roots.classes import Class
from skewinterp.rings.roots.expansion import Algebra, Expansion, Vector, taylor
from skewinterp.rings.roots.isolation import Real, size


def _quotient(algebra: Algebra, f: Sequence[Vector], root: Vector) -> tuple[list[Vector], float]:
    """Divide by z - root, highest first. The remainder's size is relative to the constant term."""
    quotient = [f[0]]
    for c in f[1:]:
        quotient.append([x + y for x, y in zip(c, algebra.times(root, quotient[-1]), strict=True)])
    rest = size(algebra.length(quotient.pop()))
    return quotient, rest if rest == -math.inf else rest - size(algebra.length(f[-1]))


def deflate(given: Expansion, order: Sequence[Class], bits: int) -> tuple[list[list[Real]], float]:
    """The roots of factors in these classes, from the outside in; and the largest remainder."""
    f: list[Vector] = [list(map(mpfr, row)) for row in zip(*given.columns, strict=True)]
    f.reverse()
    algebra, roots, worst, taken = given.algebra, [], -math.inf, Counter[int]()
    for group in order:
        point, _, spheres, _ = group
        axis = algebra.axis(None, bits)
        if taken[id(group)] < 2 * spheres:
            axis = [-u for u in axis] if taken[id(group)] % 2 else axis
        elif point.imag:
            axis = algebra.axis([taylor(p, point, 1)[0] for p in zip(*f, strict=True)], bits)
        taken[id(group)] += 1
        roots.append(algebra.member(point, axis))
        f, rest = _quotient(algebra, f, roots[-1])
        worst = max(worst, rest)
    return roots, worst
