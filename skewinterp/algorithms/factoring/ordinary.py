from skewinterp.algorithms.factoring.theory import Zeros as OrdinaryZeros  # noqa: F401  # TRANSITION
