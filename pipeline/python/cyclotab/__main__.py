"""The command `cyclotab`."""

import os
import signal
import sys
import sysconfig

from . import _native


def main() -> None:
    """Runs the program with this process's arguments."""
    # The program handles Ctrl-C itself, and a job on a cluster starts it again by its path.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    program = os.path.abspath(sys.argv[0])
    if program.endswith(".py"):
        program = os.path.join(sysconfig.get_path("scripts"), "cyclotab")
    sys.exit(_native.main([program, *sys.argv[1:]]))


if __name__ == "__main__":
    main()
