"""Two Unix users of one group, with no privilege at all, and a Python that both may execute."""

import os
import shutil
import stat
import subprocess
import sys
import sysconfig
from pathlib import Path

import walleye_cli
from walleye_cli.workflow.job import pipelines

GROUP, CRON, COLLEAGUE = 61000, 61001, 61002


def _reachable(path, stand_in, *unneeded):
    """The folder, or a copy of it where a parent, such as root's home, keeps other users out."""
    path = Path(path).resolve()
    if all(place.stat().st_mode & stat.S_IXOTH for place in (path, *path.parents)):
        return path
    return shutil.copytree(path, stand_in, ignore=shutil.ignore_patterns(*unneeded))


class Users:
    def __init__(self, home):
        self.home = home
        base = Path(sys.base_prefix).resolve()
        unneeded = ("site-packages", "test", "config-*", "*.a", "*.opt-?.pyc", "include", "share", "idlelib")
        prefix = _reachable(base, home / "python", *unneeded)
        real = Path(sys.executable).resolve()
        self.python = prefix / real.relative_to(base) if real.is_relative_to(base) else real
        shutil.copytree(Path(walleye_cli.__file__).parent, home / "code/walleye_cli")
        shutil.copytree(pipelines.FOLDER, home / "code/pipelines")
        libraries = _reachable(sysconfig.get_path("purelib"), home / "libraries")
        self.env = {"PATH": os.defpath, "PYTHONPATH": f"{home / 'code'}:{libraries}"}
        if prefix != base:
            self.env |= {"PYTHONHOME": str(prefix), "LD_LIBRARY_PATH": str(prefix / "lib")}
        subprocess.run([self.python, "-m", "compileall", "-q", home / "code"], env=self.env, check=True)

    def do(self, user, *command, umask=0o022, code=0):
        become = [shutil.which("setpriv"), f"--reuid={user}", f"--regid={user}", f"--groups={GROUP}"]
        done = subprocess.run(
            [*become, *map(str, command)], capture_output=True, text=True, umask=umask, env=self.env, cwd=self.home
        )
        assert done.returncode == code, done.stdout + done.stderr
        return done.stdout + done.stderr

    def walleye(self, user, *arguments, **options):
        return self.do(user, self.python, "-m", "walleye_cli", *arguments, **options)
