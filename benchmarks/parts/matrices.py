"""Matrices: normal forms beside Singular, interpolation bases beside Sage, and linear systems."""

import random

import flint
import numpy as np
from harness import COLUMNS, EXACT, FLOAT, compare, duration, report, row, sage, warm
from peers import multiplication
from timing import best

from skewinterp import Matrix, interpolation_basis, named_ring

# GF(7³)[x; Frobenius] is the quotient by a³ - 3 of the algebra with x·a = 2·a·x. Singular gets the
# term order of our form, which is its fastest: by degree in x and then by column, or the reverse.
SINGULAR = """
import resource
from sage.interfaces.singular import singular
resource.setrlimit(resource.RLIMIT_CPU, ({seconds}, {seconds}))  # Singular would outlive Sage.
singular.eval('ring r = 7, (x, a), {order}; def A = nc_algebra(4, 0); setring A;')
singular.eval('qring Q = twostd(ideal(a3 - 3)); option(redSB); option(redTail);')
singular.eval('module M = {rows};')
"""
PATIENCE = 35
"""The seconds after which Singular is stopped. Five of them are allowed for its start."""

TWISTED = "GF(7)[a]/(a^3 - 3)[x; frobenius]"


def random_matrix(ring, size, degree):
    draw, span = random.Random(size), range(size)
    return Matrix(ring, [[ring.random_element(degree, draw) for _ in span] for _ in span])


def normal_form(name, size, degree, target):
    ring = named_ring(TWISTED)
    matrix, hermite = random_matrix(ring, size, degree), name == "Hermite"
    seconds, form = warm(matrix.hermite_form if hermite else matrix.popov_form)

    def entry(f):
        terms = ((c, k, ring.base.coordinates(c)) for k, c in enumerate(f.coefficients))
        return (
            "+".join(f"({int(u)}+{int(v)}*a+{int(w)}*a2)*x^{k}" for _, k, (u, v, w) in terms) or "0"
        )

    def module(rows):
        return ", ".join(f"[{', '.join(map(entry, line))}]" for line in rows)

    setup = SINGULAR.format(
        seconds=PATIENCE + 1,
        order="(c, lp)" if hermite else "(lp(1), C, lp(1))",
        rows=module(matrix.rows),
    )
    setup += f"singular.eval('module P = {module(form.rows)};')"
    same = "singular.eval('size(reduce(P, G)) + size(reduce(G, std(P)))') == '0'"
    job = f"{name} form, {size}×{size} of degree {degree}, twisted GF(7³)"
    try:
        found = sage(setup, "singular.eval('module G = std(M);')", same, limit=PATIENCE)
    except TimeoutError:
        lines = (matrix.solve_left(form) * matrix, form.solve_left(matrix) * form)
        assert lines == (form, matrix)
        cells = f"over {PATIENCE - 5} s", f"over {(PATIENCE - 5) / seconds:,.0f}×", f"{target}×"
        row(COLUMNS, job, duration(seconds), "Singular", *cells, "by certificate")
    else:
        compare(job, (seconds, True), "Singular", found, target)


def conditions(base, count):
    draw = random.Random(count)
    nodes = draw.sample(range(base.order), count)
    return [(base(a), [base.random_element(draw) for _ in range(4)]) for a in nodes]


