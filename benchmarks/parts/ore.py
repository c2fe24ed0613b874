"""Operators over ℚ(t) and twisted polynomials over a quartic field, beside Sage."""

import math
import random
from functools import partial

from harness import compare, sage, warm

from skewinterp import GMPRationals, NumberField, PolynomialRing, RationalFunctions, gcd, lcm

Coefficients = list[tuple[list[int], list[int]]]
"""For each power of z a numerator and a denominator, as polynomials in the field's generator."""

T, N = RationalFunctions(GMPRationals(), "t"), NumberField("a^4 + a^3 + a^2 + a + 1")
FUNCTIONS = "P = PolynomialRing(QQ, 't'); K = P.fraction_field(); t = K.gen()\n"
QUARTIC = (
    "from sage.rings.number_field.number_field import NumberField\n"
    "P = PolynomialRing(QQ, 'a'); K = NumberField(P([1, 1, 1, 1, 1]), 'a'); t = K.gen()\n"
)
RINGS = {
    "ℚ(t), d/dt": (PolynomialRing(T, derivation=T.derivation()), FUNCTIONS, "K.derivation()"),
    "ℚ(t), shift": (PolynomialRing(T, twist=T.shift()), FUNCTIONS, "K.hom([t + 1])"),
    "ℚ(ζ₅), ζ ↦ ζ²": (PolynomialRing(N, twist=N.automorphism("a^2")), QUARTIC, "K.hom([t**2])"),
}
JOBS = {
    "product": (lambda f, g: f * g, "f * g"),
    "gcd": (partial(gcd, side="right"), "f.right_gcd(g)"),
    "lcm": (partial(lcm, side="right"), "f.left_lcm(g)"),
}


def _drawn(order: int, degree: int, seed: int, quotients: bool = False) -> Coefficients:
    draw = random.Random(seed)

    def polynomial() -> list[int]:
        return [draw.randint(-9, 9) for _ in range(degree)] + [draw.randint(1, 9)]

    return [(polynomial(), polynomial() if quotients else [1]) for _ in range(order + 1)]


def _row(title: str, name: str, job: str, f: list[Coefficients], g: list[Coefficients]) -> None:
    """Time a job on the product of the factors `f` and that of the factors `g`."""
    ring, field, rule = RINGS[name]
    ours, theirs = JOBS[job]

    def value(coefficients: list[int]) -> object:
        return sum(c * ring.base.gen() ** k for k, c in enumerate(coefficients))

    def built(factors: list[Coefficients]) -> object:
        return math.prod(ring([value(a) / value(b) for a, b in h]) for h in factors)

    setup = (
        f"{field}import math\nS = OrePolynomialRing(K, {rule}, 'z')\n"
        "f, g = (math.prod(S([K(P(a)) / K(P(b)) for a, b in h]) for h in factors)"
        f" for factors in {[f, g]})"
    )
    found = sage(setup, theirs, "list(map(str, result.list()))")
    timed = warm(partial(ours, built(f), built(g)))
    compare(f"{title}, {name}", timed, "Sage", found and (found[0], ring(found[1])), 3)


def run() -> None:
    """Integers are in [-9, 9], and gcd and lcm have their divisors on the right."""
    for name, (ring, _, _) in RINGS.items():
        order, degree = (10, 5) if ring.base == T else (30, 3)
        f, g = ([_drawn(order, degree, seed)] for seed in (1, 2))
        for job in JOBS:
            _row(f"{job}, order {order}", name, job, f, g)
        if "shift" in name:
            continue
        shared = _drawn(order // 2, 2 if ring.base == T else 3, seed=3)
        f, g = ([_drawn(order // 2, 3, seed), shared] for seed in (4, 5))
        _row(f"gcd, order {order}, half shared", name, "gcd", f, g)
        if ring.base == T:
            f, g = ([_drawn(order, degree, seed, quotients=True)] for seed in (6, 7))
            _row(f"product, order {order}, with denominators", name, "product", f, g)
