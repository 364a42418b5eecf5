"""Errors that a user can act on. Each carries the command's exit code."""


class WalleyeError(Exception):
    """A problem stated in one or two plain sentences."""

    exit_code = 1


class OutOfMemory(WalleyeError):
    def __init__(self) -> None:
        super().__init__(
            "There is too little memory for these data; stored results are intact. Raise any limit set by "
            "`ulimit`, close other programs, or give each region a data folder of its own."
        )


class UsageError(WalleyeError):
    """A bad option or setting, or an output folder that cannot be used."""

    exit_code = 2


class DataError(WalleyeError):
    """Bad or missing data."""

    exit_code = 3


class BusyError(WalleyeError):
    """Another run, or another program, holds the output folder."""

    exit_code = 4
