"""The tuned constants of the library, each with how it was measured.

Most decide only between two ways to the same result. The thresholds of inexact verdicts are not
here: they derive from the model in `algorithms/rounding.py`. Limits on input are in `limits.py`.

"Varied: a, b" gives the time of a job with a quarter of the value and with four times the value,
over its usual time. `make bench PARTS=tuning` measures that, to within about 0.25. It also times
the budgets, and counts the results on seeded float problems whose truth is known.
"""

# Reading polynomials, and commutative coefficients. None of these changes a result.

SPARSE_PRODUCTS = 10_000
"""The most products of terms for which a text is multiplied out term by term. At this size that
was 3 times faster than a dense product over ℚ(t), and 5 times slower over the rational quaternions.
Without it, (z^40 + z^3 + 1)^12 over ℚ(t) took ten times as long."""

FLINT_MATRIX_ENTRIES = 200
"""The entries from which a rational matrix is handed to FLINT. On small integers, its echelon form
was at most 1.3 times faster up to 72 entries, and twice as fast at 210."""

RECURRENCE_PRODUCT_WORK = 9
"""The product of two orders from which recurrence operators multiply without fractions. With
quadratic coefficients, that was level at the orders 3 and 3, and 1.3 times faster at 6 and 6."""

COPRIME_TEST_WORK = 500
"""The orders times the degrees of two operators over ℚ(t), from which a gcd always tests first.

Measured on operators with a common divisor: a failed test adds 80% at 70, and 20% at 220.
"""

# Finite fields. None of these changes a result.

_FINITE_WORK = {"evaluate": 20, "table": 100, "expand": 100}
_FINITE_WORK |= {"polynomial_rows": 30, "vector_interpolation": 200}
FINITE_ORDINARY_WORK = {"multiply": 1, "divide": 4, "gcd": 1, "xgcd": 1, "lcm": 1}
FINITE_ORDINARY_WORK |= _FINITE_WORK
FINITE_TWISTED_WORK = {"multiply": 50, "divide": 100, "gcd": 30, "xgcd": 20, "lcm": 20}
FINITE_TWISTED_WORK |= {"independent": 100, "central_multiple": 0, **_FINITE_WORK}
"""The least work at which each shortcut is taken, without and with a twist.

Each was forced on and off at degrees 1 to 24. Over GF(5³) with a twist, the two ways were within
1.4 times at these values; over GF(2⁸) shortcuts pay sooner. Without a twist, FLINT wins at once.
"""

FINITE_DEGREE_PER_THRESHOLD = 24
"""Over GF(p^m), the twisted thresholds are multiplied by 1 + m // 24. Without that, small jobs took
up to twice as long over GF(2^64), and 4.6 times over GF(2^128)."""

FINITE_PRODUCT_MICROSECONDS = 0.3, 1 / 6
"""An untwisted product over GF(p^m) takes about a + b·m microseconds a coefficient. Varied: 0.95
and 5.0 over GF(5³), and no change over GF(2^16) and GF(2^64)."""

SUBPRODUCT_HORNER_LEVELS = 5
"""Horner's rule takes over from remainders at 2⁵ nodes. Timed against 2³ and 2⁷ in five fields."""

SUBPRODUCT_NODES = 150
SUBPRODUCT_NODES_WORD_PRIME = 8000
"""From this degree and number of nodes, a subproduct tree finds values in place of Horner's rule.
It gained 1.4 times there over GF(2^16), and was level at 600 over a prime of 127 bits. The second
value holds over a prime below 2⁶³, where the two were level at 8,000."""

LOGARITHM_TABLE_NODES = 4000
"""Up to so many nodes, Newton's pass on logarithms interpolates faster than a subproduct tree.

Over GF(2^16) it was 1.3 to 2 times faster at 100 to 1,000 nodes, and level at 4,000.
"""

NORM_MINORS_ORDER = 6
"""Up to this order of the twist, a reduced norm is found by minors, and beyond it by rows.

At degrees 30 and 200, minors were 12 to 30 times faster at the orders 2 and 3, and 4 to 6 times at
order 6. Rows were twice as fast at order 8, and 10 times at order 16.
"""

# When to compile the kernels. None of these changes a result.

