"""`python -m omegamult`, for where the `omegamult` script is not on the path."""

import sys

from omegamult.cli.main import main

if __name__ == "__main__":
    sys.exit(main())
