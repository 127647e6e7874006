"""Runs the command line of the program that this package carries."""

import os
import subprocess
import sys

from ._program import EXECUTABLE


def main() -> None:
    line = [os.fspath(EXECUTABLE), *sys.argv[1:]]
    if not EXECUTABLE.is_file():
        sys.exit(f"cphm: the package has no program at {EXECUTABLE}: install it again")
    if sys.platform == "win32":  # where exec returns before the program ends
        sys.exit(subprocess.call(line))
    os.execv(EXECUTABLE, line)


if __name__ == "__main__":
    main()
