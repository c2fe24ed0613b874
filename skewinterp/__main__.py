"""`python -m skewinterp`."""

import sys

from skewinterp.cli import main

if __name__ == "__main__":
    sys.exit(main())
