"""The jobs that Sage runs, in its own environment: JSON in on standard input, JSON out."""

import importlib
import json
import sys

from timing import best

for _distribution in ("modules", "flint", "pari"):
    importlib.import_module(f"passagemath_{_distribution}")

from sage.algebras.quatalg.quaternion_algebra import QuaternionAlgebra  # noqa: E402
from sage.rings.finite_rings.finite_field_constructor import GF  # noqa: E402
from sage.rings.polynomial.ore_polynomial_ring import OrePolynomialRing  # noqa: E402
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing  # noqa: E402
from sage.rings.rational_field import QQ  # noqa: E402

H = QuaternionAlgebra(QQ, -1, -1)
R = PolynomialRing(H, "z")


def _texts(f: object) -> list[list[str]]:
    return [[str(c) for c in x.coefficient_tuple()] for x in f.list()]


def _newton(left: list, right: list) -> object:
    """Newton's formula (6.3) for the left conditions, then the right ones on top (6.5, 6.6)."""
    z = R.gen()

    def value(f: object, a: object, on_left: bool) -> object:
        total = H.zero()
        for c in reversed(f.list()):
            total = (a * total if on_left else total * a) + c
        return total

    f, p = R.zero(), R.one()
    for a, c in left:
        w = value(p, a, True)
        inverse = ~w
        f += p * R(inverse * (c - value(f, a, True)))
        p *= z - R(inverse * a * w)
    if not right:
        return f
    sharp = R([c.conjugate() for c in p.list()])
    norm, g, q = sharp * p, R.zero(), R.one()
    for b, d in right:
        d = value(sharp * R(d - value(f, b, False)), b, False) / value(norm, b, False)
        w = value(q, b, False)
        inverse = ~w
        g += R((d - value(g, b, False)) * inverse) * q
        q = (z - R(w * b * inverse)) * q
    return f + p * g


def interpolate(nodes: list, values: list, left: int) -> tuple[float, list]:
    conditions = [(H(a), H(c)) for a, c in zip(nodes, values, strict=True)]
    seconds, f = best(lambda: _newton(conditions[:left], conditions[left:]))
    return seconds, _texts(f)


def product(f: list, g: list) -> tuple[float, list]:
    p, q = (R([H(c) for c in h]) for h in (f, g))
    seconds, result = best(lambda: p * q)
    return seconds, _texts(result)


def twisted(modulus: list, operation: str, f: list, g: list) -> tuple[float, list]:
    field = GF(2 ** (len(modulus) - 1), "t", modulus=PolynomialRing(GF(2), "x")(modulus))
    ring = OrePolynomialRing(field, field.frobenius_endomorphism(), "z")
    p, q = (ring([field.from_integer(c) for c in h]) for h in (f, g))
    jobs = {
        "product": lambda: [p * q],
        "division": lambda: p.right_quo_rem(q),
        "gcd": lambda: [p.right_gcd(q)],
    }
    seconds, results = best(jobs[operation])
    return seconds, [[int(c.to_integer()) for c in h.list()] for h in results]


if __name__ == "__main__":
    name, arguments = json.load(sys.stdin)
    job = {"interpolate": interpolate, "product": product, "twisted": twisted}[name]
    json.dump(job(*arguments), sys.stdout)
