"""Install all that the tests need, then lint and test. Arguments go to pytest."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

from environment import ROOT, install


def install_browser(python: Path) -> None:
    """The browser tests use the Chromium that is there; else Debian's, as root; else Playwright's own."""
    if os.environ.get("SHELFRIPPLE_CHROMIUM") or shutil.which("chromium"):
        return
    if Path("/etc/debian_version").exists() and os.geteuid() == 0:
        subprocess.call(["apt-get", "update", "-qq"])
        quiet = os.environ | {"DEBIAN_FRONTEND": "noninteractive"}
        subprocess.call(["apt-get", "install", "-y", "-qq", "chromium"], env=quiet, stdout=subprocess.DEVNULL)
    if not shutil.which("chromium") and subprocess.call([python, "-m", "playwright", "install", "chromium"]):
        sys.exit(
            "Chromium could not be installed. Install it yourself, and set SHELFRIPPLE_CHROMIUM to its path."
        )


def main() -> int:
    python = install("test")
    install_browser(python)
    lint: list[str | Path] = [python, ROOT / "scripts" / "lint.py"]
    tests: list[str | Path] = [python, "-m", "pytest", "-q", "-n", "2", "--dist", "loadfile", *sys.argv[1:]]
    with subprocess.Popen(lint, cwd=ROOT, stdout=subprocess.PIPE, stderr=subprocess.STDOUT) as linting:
        # Two test processes fill the cores already, and idle BLAS threads spin.
        tested = subprocess.call(tests, cwd=ROOT, env=os.environ | {"OPENBLAS_NUM_THREADS": "1"})
        sys.stdout.buffer.write(linting.communicate()[0])
    return linting.returncode or tested


if __name__ == "__main__":
    sys.exit(main())
