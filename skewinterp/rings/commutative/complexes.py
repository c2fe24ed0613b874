from skewinterp.rings.commutative.ground import *  # noqa: F403  # TRANSITION
