"""Zero divisors of the algebra (a, b) over L = K[z]/(p), for a number field K, which may be ℚ.

Whether there are any is a local question, which Hilbert symbols answer. To find one is to solve the
norm equation x² - a·y² = b·c² in L, for then x + y·i + c·j has the norm 0 (Koprowski,
arXiv:2305.02072). That needs a class group, and is done by PARI, in splitting.gp. Its answer is
checked here.
"""

import math
from collections.abc import Sequence
from importlib.resources import files
from typing import Protocol, runtime_checkable

from flint import fmpq_poly

from skewinterp.errors import SkewInterpError, UnsupportedError
from skewinterp.rings.fields.hilbert_symbols import stays_division
from skewinterp.rings.fields.number_field_factors import AbsoluteField
from skewinterp.rings.fields.scalars import RationalField, to_flint_polynomial
from skewinterp.rings.pari import has_pari, run_pari
from skewinterp.rings.protocols import Field, Scalar
from skewinterp.rings.quaternions.element import Algebra, Quaternion, norm


@runtime_checkable
class _Simple(Protocol):
    """A field whose coordinates over `field` are the coefficients of the powers of `gen()`."""

    field: Field[Scalar]
    dimension: int

    def gen(self) -> Scalar: ...
    def coordinates(self, x: Scalar) -> Sequence[Scalar]: ...


class Splitting:
    """The algebra `ring` modulo a central p that is irreducible over its ground field K."""

    def __init__(self, ring: Algebra, p: Sequence[Quaternion]) -> None:
        self._ring, field = ring, ring.field
        scalars = [ring.a, ring.b, *(c.real for c in p)]
        if isinstance(field, RationalField):
            self._generator, degree, rows = field(0), 1, [[c] for c in (0, *scalars)]
        elif isinstance(field, _Simple) and isinstance(field.field, RationalField):
            self._generator, degree = field.gen(), field.dimension
            rows = [list(field.coordinates(c)) for c in (self._generator**degree, *scalars)]
        else:
            raise UnsupportedError(
                f"whether a central factor of degree {len(p) - 1} splits is decided over ℚ and "
                f"number fields only, not over {field}"
            )
        power, self._a, self._b, *self._p = map(to_flint_polynomial, rows)
        self._modulus = fmpq_poly([0, 1]) ** degree - power

    def _splits(self, f: Sequence[fmpq_poly]) -> bool:
        return not stays_division(self._modulus, self._a, self._b, f)

    def exists(self) -> bool:
        """Whether there is a zero divisor."""
        return self._splits(self._p)

    def zero_divisor(self) -> list[Quaternion]:
        """An h ≠ 0 of lower degree than p such that p divides h·h♯, if one `exists`."""
        p, ring, degree = self._p, self._ring, len(self._p) - 1
        if not has_pari():
            raise UnsupportedError(
                f"a central factor of degree {degree} is reducible, and splitting it needs PARI: "
                "pip install 'skewinterp[pari]'"
            )
        # If p is q(zᵏ), the subfield K[z]/(q) may do, and its class group is far cheaper.
        common = math.gcd(*(k for k, c in enumerate(p) if c))
        steps = (k for k in range(common, 1, -1) if common % k == 0 and degree % (2 * k) == 0)
        step, h = next((k for k in steps if self._splits(p[::k])), 1), [ring.zero] * degree
        for unit, column in zip(ring.basis(), self._solve(p[::step]), strict=True):
            for k, c in enumerate(column):
                for n, x in enumerate(c.coeffs()):
                    h[k * step] += unit * ring.scalar(self._generator**n * int(x.p) / int(x.q))
        return h

    def _solve(self, f: Sequence[fmpq_poly]) -> list[list[fmpq_poly]]:
        """The four coordinates of a zero divisor over K[z]/(f), as polynomials over K."""
        field = AbsoluteField(f, self._modulus)
        a, b, n = field.embed(self._a), field.embed(self._b), field.modulus.degree()
        program = files(__package__).joinpath("splitting.gp").read_text("utf-8")
        lists = ", ".join(f"[{', '.join(map(str, g.coeffs()))}]" for g in (field.modulus, a, b))
        numbers = run_pari(program, f"zero_divisor({lists})")
        w, x, y, z = (fmpq_poly(numbers[k * n : k * n + n]) for k in range(4))
        if not any(numbers) or norm((w, x, y, z), (a, b)) % field.modulus != 0:
            raise SkewInterpError("PARI's answer for a central factor is no zero divisor")
        return list(map(field.over_base, (w, x, y, z)))
