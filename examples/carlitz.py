"""The Carlitz module over GF(4)(T), the first example of a Drinfeld module.

With τ for the Frobenius x ↦ x⁴, it maps a polynomial a(T) to the operator φ_a = a(T + τ). That is
a homomorphism of rings, so the right gcd of φ_a and φ_b is φ_gcd(a, b). For a monic prime p of
degree d, φ_p is τᵈ modulo p, as the Frobenius of the residue field should be.
See Goss, Basic Structures of Function Field Arithmetic, chapter 3.
"""

from skewinterp import Polynomial, gcd
from skewinterp.io import named_ring

OPERATORS = named_ring("GF(4, w)(T)[tau; frobenius(2)]")
FIELD = OPERATORS.base


def carlitz(a: object) -> Polynomial:
    """φ_a."""
    return FIELD(a)(OPERATORS("T + tau"))


if __name__ == "__main__":
    prime = FIELD("T^3 + w")
    print("φ of", prime, "is", carlitz(prime))
    if any((c / prime).denominator != 1 for c in carlitz(prime).coefficients[:-1]):
        raise SystemExit("the prime does not divide the lower coefficients")

    shared = gcd(carlitz("(T + w)*T"), carlitz("(T + w)*(T + 1)"), carlitz("T^3 + 1"), side="right")
    print("gcd:", shared)
    if shared != carlitz("T + w"):
        raise SystemExit("the gcd is not that of the polynomials")
