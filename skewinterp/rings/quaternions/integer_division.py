"""Division of polynomials with integer quaternions as coefficients, on the right side.

If f = q·g + r, then f·g♯ = q·(g·g♯) + r·g♯, and g·g♯ is central. So q comes from four
commutative divisions.
"""

from collections.abc import Sequence

import gmpy2
from flint import fmpq_poly, fmpz_poly

from skewinterp.rings.protocols import Scalar
from skewinterp.rings.quaternions.element import Four, Squares, by_fours, norm, product


def columns(f: Sequence[Four]) -> Four:
    """f as a quaternion whose coordinates are FLINT's polynomials."""
    w, x, y, z = (fmpz_poly(list(map(int, column))) for column in zip(*f, strict=True))
    return w, x, y, z


def flattened(f: Sequence[Scalar]) -> list[Scalar]:
    """The coordinates of the coefficients of such a quaternion, in one list."""
    numbers = [gmpy2.mpz(0)] * 4 * max(map(len, f))
    for n, column in enumerate(f):
        numbers[n : 4 * len(column) : 4] = (gmpy2.mpz(int(c)) for c in column.coeffs())
    return numbers


def bar(x: Four) -> Four:
    """The conjugate."""
    return x[0], -x[1], -x[2], -x[3]


def _by_a_central(f: Four, g: Four, squares: Squares) -> tuple[Four, Scalar]:
    """A dividend and a central divisor with the quotient of f by g."""
    return (product(f, bar(g), squares), norm(g, squares)) if any(g[1:]) else (f, g[0])


def divide(f: Four, g: Four, squares: Squares) -> tuple[Four, list[Scalar], int]:
    """(q, r, d) with d·f = q·g + r, for arguments and results in `columns`."""
    dividend, divisor = _by_a_central(f, g, squares)
    parts = [fmpq_poly(column) // fmpq_poly(divisor) for column in dividend]
    d = int(gmpy2.lcm(*(int(part.denom()) for part in parts)))
    w, x, y, z = (part.numer() * (d // part.denom()) for part in parts)
    taken = product((w, x, y, z), g, squares)
    return (w, x, y, z), [d * a - b for a, b in zip(f, taken, strict=True)], d


def divides(g: Four, f: Four, squares: Squares) -> bool:
    """Whether f = q·g for some q over ℚ."""
    dividend, divisor = _by_a_central(f, g, squares)
    divisor //= divisor.content()  # By Gauss's lemma, the quotient is now integral.
    return all(column // divisor * divisor == column for column in dividend)


def split_off(
    f: Sequence[Four], point: Four, scale: Scalar, squares: Squares
) -> tuple[Four, Scalar, list[Four]]:
    """(a, d, g): f is a rational multiple of g·(z - a/d), with a/d in the class of point/scale.

    With the class polynomial X, let f = q·X + A·z + B. The zero is α = -A⁻¹·B, unless the whole
    class will do; and then f = (q·(z - ᾱ) + A)·(z - α).
    """
    x = [norm(point, squares), -2 * point[0] * scale, scale * scale]
    content = gmpy2.gcd(*x)
    constant, middle, leading = (c // content for c in x)
    stretch = leading ** max(len(f) - 2, 0)
    rests = [[c * stretch for c in column] for column in zip(*f, strict=True)]
    for rest in rests:
        for k in range(len(f) - 1, 1, -1):
            rest[k] = c = rest[k] // leading
            rest[k - 1] -= middle * c
            rest[k - 2] -= constant * c
    offset, slope, *q = zip(*rests, strict=True)
    if any(slope):
        w, i, j, k = (-c for c in product(bar(slope), offset, squares))
        scale = norm(slope, squares)
        content = gmpy2.gcd(scale, w, i, j, k) * gmpy2.sign(scale)
        point, scale = (w // content, i // content, j // content, k // content), scale // content
    # X = leading·(z - ᾱ)(z - α)
    factor = bar((point[0] * leading, point[1] * leading, point[2] * leading, point[3] * leading))
    taken = [*(product(c, factor, squares) for c in q), (0, 0, 0, 0)]
    kept = [[scale * c for c in slope], *([scale * leading * c for c in h] for h in q)]
    g = [a - b for u, v in zip(kept, taken, strict=True) for a, b in zip(u, v, strict=True)]
    content = gmpy2.gcd(*g)
    return point, scale, by_fours([gmpy2.divexact(c, content) for c in g])
