"""Run walleye in this process, and disturb it at its Nth change to the disk.

python disturbed.py ACTION N SWAP ARGUMENTS...
"""

import os
import signal
import sys
from pathlib import Path

from walleye_cli.cli.app import main
from walleye_cli.runner import moves

action, target, swap = sys.argv[1], int(sys.argv[2]), sys.argv[3]
del sys.argv[1:4]
out, seen = sys.argv[sys.argv.index("--out") + 1], []
if swap == "two-renames":
    moves.exchange = lambda *_: False


def disturb(event, arguments):
    writes = event == "open" and isinstance(arguments[2], int) and arguments[2] & (os.O_WRONLY | os.O_RDWR)
    if (writes or event in ("os.rename", "os.remove", "os.rmdir", "shutil.rmtree")) and str(arguments[0]).startswith(
        out
    ):
        seen.append("swap" if event == "os.rename" and Path(arguments[1]).name == "new" else event)
        if len(seen) == target and action == "kill":
            os.kill(os.getpid(), signal.SIGKILL)
        elif len(seen) == target:
            with Path(action).open("a") as file:
                file.write("\n")


sys.addaudithook(disturb)
try:
    main()
finally:
    print(" ".join(seen))
