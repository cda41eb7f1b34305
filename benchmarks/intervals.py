"""How often the 95% intervals of `zoo.fit` hold the true values, over fresh noise each time.

The design is that of Lazarova et al.: G-SIR, 50 points on [0, 10], noise 0.03, priors on [0, 5].
"""

import joblib
import numpy as np
import pandas as pd

import zoo

REPEATS, NOISE = 300, 0.03
FITTED = ["nu", "k", "a"]


def covered(seed: int) -> pd.DataFrame:
    model = zoo.load("g_sir")
    clean = model.simulate(10, 50)
    data = clean + np.random.default_rng(seed).normal(0, NOISE, clean.shape)
    truth, found = model.parameters[FITTED], {}
    for method in ("mcmc", "least_squares"):
        priors = dict.fromkeys(FITTED, (0, 5))
        fit = zoo.fit(model, data, priors, method=method, draws=1000, seed=seed, workers=1)
        summary = fit.summary.loc[FITTED]
        found[method] = (summary["lower"] <= truth) & (truth <= summary["upper"])
    return pd.DataFrame(found).T


if __name__ == "__main__":
    results = joblib.Parallel(-1)(joblib.delayed(covered)(seed) for seed in range(REPEATS))
    shares = sum(table.astype(float) for table in results) / REPEATS
    print(f"| method | {' | '.join(FITTED)} |\n" + "| --- " * 4 + "|")
    for method, row in shares.iterrows():
        print(f"| `{method}` | {' | '.join(f'{share:.1%}' for share in row)} |")
    error = np.sqrt(0.95 * 0.05 / REPEATS)
    print(f"\n{REPEATS} data sets; the standard error of each share is {100 * error:.1f} points.")
