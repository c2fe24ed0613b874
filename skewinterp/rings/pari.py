from skewinterp.rings.quaternions.splitting import *  # noqa: F403  # TRANSITION
