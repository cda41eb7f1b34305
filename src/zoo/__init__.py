"""Published population and epidemic models in SBML, checked against their papers.

    import zoo
    zoo.load("sir").with_values(k=2.5).simulate()

The names in `__all__` are the public interface. Each is imported when it is first used.
"""

import importlib
from typing import TYPE_CHECKING, Any

from zoo._errors import AccuracyWarning, SolverError, UnsupportedError, ZooError, ZooWarning
from zoo._version import __version__

_HOMES = {
    "catalog": "_catalog.load",
    "load": "_catalog.load",
    "Model": "_model.model",
    "export": "_exchange.export",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'zoo' has no attribute {name!r}")
    value = globals()[name] = getattr(importlib.import_module(f"zoo.{_HOMES[name]}"), name)
    return value
