"""Inputs. They are drawn as exact dyadic numbers, so that their structure is known."""

import math
from fractions import Fraction

from skewinterp import PolynomialRing, backend

EXACT = PolynomialRing(backend("gmp"))
H = EXACT.base
SIDES = ("left", "right")


def two(n):
    return H(Fraction(2) ** n)


def element(draw, bits=3, real=False):
    """A non-zero element of length about 1, with `bits` binary places."""
    parts = [0]
    while not any(parts):
        parts = [round(draw.gauss(0, 0.5) * 2**bits) for _ in range(1 if real else 4)]
    return H(*parts) * two(-bits)


def equivalent(draw, x):
    """A member of the class of x that needs no more bits."""
    real, *rest = H.coordinates(x)
    return H(real, *(draw.choice((-1, 1)) * c for c in draw.sample(rest, 3)))


def nodes(draw, count):
    """Elements of one scale, of mixed scales, or in a cluster; some real, equal or equivalent."""
    reach, bits = min(60, 300 // max(count, 1)), draw.choice((2, 3, 12))
    scale = draw.choice((0, 0, draw.randint(-reach, reach)))
    spread = draw.choice((0, 0, min(4, reach), reach))
    centre, width = H.zero, 0
    if not spread and draw.random() < 0.2:
        centre, width = element(draw, 2, draw.random() < 0.5), draw.randint(1, 12)
    real, crowded = draw.choice((0, 0, 0.3, 1)), draw.choice((0, 0, 0.3))
    found = []
    for _ in range(count):
        if found and draw.random() < crowded:
            found.append(equivalent(draw, draw.choice(found)))
        else:
            x = centre + element(draw, bits, draw.random() < real) * two(-width)
            found.append(x * two(scale + draw.randint(-spread, spread)))
    return found


def product(roots):
    return math.prod((EXACT([-x, 1]) for x in roots), start=EXACT.one)


def polynomial(draw, degree, scale=0):
    """Random coefficients, with zeros of about the size 2^scale."""
    bits = draw.choice((3, 20))
    return EXACT([element(draw, bits) * two(-scale * k) for k in range(degree + 1)])


def polynomials(draw, *degrees):
    """Products of linear factors from one set of `nodes`, or random coefficients at any scale."""
    if draw.random() < 0.6:
        roots = nodes(draw, sum(degrees))
        found = [product(roots.pop() for _ in range(degree)) for degree in degrees]
    else:
        reach = draw.choice((0, min(40, 300 // max(sum(degrees), 1))))
        found = [polynomial(draw, degree, draw.randint(-reach, reach)) for degree in degrees]
    return [f * two(draw.choice((0, draw.randint(-40, 40)))) for f in found]


def times(side, cofactor, divisor):
    return divisor * cofactor if side == "left" else cofactor * divisor


def samples(draw, count):
    """Left and right conditions, and the polynomial that gave the values unless they are random."""
    points = nodes(draw, count)
    largest = max(abs(x) for x in points) or 1
    source = polynomial(draw, draw.randrange(min(count, 7)), round(math.log2(largest)))
    source = draw.choice((source, source, None))
    scale, share = two(draw.choice((0, draw.randint(-60, 60)))), draw.choice((0, 0.5, 0.5, 1))
    given = {side: [] for side in SIDES}
    for x in points:
        side = SIDES[draw.random() < share]
        value = source.evaluate(x, side=side) if source else element(draw, 20)
        given[side].append((x, value * scale))
    return given, source and source * scale
