"""Every public operation at a usual size and at ten times that, in CPU time.

RINGS and JOBS in the environment select by words, as in RINGS="gmp float" JOBS="gcd zeros".
"""

import multiprocessing
import os
import pickle
import random
import signal
import time
import warnings
from functools import cached_property

import problems
from harness import duration, row

import skewinterp
from skewinterp import SkewInterpError, UnsupportedError, io, named_ring

LONG = True
CAP = int(os.environ.get("CAP", "3"))
RINGS = {
    "gmp": 10,
    "float": 10,
    "mpfr": 10,
    "GF(2^16)[z; frobenius]": 10,
    "QQ(t)[z; d/dt]": 2,
}
COLUMNS = "job", "ring", "n", "time", "at 10·n", "growth"

# A job is an expression in the public names and in the attributes of `Data`.
JOBS = """
f + g; f * g; f**3; fg.divmod(g, side="right"); f.monic(side="left"); f.conjugate(); f.derivative()
f.evaluate(a, side="left"); f.evaluate_many(nodes, side="right"); f.operator_evaluate(a)
f.backward_shift(a, side="left"); R(str(f)); io.loads(io.dumps(f)); pickle.loads(pickle.dumps(f))
gcd(f, g, side="right"); xgcd(f, g, side="left"); lcm(f, g, side="left")
divides(g, fg, side="right"); power_mod(g, 10, f, side="right")
minimal_polynomial(R, nodes, side="left"); rank(R, nodes, side="left")
is_independent(R, nodes, side="right"); vandermonde_matrix(R, nodes, side="left")
interpolate(R, data).polynomial; interpolate(R, *sides).polynomial
interpolate(R, data, method="lagrange").polynomial
interpolate(R, data, method="vandermonde").polynomial
hermite_interpolate(R, jets).polynomial; newton_form(R, data).polynomial
form.evaluate_many(nodes, side="left"); value_in_class(R, a, side="right", left=pairs)
operator_interpolate(R, [(x, x) for x in nodes]); operator_minimal_polynomial(R, nodes)
fit(R, data, degree=n // 2).polynomial; fit(R, data).evaluate_many(nodes, side="left")
fresh().basis; fresh().lowest_degree(); fresh().homogeneous.basis; fresh().newton_form
s.add(b, g.evaluate(b, side="left"), side="left").polynomial
fresh().elementary_polynomials; fresh().linear_system
s.solution(h=g); s.parameters(member); member in s; io.loads(io.dumps(s)); loaded.lowest_degree()
solve_congruences(left=(g, p)).polynomial
solve_congruences(left=(fg, p), right=(fg, q)).polynomial
fg in RightIdeal(f); LeftIdeal(f) & LeftIdeal(g); LeftIdeal(f) + LeftIdeal(g)
p * g * q in QuasiIdeal(p, q); QuasiIdeal(p, q).basis; QuasiIdeal(p, q).is_bi_ideal()
p * g * q in BiIdeal(p, q); BiIdeal(p, q).is_quasi_ideal(); BiIdeal(p, q).smallest_quasi_ideal()
zeros(f, side="left"); approximate_zeros(f, side="left"); factor(f).expand(); is_irreducible(f)
reduced_norm(f); bound(f); count_factorizations(f); next(iter(factorizations(f)))
next(iter(irreducible_divisors(f, side="right"))); are_similar(f, g)
random_irreducible(R, n, seed=1)
A * A; A.rank(); A.determinant(); A.solve_right(A[:, :1]); A[1:, :].right_kernel()
Matrix(R, [[f, g], [g, 1]]).popov_form(); Matrix(R, [[f], [g]]).hermite_form()
interpolation_basis(R, [(x, [1, c]) for x, c in data], side="right")
"""
WARM_UP = "fg", "p", "q", "interpolate(R, data)", "fresh()", "f.evaluate_many(nodes, side='left')"