NUMBA_IMPORT_SECONDS, KERNEL_LOAD_SECONDS, MODULAR_COMPILE_SECONDS = 0.45, 0.03, 4.5
"""The cost of importing Numba with the first cached kernels, of loading those of one more module,
and of compiling the modular kernels where there is no cache. Timed in new processes."""

FLOAT_COMPILE_SECONDS = 2.0
"""The cost of compiling one module of float kernels. That for values took 2.5 s."""

INTERPRETED_PRODUCT_SECONDS = 1e-6
"""The order of the time of one product of quaternions in an interpreted float kernel. It only
decides when compiling pays. A step of Horner's rule, a product and a sum, took 1 to 2 μs."""

INTEGER_TABLE_TIME = 0.025, 500, 2.2
"""(t, n, e): the integer table takes about t·(updates/n)ᵉ seconds. Fitted to its times on
coordinates in [-9, 9]. It only decides when a process starts the modular kernels."""

# Rational quaternions: in integers, or by lifting. None of these changes a result.

RATIONAL_QUATERNION_THRESHOLDS = {
    "multiply": 30,
    "divide": 150,
    "gcd": 70,
    "xgcd": 50,
    "lcm": 60,
    "linear_factors": 100,
    "evaluate": 8,
    "expand": 8,
    "table": 0,
    "jet_table": 0,
    "residues": 110,
    "jet_residues": 110,
    "solve_regular": 27,
}
"""The least work for each shortcut of rational quaternions.

On coordinates in [-9, 9], the shortcuts overtake the generic code near these values for the
residues (16 conditions), Euclid's algorithm and values. Products and quotients already gain 1.9
and 2.8 times there, and the others 1.1 to 1.5 times.
"""

INTEGER_TABLE_CANCELS_BITS = 256
"""The length of a denominator from which the integer table cancels. Varied: 1.08, 1.18."""

INTEGER_TABLE_CONDITIONS = 10
"""Up to so many conditions, the integer table beat lifting however long the nodes were."""

LIFTING_NODE_BITS = 9, 0.7
"""(b, e): nodes whose height h exceeds b bits make a pass over ℚ dearer by (h/b)ᵉ, beside lifting.
Fitted to timings of both ways."""

LIFTING_PAIRS_FACTOR = 3.3
"""How much dearer the generic table is, which pairs of jets need over ℚ. Fitted likewise."""

# Lifting: its primes, its tasks and its reconstruction. None of these changes a result.

LIFTED_ANSWER_BITS = 2.5, 0.8, 1700
"""(c, e, b): N conditions need a modulus of about c·Nᵉ·(the bits of all nodes) + b bits. Fitted to
the answers for small integer nodes. It only decides after how many primes to guess."""

LIFTING_RATIO = 6
"""The growth of the number of primes between early attempts. Varied: 1.03, 1.02."""

LIFTING_RATIO_MANY = 8, 1.5
"""(n, r): from n sets of data on, images are dear, and their number grows by r only. The lowest
degree for 24 pairs took half as long as with the usual ratio."""

LIFTING_OVERRUN = 1.2
"""The growth of the number of primes once their estimate has proved too low. On values with long
denominators, the growth 1.05 took 1.4 to 1.6 times as long, and the growth 1.8 took 0.8 to 1.0."""

LIFTED_STEPS_UPDATES = 1750
"""The updates, 60 conditions, from which the steps of a Newton form are lifted too. The integer
table was level with that at 56 conditions, and 1.3 to 1.4 times slower at 68."""

EUCLID_PRIMES = 8, 128
"""The primes of the modular Euclid's first attempt, and the most at once. Varied: 1.49, 0.96."""

THREADS_UPDATES = 2000
"""The updates, 64 conditions, from which lifting starts threads. There, the times with and without
them were level within the noise."""

TASK_UPDATES = 400_000, 1000
"""(n, c): a task makes about n updates modulo a block of primes, which takes a tenth of a second
and keeps Ctrl-C prompt. Preparing a block counts as c updates. Varied: 0.85, 1.05."""

TASK_SIZE = 64, 3_400_000, 56_000_000
"""The numbers in a task of Chinese remainders or gcds, and its least and most bits.
Varied: 1.10, 1.21."""

