from skewinterp.rings.commutative.rational_functions import *  # noqa: F403  # TRANSITION
