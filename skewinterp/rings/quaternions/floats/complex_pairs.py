"""Two kernels for mpfr, where a call costs more than its arithmetic and mpc needs fewer calls.

A quaternion is p + q·j for complex p and q, and (p, q)·(s, t) = (p·s - q·t̄, p·t + q·s̄). They have
the arguments of their namesakes in `kernels`, and are called in the field's context.
"""

from skewinterp.rings.protocols import Scalar
from skewinterp.rings.quaternions.floats.arithmetic import Grid, bar, read, write


def _pairs(scalars: Grid, conjugated: bool) -> list[tuple[Scalar, Scalar]]:
    from gmpy2 import mpc

    quaternions = (bar(read(scalars, at), conjugated) for at in range(0, len(scalars), 4))
    return [(mpc(w, x), mpc(y, z)) for w, x, y, z in quaternions]


def evaluate(values: Grid, block: Grid, f: Grid, nodes: Grid, right: bool) -> None:
    """Horner's rule, with the node on the right. A left value is that of f♯ at x̄, conjugated."""
    leading, *lower = reversed(_pairs(f, not right))
    for n, (s, t) in enumerate(_pairs(nodes, not right)):
        (p, q), s_bar, t_bar = leading, s.conjugate(), t.conjugate()
        for c, d in lower:
            p, q = p * s - q * t_bar + c, p * t + q * s_bar + d
        write(values, 4 * n, bar((p.real, p.imag, q.real, q.imag), not right))


def expand(result: Grid, blocks: Grid, higher: Grid, steps: Grid, sides: Grid) -> None:
    """A left step is a right one on g♯, so g is conjugated whenever the side changes."""
    g, conjugated = _pairs(result[:4], False), False
    for m in reversed(range(len(sides))):
        if conjugated == bool(sides[m]):
            g, conjugated = [(p.conjugate(), -q) for p, q in g], not conjugated
        (s, t), value = _pairs(steps[8 * m : 8 * m + 8], conjugated)
        s_bar, t_bar = s.conjugate(), t.conjugate()
        lower = zip(g, [value, *g], strict=False)
        g = [(c - p * s + q * t_bar, d - p * t - q * s_bar) for (p, q), (c, d) in lower] + g[-1:]
    for k, (p, q) in enumerate(g):
        write(result, 4 * k, bar((p.real, p.imag, q.real, q.imag), conjugated))