def interpolation(count, target):
    ring = named_ring("GF(65537)[x]")
    given = conditions(ring.base, count)
    seconds, basis = warm(lambda: interpolation_basis(ring, given, side="right"))
    setup = f"""
from sage.matrix.constructor import matrix
K = GF(65537)
points = [K(a) for a in {[int(a) for a, _ in given]}]
vectors = {[list(map(int, u)) for _, u in given]}
F = matrix([[K['x'].lagrange_polynomial(zip(points, map(K, u)))] for u in zip(*vectors)])
"""
    found = sage(
        setup,
        "F.minimal_interpolant_basis([points], normal_form=True)",
        "[[list(map(int, f.list())) for f in r] for r in result]",
    )
    ours = [[list(map(int, f.coefficients)) for f in line] for line in basis.rows]
    job = f"interpolation basis, 4 entries, {count} nodes"
    compare(f"{job}, GF(65537)", (seconds, ours), "Sage", found, target)
    twisted = named_ring("GF(65537)[a]/(a^2 - 3)[x; frobenius]")
    given = conditions(twisted.base, count)
    seconds, basis = warm(lambda: interpolation_basis(twisted, given, side="right"))
    for a, u in given[::16]:
        assert not sum(f * c for f, c in zip(basis.rows[0], u, strict=True)).evaluate(
            a, side="right"
        )
    peer = "Sage, untwisted"
    report(f"{job}, twisted GF(65537²)", seconds, peer, found and found[0], target / 5, "checked")


def exact_solve(size):
    data = np.random.default_rng(size).integers(-9, 10, (size, size + 1, 4))
    matrix, target = Matrix(EXACT.base, data[:, :-1]), Matrix(EXACT.base, data[:, -1:])
    seconds, x = warm(lambda: matrix.solve_right(target))
    blocks = multiplication(data[:, :-1].reshape(-1, 4), True).reshape(size, size, 4, 4)
    real = flint.fmpz_mat(blocks.transpose(0, 2, 1, 3).reshape(4 * size, -1).tolist())
    column = flint.fmpz_mat(data[:, -1].reshape(-1, 1).tolist())
    theirs, y = best(lambda: real.solve(column))
    ours = [str(c) for (entry,) in x.rows for c in EXACT.base.coordinates(entry)]
    job = f"exact quaternion solve, {size}×{size}"
    compare(job, (seconds, ours), "FLINT", (theirs, list(map(str, y.entries()))), 0.5)


def float_solve(size):
    data = np.random.default_rng(size).normal(size=(size, size + 1, 4))
    matrix, target = Matrix(FLOAT.base, data[:, :-1]), Matrix(FLOAT.base, data[:, -1:])
    seconds, x = warm(lambda: matrix.solve_right(target))
    a, b = np.moveaxis(data.view(complex), 2, 0)
    system = np.block([[a[:, :-1], b[:, :-1]], [-b[:, :-1].conj(), a[:, :-1].conj()]])
    column = np.concatenate([a[:, -1], -b[:, -1].conj()])
    theirs, y = best(lambda: np.linalg.solve(system, column))
    ours = np.array([FLOAT.base.coordinates(entry) for (entry,) in x.rows]).view(complex)
    apart = abs(np.concatenate([ours[:, 0], -ours[:, 1].conj()]) - y).max() / abs(y).max()
    job = f"float quaternion solve, {size}×{size}"
    report(job, seconds, "LAPACK", theirs, 0.5, f"differ by {apart:.0e}")


def swelling():
    """No peer has these forms. The time is given beside the length of the answer."""
    operators, draw = named_ring("QQ(t)[D; d/dt]"), random.Random(1)

    def operator():
        return [f"{draw.randint(-9, 9)}*t + {draw.randint(-9, 9)}" for _ in range(4)]

    for ring, matrix in (
        ("rational quaternions", random_matrix(EXACT, 4, 3)),
        ("ℚ(t)[D]", Matrix(operators, [[operator() for _ in range(4)] for _ in range(4)])),
    ):
        for name, job in (
            ("Popov form", matrix.popov_form),
            ("Popov form, shifts 0, 2, 4, 6", lambda m=matrix: m.popov_form([0, 2, 4, 6])),
            ("Hermite form", matrix.hermite_form),
        ):
            seconds, form = best(job)
            length = sum(len(str(f)) for line in form.rows for f in line)
            columns = "4×4 of degree 3", "over", "skewinterp", "characters of the answer"
            row(columns, name, ring, duration(seconds), f"{length:,}")


def run():
    normal_form("Popov", 8, 8, 10)
    normal_form("Hermite", 4, 4, 100)
    interpolation(256, 1)
    exact_solve(50)
    float_solve(300)
    swelling()
