"""``python -m shelfripple`` is the ``shelfripple`` command."""

import sys

from shelfripple.core.cli.main import main

if __name__ == "__main__":
    sys.exit(main())
