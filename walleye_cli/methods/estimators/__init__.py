"""The ways to estimate production. Each module here has an `ESTIMATOR`."""

import importlib
import pkgutil

from walleye_cli.methods.estimator import Estimator

_FOUND = [importlib.import_module(f"{__name__}.{module.name}").ESTIMATOR for module in pkgutil.iter_modules(__path__)]
ESTIMATORS: dict[str, Estimator] = {estimator.name: estimator for estimator in _FOUND}
READS = sorted({name for estimator in _FOUND for name in estimator.reads})
DRAWER_READS = sorted({name for estimator in _FOUND for name in estimator.drawer_reads})
WRITES = [table for estimator in _FOUND for table in estimator.writes]


def chosen_and_other(name: str) -> tuple[Estimator, Estimator]:
    """Every run shows a second method beside the chosen one: the published, or else that from growth."""
    return ESTIMATORS[name], ESTIMATORS["growth" if name == "published" else "published"]
