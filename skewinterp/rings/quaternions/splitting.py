"""Zero divisors of the algebra (a, b) over L = K[z]/(p), for a number field K, which may be ℚ.

Whether there are any is a local question, which Hilbert symbols answer. To find one is to solve the
norm equation x² - a·y² = b·c² in L, for then x + y·i + c·j has the norm 0 (Koprowski,
arXiv:2305.02072). That needs a class group, and is done by PARI, in splitting.gp. Its answer is
checked here.

PARI is an optional extra, and runs in a process of its own. Loaded into ours, it would take over
signals, print its warnings, belong to one thread, and keep a stack and a random state. A child
costs some hundredths of a second, and can always be ended.
"""

import importlib.util
import math
import re
import subprocess
import sys
from collections.abc import Sequence
from importlib.resources import files
from typing import Protocol, runtime_checkable

from flint import fmpq_poly

from skewinterp.errors import LimitError, SkewInterpError, UnsupportedError
from skewinterp.rings.fields.hilbert_symbols import stays_division
from skewinterp.rings.fields.number_field_factors import AbsoluteField
from skewinterp.rings.fields.scalars import RationalField, to_flint_polynomial
from skewinterp.rings.protocols import Field, Scalar
from skewinterp.rings.quaternions.element import Algebra, Quaternion, norm


@runtime_checkable
class _SimpleExtension(Protocol):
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
        elif isinstance(field, _SimpleExtension) and isinstance(field.field, RationalField):
            self._generator, degree = field.gen(), field.dimension
            rows = [list(field.coordinates(c)) for c in (self._generator**degree, *scalars)]
        else:
            raise UnsupportedError(
                f"whether a central factor of degree {len(p) - 1} splits is decided over ℚ and "
                f"number fields only, not over {field}"
            )
        power, self._a, self._b, *self._p = map(to_flint_polynomial, rows)
        self._modulus = fmpq_poly([0, 1]) ** degree - power

    def exists(self, step: int = 1) -> bool:
        """Whether there is a zero divisor; if p is q(z^step), one over the subfield K[z]/(q)."""
        return not stays_division(self._modulus, self._a, self._b, self._p[::step])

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
        step, h = next((k for k in steps if self.exists(k)), 1), [ring.zero] * degree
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


STACK_BYTES = 2**31
"""The most memory that PARI's stack may grow to."""

_GUARD = "import os, sys; os.read(0, 1); os.kill(int(sys.argv[1]), 9)"
"""A second child, which kills PARI's once the pipe from us closes, as when we are killed.

No thread in PARI's process could do that, since PARI holds the interpreter's lock while it works.
"""

_CHILD = """
import signal, sys
stack, sys.path[:] = int(sys.argv[1]), sys.argv[2:]
ignores_ctrl_c = signal.getsignal(signal.SIGINT) == signal.SIG_IGN
try:
    from cypari import pari
except ImportError:
    from cypari2 import Pari
    pari = Pari()
signal.signal(signal.SIGINT, signal.SIG_IGN if ignores_ctrl_c else signal.SIG_DFL)
pari.allocatemem(min(2**24, stack), stack, silent=True)
pari.default("nbthreads", 1)
try:
    *_, result = map(pari, sys.stdin.read().splitlines())
    print("result", *(hex(int(n)) for n in result), "end")
except Exception as error:
    sys.exit(" ".join(str(error).split()))
"""


def has_pari() -> bool:
    """Whether cypari is installed, or Sage's cypari2."""
    return any(map(importlib.util.find_spec, ("cypari", "cypari2")))


def run_pari(program: str, call: str) -> list[int]:
    """Evaluate a `call` that gives integers. Each paragraph of `program` defines a function.

    Raises:
        LimitError: If PARI's stack overflows.
        SkewInterpError: If PARI fails in another way.
    """
    paragraphs = re.sub(r"\\\\.*\n", "", program).split("\n\n")
    code = "\n".join(" ".join(text.split()) for text in (*paragraphs, call) if text.strip())
    python, pipe = [sys.executable, "-I"], subprocess.PIPE
    command = [*python, "-c", _CHILD, str(STACK_BYTES), *map(str, sys.path)]
    with subprocess.Popen(command, stdin=pipe, stdout=pipe, stderr=pipe) as child:
        watch = [*python, "-S", "-c", _GUARD, str(child.pid)]
        with subprocess.Popen(watch, stdin=pipe, stderr=subprocess.DEVNULL) as guard:
            try:
                output, errors = child.communicate(code.encode())
            finally:
                child.kill()
                guard.kill()
    # The exit status is lost where SIGCHLD is ignored, so the output tells of success.
    if found := re.search(rb"result(.*) end", output):
        return [int(n, 16) for n in found[1].split()]
    lines = errors.decode(errors="replace").splitlines()
    reason = lines[-1] if lines else f"it ended with status {child.returncode}"
    if "stack overflows" in reason:
        raise LimitError(f"PARI needs more than its stack of {STACK_BYTES:,} bytes for this job")
    raise SkewInterpError(f"PARI failed: {reason}")
