from skewinterp.rings.quaternions.newton_modular import *  # noqa: F403  # TRANSITION
