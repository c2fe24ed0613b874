"""Constants that decide how exact rational arithmetic runs. None of them changes a result."""

NUMBA_START_SECONDS = 0.45
"""What importing Numba and loading the first cached kernels costs. Timed in a new process."""

KERNEL_LOAD_SECONDS = 0.03
"""What loading the cached kernels of one more module costs. Timed in the same way."""

KERNEL_COMPILE_SECONDS = 4.5
"""What compiling the modular kernels costs where there is no cache. Timed in the same way."""
