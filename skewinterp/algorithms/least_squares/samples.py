from skewinterp.algorithms.projection import has_norm as has_norm  # TRANSITION
from skewinterp.algorithms.projection import samples_of as samples_of  # TRANSITION