RELEASE_GIL_BITS = 8000
"""The length of integers from which GMP releases Python's lock. Varied: 1.06, 1.39."""

SERIAL_BLAS_SHAPE = 16, 64
"""The shape of the result of a matrix product of depth 256 that OpenBLAS still computes without
threads of its own. Those would compete with our tasks, and delay Ctrl-C."""

LEHMER_WINDOW_BITS = 800
"""The leading bits in the innermost loop of rational reconstruction. Varied: 1.05, 1.07."""

BATCH_REDUCTION_BITS = 2000
"""The length of a denominator from which fractions are reduced together. Varied: 0.92, 0.97."""

# The shortcuts of inexact quaternions. These change at most the rounding.

KERNEL_THRESHOLDS = dict.fromkeys(["evaluate_form", "table", "jet_table"], 0)
KERNEL_THRESHOLDS |= dict.fromkeys(["evaluate", "expand", "misses"], 100)
"""The least work for each shortcut that runs a kernel, in floats or in mpfr. Those at 100 did not
lose at a quarter of that. The others lose on one or two nodes, and are level at two or three."""

NUMPY_THRESHOLDS = {"multiply": 5_000, "divide": 5_000, "nearest_quotient": 30_000}
NUMPY_THRESHOLDS |= {"read_samples": 20, "sample_space": 0}
NUMPY_THRESHOLDS |= dict.fromkeys(["matrix_product", "solve_regular", "eliminate"], 500)
"""The least work for each shortcut that NumPy offers in floats. Most are high, to spare small jobs
its import: products and quotients already gain 26 and 13 times there, and the other products and
solutions 3 to 6 times. Elimination and the two shortcuts for samples are about level."""

STEPS_PER_KERNEL_CALL = 64
"""The most steps of Newton's pass in one call of a float kernel, so that Ctrl-C is heard and the
products of distances stay in range. Varied: 1.10, 0.99."""

SHORT_DIVISOR_LENGTH = 6
"""The length of a float divisor up to which elimination stays in Python, since a step is too small
for arrays. These took twice as long at the length 2, were level here, and twice as fast at 12."""

# Inexact interpolation.

DISTANCE_PROBES = 8
"""The nodes from which distances are taken, to estimate a mean distance. The estimate of the bits
lost was over a tenth too low for 1 of 100 sets of nodes; with 4 probes for 7, with 16 for none."""

PLATEAU_STEPS = 4
"""The steps without a gain after which an accurate pass stops. Without this rule, 28 of 1,714
results on seeded samples were at least ten times worse between the nodes."""

ESTIMATE_SLACK_BITS = 4
"""The bits by which a measured residual may exceed the table's estimate, before the rounding of
the steps is blamed. Of 300 smooth interpolants none warned with 2 to 8, and 4 with no bound."""

FORM_RANGE_BITS = 500
"""The log norm to which the values of a Newton form may grow or shrink before z is scaled: about
half the range of a double, so that their products fit."""

EXACT_CHECK_PRODUCTS = 5000
"""Huge terms may round to all the right values by luck. The values are then computed again exactly,
if that takes at most so many products. The sweep met such luck at 33 conditions."""

BASIS_CORRECTIONS = 3
"""The most steps of iterative refinement for a polynomial of an inexact basis. Each gains at most
the bits of the field at the small nodes. On seeded problems they cut 25 warnings to 22."""

OSCILLATION_BITS = 4
"""An interpolant oscillates if it strays from the trend of its values this many bits further
between the nodes than at them. At Chebyshev's nodes the excess is at most their Lebesgue constant,
which is below 2³ up to 50,000 nodes; at evenly spaced nodes that passes 2⁴ from ten nodes on."""

ADVICE_DEGREE_LIMIT = 50
"""A budget: the highest degree tried only for advice. With it, 200 pairs took 0.35 s in all."""

# Least squares.

REPLAY_BATCH_SCALARS = 2**19
"""The scalars in the basis of one batch of nodes, when a fit is evaluated. These 4 MB of doubles
stay in the processor's cache. Varied: 1.11, 1.20."""

FIT_WORK, FIT_WORK_IN_DOUBLES = 2e5, 2e8
"""A budget: the samples·degree² after which a search for the degree may give up for lack of
progress. A fit to quaternion noise gave up after 11 s in mpfr, and after 8 s in doubles."""

