"""What the system's refusals mean to a user, and their exit codes."""

import errno
from pathlib import Path

from walleye_cli.errors import BusyError, UsageError, WalleyeError
from walleye_cli.runner import sharing, windows


def no_locks(root: Path) -> UsageError:
    return UsageError(
        f"Cannot lock {root}: its file system gives no locks, so two runs could overwrite each other. "
        "Have locking turned on for that share, or choose an --out folder on a local disk."
    )


def explain(error: OSError, root: Path) -> WalleyeError:
    where = error.filename or root
    if error.errno == errno.ENOLCK:
        return no_locks(root)
    if windows.is_held(error):
        return BusyError(
            f"A file in {root} is open in another program, most likely results.xlsx or a CSV in Excel. "
            f"Close it and run again; the earlier results are intact. Windows would not move {where}."
        )
    if error.errno in (errno.EBUSY, errno.ETXTBSY):
        return BusyError(
            f"{where} is busy: another program or computer has it open, or a disk is mounted there. "
            "Close it and run again; the earlier results are intact."
        )
    cause, remedy = f"{error.strerror or error} ({where})", ""
    if error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
        cause, fix = "the disk is full", "free some space"
    elif windows.is_too_long(error):
        cause = f"a path in it would pass Windows' limit of {windows.LONGEST_PATH} characters"
        fix = "choose a shorter --out folder or turn on long paths in Windows"
    elif error.errno == errno.ENAMETOOLONG:
        fix = "choose a shorter name"
    elif error.errno in (errno.EACCES, errno.EPERM, errno.EROFS):
        fix = "get write access or choose another --out folder"
        if error.errno != errno.EROFS and sharing.is_group_shared(root):
            remedy = " " + sharing.remedy(Path(where))
    else:
        fix = "check that path and its disk"
    return UsageError(f"Cannot write to {root}: {cause}. The last results are intact; {fix}, then run again.{remedy}")