class Data(dict):
    """The inputs of size n, each made when a job first needs it."""

    def __init__(self, ring, n: int) -> None:
        base, draw = ring.base, random.Random(n)
        f, g = (ring([*(base.random_element(draw) for _ in range(n)), 1]) for _ in range(2))
        if ring.is_twisted:
            nodes = [base.random_element(draw) for _ in range(n)]
        elif base.exact:
            nodes = list(map(base, problems.exact_problem(n)[0]))
        else:
            nodes = list(map(base, problems.float_problem(n)[0].tolist()))
        # A twisted finite field has few independent nodes, so the values come from a polynomial.
        values = f.evaluate_many(nodes, side="left") if ring.is_twisted else g.coefficients[:n]
        data = list(zip(nodes, values, strict=True))
        super().__init__(
            {name: getattr(skewinterp, name) for name in skewinterp.__all__},
            io=io,
            pickle=pickle,
            R=ring,
            n=n,
            f=f,
            g=g,
        )
        self.update(a=nodes[0], b=base.random_element(-1), nodes=nodes, data=data, fresh=self.fresh)
        self["both_sides"] = lambda: self.sides
        self["jets"] = [(a, [c, a]) for a, c in data[::2]]
        self["pairs"] = [] if ring.is_twisted else [data[0], (nodes[0].conjugate(), base.one)]

    def fresh(self):
        """A solution set of which nothing is computed; over quaternions, of pairs."""
        return skewinterp.interpolate(self["R"], *self.sides)

    @cached_property
    def sides(self):
        left = self["nodes"][::2]
        right = self["nodes"][1::2] if self["R"].is_twisted else [a.conjugate() for a in left]
        return [
            list(zip(nodes, self["g"].evaluate_many(nodes, side=side), strict=True))
            for nodes, side in ((left, "left"), (right, "right"))
        ]

    def prepare(self, names) -> None:
        """Make the costly inputs among `names`, so that a job's time is its own."""
        recipes = {
            "fg": "f * g",
            "p": "minimal_polynomial(R, nodes[::2], side='left')",
            "q": "minimal_polynomial(R, nodes[1::2], side='right')",
            "A": "Matrix(R.base, [R.random_element(n - 1, k).coefficients for k in range(n)])",
            "form": "newton_form(R, data)",
            "s": "fresh()",
            "sides": "both_sides()",
            "member": "s.solution([1] * s.dimension, g)",
            "loaded": "io.loads(io.dumps(s))",
        }
        for name in names:
            if name in recipes and name not in self:
                recipe = compile(recipes[name], name, "eval")
                self.prepare(recipe.co_names)
                self[name] = eval(recipe, self)


def _expire(*_: object) -> None:
    raise TimeoutError


def _time(job: str, data: Data, cap: float = CAP) -> float | str:
    """Seconds, or why there are none. The cap 0 is no cap."""
    code, stage = compile(job, "job", "eval"), "its input: "
    try:
        signal.setitimer(signal.ITIMER_REAL, cap)
        data.prepare(code.co_names)
        signal.setitimer(signal.ITIMER_REAL, cap)
        start, stage = time.process_time(), ""
        eval(code, data)
        return time.process_time() - start
    except TimeoutError:
        return f"{stage}over {CAP:g} s"
    except SkewInterpError as error:
        return stage + type(error).__name__
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)


def _time_apart(job: str, data: Data) -> float | str:
    """`_time` in a child process, since no signal interrupts a long call into FLINT."""
    context = multiprocessing.get_context("fork")
    ours, theirs = context.Pipe()
    child = context.Process(target=lambda: theirs.send(_time(job, data)))
    child.start()
    try:
        return ours.recv() if ours.poll(2 * CAP + 1) else f"over {CAP} s, or its input"
    finally:
        child.kill()
        child.join()


def _chosen(names, variable: str) -> list[str]:
    words = os.environ.get(variable, "").split()
    return [name for name in names if not words or any(word in name for word in words)]


def run() -> None:
    """A job is left out where the ring does not have it. Its first call is not timed."""
    signal.signal(signal.SIGALRM, _expire)
    jobs = [job for line in JOBS.strip().splitlines() for job in line.split("; ")]
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        for name in _chosen(RINGS, "RINGS"):
            n = RINGS[name]
            sizes = [Data(named_ring(name), size) for size in (n, 10 * n)]
            for job in WARM_UP:  # These compile the kernels, which the twisted rings do not have.
                _time(job, sizes[1], CAP if sizes[1]["R"].is_twisted else 0)
            for job in _chosen(jobs, "JOBS"):
                if str(_time(job, sizes[0])).endswith(UnsupportedError.__name__):
                    continue
                small, large = times = _time(job, sizes[0]), _time_apart(job, sizes[1])
                both = isinstance(small, float) and isinstance(large, float)
                cells = (duration(t) if isinstance(t, float) else t for t in times)
                row(COLUMNS, f"`{job}`", name, n, *cells, f"{large / small:,.0f}×" if both else "")
