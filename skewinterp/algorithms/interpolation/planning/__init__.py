"""From a stated problem to the systems that Newton's pass takes, in any ring."""
