"""Errors that a user can act on. Each carries the command's exit code."""


class WalleyeError(Exception):
    """A problem stated in one or two plain sentences."""

    exit_code = 1


class UsageError(WalleyeError):
    """A bad option or setting, or an output folder that cannot be used."""

    exit_code = 2


class DataError(WalleyeError):
    """Bad or missing data."""

    exit_code = 3


class BusyError(WalleyeError):
    """Another run, or another program, holds the output folder."""

    exit_code = 4
