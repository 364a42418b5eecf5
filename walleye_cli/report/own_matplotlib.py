"""Import matplotlib so that neither the user's set-up of it, nor ours, affects the other."""

import contextlib
import logging
import os
import threading
from collections.abc import Iterator
from typing import Any

# Notes about font caches would break --quiet.
logging.getLogger("matplotlib").setLevel(logging.ERROR)

# Jupyter names a backend that may not be installed here, and importing matplotlib would then fail.
_BACKEND = os.environ.pop("MPLBACKEND", None)
try:
    import matplotlib
    from matplotlib import ticker
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure as Canvas
finally:
    if _BACKEND is not None:
        os.environ["MPLBACKEND"] = _BACKEND
if _BACKEND and matplotlib.get_backend(auto_select=False) is None:
    with contextlib.suppress(ValueError):
        matplotlib.rcParams["backend"] = _BACKEND

__all__ = ["Axes", "Canvas", "style", "ticker"]
_TURN = threading.Lock()


@contextlib.contextmanager
def style(ours: dict[Any, Any]) -> Iterator[None]:
    """Over matplotlib's own defaults, not those of a matplotlibrc. Its settings are global, so threads take turns."""
    defaults = {name: matplotlib.rcParamsDefault[name] for name in matplotlib.rcParamsDefault if name != "backend"}
    with _TURN, matplotlib.rc_context(defaults | ours):
        yield