USUAL_FIT_DEGREE = 20
"""The degree to expect when none is given. A search for the degree looks this far beyond twice the
best one before it may give up. Of 100 noisy waves it missed none with 10 to 40, and 70 with 0."""

CONSTRAINT_WEIGHT = 100
"""Cross-validation never leaves out a sample of more than so many median weights, since its error
would outweigh all others. Of 200 fits with such samples, 1 was poor at 50 to 200, and 15 at ∞."""

CHANCE_GAIN = 4
"""Cross-validation takes a higher degree if that lowers its sum of squares by this/n of it.

Here n is the number of nodes. A real term that fits only noise gains about (χ² - 2)/n, so it
passes with the probability 1.4%.
"""

NOISE_DEGREES = 5
"""A fit without a degree warns of noise only if cross-validation drops at least so many terms. So a
handful of samples is interpolated without a warning. Of 200 fits to 4 to 39 samples, 7 were poor in
silence and 30 warned needlessly; with 2 these were 3 and 46, and with 10 they were 16 and 25."""

UNIT_LENGTH_SLACK = 0.05
"""Values count as rotations if all their lengths are this near to 1, as they are at two decimals.
Of 84 other square waves, 3 were taken for rotations; at half the value 1, and at twice it 5."""

SUDDEN_FALL_BITS = 10
"""A residual that falls by so many bits at one degree marks samples of a polynomial. With one real
condition to spare, noise does that once in a thousand times. With 5 or 20 bits, at most one of 700
lowest degrees and fits had another outcome."""

CLIFF_RATIO, CLIFF_BITS = 1.25, 4
"""A degree is a cliff if it gains this times the bits of either degree before it, and these more.
The gains of an entire function rise more slowly. Of 300 lowest degrees, none was silently wrong;
half the ratio made 7 so, and half the bits none. Twice either cost 9 or 10 more warnings."""

EXCUSED_BITS = 10
"""A fit may be 2 to this power tolerances from the minimiser, if its residual is as far above that.
A large residual makes the minimiser itself more sensitive. With 0, 8 more of 500 fits warned.
"""

# Inexact divisors and congruences.

SHARED_ZERO_ORDER = 3
"""Errors of the tolerance τ move a zero of order m by τ^(1/m). Zeros that are this close for the
order given here, 5e-4 in floats, count as one if the residual is within τ. Of 300 gcds at multiple
or crowded zeros, 1 silently missed the planted degree; at half the order 6, and at twice it 26."""

CLUSTER_ORDER = 5
"""The same for zeros that are treated together as a cluster: 0.01 in floats, which is also how far
rounding alone splits a zero of order 8. At half the order, those gcds end the same."""

EXACT_WORK_TO_IMPROVE = 6e6
"""A budget for redoing exactly an inexact result that already meets the tolerance. Work is the
steps of Euclid's algorithm times the bits of the resultant. This much is a quaternion lcm at degree
37, and took 0.6 s. Without it, 8 of 60 random lcms had fewer than 12 digits; with it none."""

EXACT_WORK_TO_RESCUE = 9e8
"""The same for a result that would otherwise warn: an lcm at degree 195, which took 27 s."""

GENERIC_EUCLID_SLOWDOWN = 30
"""How much dearer that work is without a shortcut for the lcm. Over ℂ, that budget took 25 s."""

PIVOTED_QUOTIENT_WORK = 2000
"""The products in a pivoted quotient from which `divides` first tries long division, which can only
prove a remainder. There a "no" gains 2.5 to 3 times, and a "yes" takes a quarter longer. Without
it, a "no" in mpfr takes 3 to 5 times as long at degrees 30 to 70."""

# Root finding. These affect the time only.

EIGENVALUE_DEGREE = 300
"""Below this degree, root finding starts from LAPACK's eigenvalues. They cost the cube of the
degree, and Ctrl-C waits for them. At 300 they took 0.1 s, and made isolation three times faster."""

LONE_ROOT_RATIO = 2**36
"""A root whose disc is so many times smaller than its distance from the others is refined alone,
and not by the secular equation in doubles. Those gain 48 bits; times were level from 2²⁴ to 2⁴⁴."""
