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
    "from_odes": "_exchange.inverse",
    "crosscheck": "_analysis.crosscheck",
    "network": "_analysis.network",
    "steady_state": "_analysis.steady",
    "equilibria": "_analysis.equilibria",
    "reproduction_number": "_analysis.reproduction",
    "next_generation": "_analysis.reproduction",
    "sensitivities": "_analysis.sensitivity",
    "rank_sensitivities": "_analysis.sensitivity",
    "continuation": "_analysis.continuation",
    "long_run": "_analysis.long_run",
    "homotopy_series": "_analysis.homotopy",
    "check_scaling": "_analysis.scaling",
    "scan": "_analysis.scan",
    "plot_scan": "_analysis.scan_plots",
    "ensemble": "_analysis.ensemble",
    "extinction": "_analysis.ensemble",
    "fit": "_inference.fit",
    "load_fit": "_inference.result",
    "export_petab": "_inference.petab",
    "reproduce": "_reproduce.run",
    "assert_reproduces": "_reproduce.run",
    "diagnose": "_reproduce.diagnose",
    "validate": "_report.validate",
    "report": "_report.site",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'zoo' has no attribute {name!r}")
    value = globals()[name] = getattr(importlib.import_module(f"zoo.{_HOMES[name]}"), name)
    return value
