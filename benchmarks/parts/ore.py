"""Operators over ℤ[t] beside ore_algebra, and over towers and a number field beside Sage.

ore_algebra is optional. It runs in Sage, uncompiled, from the folder `src` of a checkout, which the
environment variable ORE_ALGEBRA names.
"""

import math
import os
import random
from functools import partial

from harness import Timed, compare, sage, warm

from skewinterp import Polynomial, gcd, lcm
from skewinterp.io import named_ring

Operator = list[str]
"""The coefficients, lowest first, as text that Sage reads too."""

ORE_ALGEBRA = os.environ.get("ORE_ALGEBRA") and os.path.abspath(os.environ["ORE_ALGEBRA"])
JOBS = {
    "product": lambda f, g: f * g,
    "gcd": partial(gcd, side="right"),
    "lcm": partial(lcm, side="right"),
}
IN_SAGE = {"product": "f * g", "gcd": "f.right_gcd(g)", "lcm": "f.left_lcm(g)"}
IN_ORE_ALGEBRA = {"product": "f * g", "gcd": "f.gcrd(g)", "lcm": "f.lclm(g)"}

NUMBERS = "from sage.rings.number_field.number_field import NumberField\na = QQ['a'].gen()\n"
FUNCTIONS = "K = PolynomialRing(C, 't').fraction_field(); t = K.gen()\n"
SAGE_RINGS = {
    "QQ(q)(t)[z; t -> q*t]": f"C = QQ['q'].fraction_field(); q = C.gen()\n{FUNCTIONS}"
    "S = OrePolynomialRing(K, K.hom([q * t]), 'z')",
    "QQ[a]/(a^2 - 5)(t)[z; shift]": f"{NUMBERS}C = NumberField(a**2 - 5, 'a'); a = C.gen()\n"
    f"{FUNCTIONS}S = OrePolynomialRing(K, K.hom([t + 1]), 'z')",
    "QQ[a]/(a^4 + a^3 + a^2 + a + 1)[z; a -> a^2]": f"{NUMBERS}"
    "K = NumberField((a**5 - 1) // (a - 1), 'a'); a = K.gen()\n"
    "S = OrePolynomialRing(K, K.hom([a**2]), 'z')",
}


def _drawn(order: int, degree: int, seed: int, x: str = "t", constant: str = "") -> Operator:
    """Coefficients of this degree in x, with integers in [-9, 9] and multiples of `constant`."""
    draw = random.Random(seed)

    def number(least: int) -> str:
        return f"({draw.randint(least, 9)}{constant and f' + {draw.randint(-9, 9)}*{constant}'})"

    return [
        " + ".join(f"{number(1 if k == degree else -9)}*{x}**{k}" for k in range(degree + 1))
        for _ in range(order + 1)
    ]


def _peer(setup: str, call: str, f: list[Operator], g: list[Operator]) -> Timed | None:
    """Time the `call` in the ring S, over the coefficients K, that `setup` defines."""
    setup += (
        "\nimport math\nf, g = (math.prod(S([K(eval(c)) for c in h]) for h in factors)"
        f" for factors in {[f, g]})"
    )
    return sage(setup, call, "list(map(str, result.list()))")


def _row(title: str, name: str, job: str, f: list[Operator], g: list[Operator], setup: str) -> None:
    """Time a job on the product of the factors `f` and that of the factors `g`."""
    ring, in_sage = named_ring(name), name in SAGE_RINGS
    ours = warm(partial(JOBS[job], *(math.prod(map(ring, factors)) for factors in (f, g))))
    call = (IN_SAGE if in_sage else IN_ORE_ALGEBRA)[job]
    theirs = _peer(setup, call, f, g) if in_sage or ORE_ALGEBRA else None
    if theirs:
        answer: Polynomial = ring(theirs[1])
        theirs = theirs[0], answer if job == "product" else answer.monic(side="right")
    target = 3 if in_sage else 1 if job == "product" else 5
    compare(f"{title}, {name}", ours, "Sage" if in_sage else "ore_algebra", theirs, target)


def run(further: bool = False) -> None:
    """The main rows, or the `further` ones. The divisors of gcd and lcm stand on the right.

    The answers of ore_algebra are made monic outside its time.
    """
    for name, variable in ("QQ(t)[z; d/dt]", "Dt"), ("QQ(t)[z; shift]", "St"):
        setup = (
            f"import sys, passagemath_symbolics; sys.path.append({ORE_ALGEBRA!r})\n"
            "from ore_algebra import OreAlgebra\nfrom sage.rings.integer_ring import ZZ\n"
            f"K = ZZ['t']; t = K.gen(); S = OreAlgebra(K, {variable!r})"
        )
        for job in ["product"] if further else ["gcd", "lcm"]:
            _row(f"{job}, order 10", name, job, [_drawn(10, 5, 1)], [_drawn(10, 5, 2)], setup)
        f, g = ([_drawn(5, 3, seed), _drawn(5, 2, 3)] for seed in (4, 5))
        job = "lcm" if further else "gcd"
        _row(f"{job}, order 10, half shared", name, job, f, g, setup)
    for (name, setup), constant in zip(SAGE_RINGS.items(), ("q", "a", ""), strict=True):
        order, degree, x = (4, 1, "t") if constant else (30, 3, "a")
        f, g = ([_drawn(order, degree, seed, x, constant)] for seed in (1, 2))
        for job in JOBS if further != bool(constant) else ():
            _row(f"{job}, order {order}", name, job, f, g, setup)
        if further:
            f, g = ([_drawn(order // 2, degree, k, x, constant) for k in (n, 3)] for n in (4, 5))
            _row(f"gcd, order {order}, half shared", name, "gcd", f, g, setup)
