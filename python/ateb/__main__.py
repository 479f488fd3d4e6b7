"""The `ateb` command."""

import signal
import sys

from ateb._native import command


def main() -> int:
    # The command handles Ctrl-C itself.
    if signal.getsignal(signal.SIGINT) is not signal.SIG_IGN:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    return command(["ateb", *sys.argv[1:]])


if __name__ == "__main__":
    sys.exit(main())
