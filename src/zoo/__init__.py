"""Published population and epidemic models in SBML, checked against their papers.

    import zoo
    zoo.load("sir").with_values(k=2.5).simulate()

The names in `__all__` are the public interface. Each is imported when it is first used.
"""

import importlib
from typing import TYPE_CHECKING

from zoo._errors import AccuracyWarning, SolverError, UnsupportedError, ZooError, ZooWarning
from zoo._version import __version__

if TYPE_CHECKING:
    from zoo._analysis.continuation import continuation
    from zoo._analysis.crosscheck import crosscheck
    from zoo._analysis.ensemble import ensemble, extinction
    from zoo._analysis.equilibria import equilibria
    from zoo._analysis.homotopy import homotopy_series
    from zoo._analysis.long_run import long_run
    from zoo._analysis.network import network
    from zoo._analysis.newton import Equilibrium
    from zoo._analysis.reproduction import next_generation, reproduction_number
    from zoo._analysis.scaling import check_scaling
    from zoo._analysis.scan import scan
    from zoo._analysis.scan_plots import plot_scan
    from zoo._analysis.sensitivity import rank_sensitivities, sensitivities
    from zoo._analysis.steady import steady_state
    from zoo._catalog.load import catalog, load
    from zoo._exchange.export import export
    from zoo._exchange.inverse import from_odes
    from zoo._inference.fit import fit
    from zoo._inference.petab import export_petab
    from zoo._inference.result import Fit, load_fit
    from zoo._model.model import Model
    from zoo._report.site import report
    from zoo._report.validate import validate
    from zoo._reproduce.diagnose import diagnose
    from zoo._reproduce.run import assert_reproduces, reproduce

_HOMES = {
    "continuation": "_analysis.continuation",
    "crosscheck": "_analysis.crosscheck",
    "ensemble": "_analysis.ensemble",
    "extinction": "_analysis.ensemble",
    "equilibria": "_analysis.equilibria",
    "homotopy_series": "_analysis.homotopy",
    "long_run": "_analysis.long_run",
    "network": "_analysis.network",
    "Equilibrium": "_analysis.newton",
    "reproduction_number": "_analysis.reproduction",
    "next_generation": "_analysis.reproduction",
    "check_scaling": "_analysis.scaling",
    "scan": "_analysis.scan",
    "plot_scan": "_analysis.scan_plots",
    "sensitivities": "_analysis.sensitivity",
    "rank_sensitivities": "_analysis.sensitivity",
    "steady_state": "_analysis.steady",
    "catalog": "_catalog.load",
    "load": "_catalog.load",
    "export": "_exchange.export",
    "from_odes": "_exchange.inverse",
    "fit": "_inference.fit",
    "export_petab": "_inference.petab",
    "load_fit": "_inference.result",
    "Fit": "_inference.result",
    "Model": "_model.model",
    "report": "_report.site",
    "validate": "_report.validate",
    "diagnose": "_reproduce.diagnose",
    "reproduce": "_reproduce.run",
    "assert_reproduces": "_reproduce.run",
}

__all__ = [
    "AccuracyWarning",
    "Equilibrium",
    "Fit",
    "Model",
    "SolverError",
    "UnsupportedError",
    "ZooError",
    "ZooWarning",
    "__version__",
    "assert_reproduces",
    "catalog",
    "check_scaling",
    "continuation",
    "crosscheck",
    "diagnose",
    "ensemble",
    "equilibria",
    "export",
    "export_petab",
    "extinction",
    "fit",
    "from_odes",
    "homotopy_series",
    "load",
    "load_fit",
    "long_run",
    "network",
    "next_generation",
    "plot_scan",
    "rank_sensitivities",
    "report",
    "reproduce",
    "reproduction_number",
    "scan",
    "sensitivities",
    "steady_state",
    "validate",
]


def __dir__() -> list[str]:
    return list(__all__)


if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        if name not in _HOMES:
            raise AttributeError(f"module 'zoo' has no attribute {name!r}")
        value = globals()[name] = getattr(importlib.import_module(f"zoo.{_HOMES[name]}"), name)
        return value
