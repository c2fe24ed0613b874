from skewinterp.algorithms.projection import Projection as Projection  # TRANSITION
