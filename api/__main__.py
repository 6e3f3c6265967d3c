"""``python -m mincostflow``."""

import sys

from mincostflow._cli import main

__all__: list[str] = []

if __name__ == "__main__":
    sys.exit(main())
