"""Install ShelfRipple into ``.venv`` and open the dashboard. Arguments go to ``shelfripple``."""

import os
import subprocess
import sys

from environment import install

if __name__ == "__main__":
    command = [str(install()), "-P", "-m", "shelfripple", *sys.argv[1:]]
    if os.name == "posix":
        os.execv(command[0], command)
    sys.exit(subprocess.call(command))
