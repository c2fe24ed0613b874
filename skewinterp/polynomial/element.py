from skewinterp.polynomial.ring import *  # noqa: F403  # TRANSITION
