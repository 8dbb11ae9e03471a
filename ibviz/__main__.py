"""``python -m ibviz``."""

import sys

from ibviz.cli import main

if __name__ == "__main__":
    sys.exit(main())
