"""The G-SIR posterior with emcee on bare libRoadRunner, started at the true values."""

from pathlib import Path
from typing import Any

import emcee
import numpy as np
import roadrunner

WALKERS, STEPS, WARM_UP = 16, 1500, 200


def sample(data_file: str, differential_evolution: bool) -> None:
    """Print the least effective sample size, then the posterior means."""
    data = np.loadtxt(data_file, delimiter=",", skiprows=1)
    runner = roadrunner.RoadRunner(str(Path(__file__).parent.parent / "sbml" / "g_sir.xml"))
    # What zoo chooses for these data.
    runner.integrator.relative_tolerance = 1e-7
    runner.integrator.absolute_tolerance = 1e-11

    def log_posterior(x: Any) -> float:
        if (x <= 0).any() or (x > 5).any():
            return -np.inf
        runner.reset()
        runner["nu"], runner["k"], runner["a"] = x[:3]
        errors = np.asarray(runner.simulate(0, 10, 50))[:, 1:] - data[:, 1:]
        return float(-(errors.size + 1) * np.log(x[3]) - (errors**2).sum() / (2 * x[3] ** 2))

    np.random.seed(1)
    start = np.array([1.93, 3.0, 0.5, 0.03]) * (1 + 0.005 * np.random.randn(WALKERS, 4))
    moves = emcee.moves.DEMove() if differential_evolution else None
    sampler = emcee.EnsembleSampler(WALKERS, 4, log_posterior, moves=moves)
    sampler.run_mcmc(start, STEPS)
    chain = sampler.get_chain(discard=WARM_UP)[:, :, :3]
    longest = emcee.autocorr.integrated_time(chain, tol=0).max()
    print(WALKERS * len(chain) / longest, *chain.mean(axis=(0, 1)))
