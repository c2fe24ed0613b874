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
    """f·g = Σ f_s(zʳ)·zˢ·σˢ(g). A coefficient takes 2m - 1 slots, so that no two overlap."""
    m, width = digits.field.dimension, slot_bytes(digits, min(len(f), len(g)))

    def integer(rows: Vector, start: int = 0, step: int = 1) -> gmpy2.mpz:
        slots = np.zeros((len(rows), 2 * m - 1, width), np.uint8)
        words = rows[start::step].astype("<u8", order="C")[..., np.newaxis]
        slots[start::step, :m] = words.view(np.uint8)[..., :width]
        return gmpy2.mpz.from_bytes(slots.tobytes(), "little")

    total = gmpy2.mpz(0)
    for s in range(min(order, len(f))):
        total += integer(f, s, order) * integer(digits.twisted(g, s * power))
    words = np.zeros(((len(f) + len(g) - 1) * (2 * m - 1), 8), np.uint8)
    slots = np.frombuffer(total.to_bytes(len(words) * width, "little"), np.uint8)
    words[:, :width] = slots.reshape(-1, width)
    return digits.folded(words.view("<u8").reshape(-1, 2 * m - 1) % digits.field.characteristic)
