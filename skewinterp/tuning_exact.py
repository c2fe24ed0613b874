"""Constants that decide how exact rational arithmetic runs. None of them changes a result."""

KERNEL_START_SECONDS = 0.45, 0.03, 4.5
"""The cost of importing Numba with the first cached kernels, of loading those of one more module,
and of compiling the modular kernels where there is no cache. Timed in new processes."""

RATIONAL_QUATERNION_THRESHOLDS = {
    "multiply": 30,
    "divide": 150,
    "gcd": 40,
    "xgcd": 30,
    "lcm": 30,
    "linear_factors": 100,
    "evaluate": 8,
    "expand": 8,
    "table": 0,
    "jet_table": 0,
    "residues": 110,
    "jet_residues": 110,
    "solve_regular": 27,
}
"""The least work for each shortcut of rational quaternions. That of the residues, 16 conditions,
is where lifting overtook the integer table on coordinates in [-9, 9]. The others are choices."""

INTEGER_TABLE_TIME = 0.025, 500, 2.2
"""(t, n, e): the integer table takes about t·(updates/n)ᵉ seconds. Fitted to its times on
coordinates in [-9, 9]. It only decides when a process starts the modular kernels."""

INTEGER_TABLE_CANCELS = 2**256
"""The denominator from which the integer table cancels common factors. A choice."""

INTEGER_TABLE_CONDITIONS = 10
"""Up to so many conditions, the integer table beat lifting however long the nodes were."""

LIFTING_NODE_BITS = 9, 0.7
"""(b, e): nodes whose height h exceeds b bits make a pass over ℚ dearer by (h/b)ᵉ, beside lifting.
Fitted to timings of both ways."""

LIFTING_PAIRS_FACTOR = 3.3
"""How much dearer the generic table is, which pairs of jets need over ℚ. Fitted likewise."""

LIFTED_ANSWER_BITS = 2.5, 0.8, 1700
"""(c, e, b): N conditions need a modulus of about c·Nᵉ·(the bits of all nodes) + b bits. Fitted to
the answers for small integer nodes. It only decides after how many primes to guess."""

LIFTING_RATIO = 6
"""The growth of the number of primes between early attempts at a small answer. A choice."""

LIFTING_RATIO_MANY = 8, 1.5
"""(n, r): from n sets of data on, images are dear, and their number grows by r only. A choice."""

LIFTING_OVERRUN = 1.2
"""The growth of the number of primes once their estimate has proved too low. A choice."""

THREADS_UPDATES = 2000
"""The updates in Newton's pass, 64 conditions, from which lifting starts threads. A choice."""

TASK_UPDATES = 400_000, 1000
"""(n, c): a task makes about n updates modulo a block of primes, which takes a tenth of a second.
Preparing a block counts as c updates. A choice, which keeps Ctrl-C prompt."""

TASK_SIZE = 64, 3_400_000, 56_000_000
"""The numbers in a task of Chinese remainders or gcds, and its least and most bits. A choice."""

RELEASE_GIL_BITS = 8000
"""The length of integers from which GMP releases Python's lock while it computes. A choice."""

LEHMER_WINDOW_BITS = 800
"""The leading bits on which the innermost loop of rational reconstruction works. A choice."""

BATCH_REDUCTION_BITS = 2000
"""The length of a common denominator from which its fractions are reduced together. A choice."""

SERIAL_BLAS_SHAPE = 16, 64
"""The shape of the result of a matrix product of depth 256 that OpenBLAS still computes without
threads of its own. Those would compete with our tasks, and delay Ctrl-C."""

EUCLID_PRIMES = 8, 128
"""The primes of the modular Euclid's first attempt, and the most in one array. A choice; the
second keeps the arrays in the processor's cache."""
