"""Two-sided least squares: `fit`, by the normal equations if exact, and else by projection."""
