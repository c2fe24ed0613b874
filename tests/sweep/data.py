"""Inputs. They are drawn as exact dyadic quaternions, so that their structure is known."""

import math
import random
from fractions import Fraction

from skewinterp import PolynomialRing, backend

EXACT = PolynomialRing(backend("gmp"))
H = EXACT.base
SIDES = ("left", "right")


class Draw(random.Random):
    """A source of data in ℝ, ℂ or the quaternions: only `dimension` coordinates are used."""

    dimension = 4


def two(n):
    return H(Fraction(2) ** n)


def element(draw, bits=3, real=False):
    """A non-zero element of length about 1, with `bits` binary places."""
    parts = [0]
    while not any(parts):
        parts = [round(draw.gauss(0, 0.5) * 2**bits) for _ in range(1 if real else draw.dimension)]
    return H(*(Fraction(c, 2**bits) for c in parts))


def equivalent(draw, x):
    """A member of the class of x that needs no more bits; in ℂ, x or its conjugate."""
    real, *rest = H.coordinates(x)[: draw.dimension]
    return H(real, *(draw.choice((-1, 1)) * c for c in draw.sample(rest, len(rest))))


def scattered(draw, count):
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


def log_spaced(draw, count):
    """Elements whose lengths rise evenly through two to six decades; mostly positive numbers."""
    first, octaves, real = draw.randint(-10, 0), draw.uniform(6, 20), draw.random() < 0.7
    exponents = (first + octaves * n / count for n in range(count))
    lengths = (round(2 ** (e % 1 + 10)) * two(math.floor(e) - 10) for e in exponents)
    return [x if real else x * element(draw) for x in lengths]


def shifted(draw, count):
    """Elements about 1 apart and far from 0, as timestamps are; and their real centre."""
    centre = H(draw.choice((-1, 1, 1)) * round(2 ** draw.uniform(8, 38)))
    if draw.random() < 0.7:
        step = two(-draw.randint(0, 4))
        return [centre + n * step for n in sorted(draw.sample(range(2 * count), count))], centre
    return [centre + element(draw, 4) for _ in range(count)], centre


def centred_nodes(draw, count):
    """Nodes of any of the three kinds, and the real number about which they lie."""
    kind = draw.choices((scattered, log_spaced, shifted), (6, 2, 2))[0]
    return shifted(draw, count) if kind is shifted else (kind(draw, count), H.zero)


def nodes(draw, count):
    return centred_nodes(draw, count)[0]


def product(roots):
    return math.prod((EXACT([-x, 1]) for x in roots), start=EXACT.one)


def polynomial(draw, degree, scale=0):
    """Random coefficients, with zeros of length about 2^scale."""
    bits = draw.choice((3, 20))
    return EXACT([element(draw, bits) * two(-scale * k) for k in range(degree + 1)])


def polynomials(draw, *degrees):
    """Products of linear factors from one set of zeros, or random coefficients at any scale."""
    if draw.random() < 0.6:
        roots = (log_spaced if draw.random() < 0.1 else scattered)(draw, sum(degrees))
        draw.shuffle(roots)
        found = [product(roots.pop() for _ in range(degree)) for degree in degrees]
    else:
        reach = draw.choice((0, min(40, 300 // max(sum(degrees), 1))))
        found = [polynomial(draw, degree, draw.randint(-reach, reach)) for degree in degrees]
    return [f * two(draw.choice((0, draw.randint(-40, 40)))) for f in found]


def times(side, cofactor, divisor):
    return divisor * cofactor if side == "left" else cofactor * divisor


def samples(draw, count):
    """Left and right conditions, and the polynomial that gave the values unless they are random.

    Its zeros are as far out as any one node, so its values may differ by many orders of magnitude.
    Now and then a node is one of its zeros, or many nodes form pairs.
    """
    points, centre = centred_nodes(draw, count)
    radii = [abs(x - centre) for x in points if x != centre] or [1]
    radius = draw.choice((max(radii), draw.choice(radii)))
    local = polynomial(draw, draw.randrange(min(count, 7)), round(math.log2(radius)))
    source = EXACT.zero
    for c in reversed(local.coefficients):
        source = source * EXACT([-centre, 1]) + c
    if source.degree + 1 < count and draw.random() < 0.15:
        source *= product([draw.choice(points)])
    source = draw.choice((source, source, None))
    scale, share = two(draw.choice((0, draw.randint(-60, 60)))), draw.choice((0, 0.5, 0.5, 1))
    given = {side: [] for side in SIDES}
    sides = [SIDES[draw.random() < share] for _ in points]
    for n in range(1, count, 2) if source and draw.random() < 0.25 else ():
        if draw.random() < 0.5:
            points[n], sides[n - 1 : n + 1] = equivalent(draw, points[n - 1]), SIDES
    for x, side in zip(points, sides, strict=True):
        value = source.evaluate(x, side=side) if source else element(draw, 20)
        given[side].append((x, value * scale))
    return given, source and source * scale
