"""Settings of the whole process, made before any large library loads. Only the command makes them, not the API."""

import gc
import os
import sys

_M_ARENA_MAX = -8


def prepare() -> None:
    # Our matrices are too small for BLAS threads to pay, and the big imports make little garbage.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    gc.set_threshold(200_000)
    os.environ["MATPLOTLIBRC"] = os.devnull  # A personal one is not used, and need not even be readable.
    os.environ.setdefault("ARROW_DEFAULT_MEMORY_POOL", "system")  # So that numpy can reuse what a file's text freed.
    os.environ.setdefault("PYDANTIC_DISABLE_PLUGINS", "__all__")  # Or it would search every installed package.
    _fit_under_ulimit()


def _fit_under_ulimit() -> None:
    """`ulimit -v` counts the addresses that allocators only reserve, which come to gigabytes unless they share."""
    if sys.platform != "linux":
        return
    import resource

    if any(resource.getrlimit(cap)[0] != resource.RLIM_INFINITY for cap in (resource.RLIMIT_AS, resource.RLIMIT_DATA)):
        import ctypes

        os.environ.setdefault("_RJEM_MALLOC_CONF", "narenas:1,retain:false")  # For polars.
        if mallopt := getattr(ctypes.CDLL(None), "mallopt", None):
            mallopt(_M_ARENA_MAX, 1)
