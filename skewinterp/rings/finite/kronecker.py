"""Twisted products of rows of digits, as products of long integers (Kronecker substitution).

This is `commutative.twisted_product` without a Python object for each twisted coefficient.
"""

import gmpy2
import numpy as np

from skewinterp.rings.finite.vectors import Digits, Vector


def slot_bytes(digits: Digits, terms: int) -> int:
    """The room for one digit of a sum of so many products. `product` needs at most 8."""
    p, m = digits.field.characteristic, digits.field.dimension
    return -(-(terms * m * (p - 1) ** 2).bit_length() // 8)


def product(digits: Digits, f: Vector, g: Vector, power: int, order: int) -> Vector:
    """f·g = Σ f_s(x)·zˢ·g, where x = zʳ is central: r² products in x, of r times fewer terms.

    A coefficient takes 2m - 1 slots, so that no two overlap.
    """
    p, m = digits.field.characteristic, digits.field.dimension
    width, length = slot_bytes(digits, min(len(f), len(g))), len(f) + len(g) - 1

    def integers(rows: Vector) -> list[gmpy2.mpz]:
        """The r parts of a polynomial, with a long power of two for x."""
        slots = np.zeros((len(rows), 2 * m - 1, width), np.uint8)
        words = rows.astype("<u8", order="C").view(np.uint8).reshape(-1, m, 8)
        slots[:, :m] = words[..., :width]
        return [gmpy2.mpz.from_bytes(slots[t::order].tobytes(), "little") for t in range(order)]

    totals = [gmpy2.mpz(0)] * order
    for s, part in enumerate(integers(f)[: len(f)]):
        shifted = np.concatenate([digits.zeros(s), digits.twisted(g, s * power)])
        totals = [total + part * n for total, n in zip(totals, integers(shifted), strict=True)]
    words = np.zeros((length, 2 * m - 1, 8), np.uint8)
    for t, total in enumerate(totals):
        slots = words[t::order, :, :width]
        slots[:] = np.frombuffer(total.to_bytes(slots.size, "little"), np.uint8).reshape(
            slots.shape
        )
    return digits.folded(words.view("<u8")[..., 0] % p)
