"""How often `zoo.diagnose` recovers planted misprints, and how often it explains a foreign table.

A table is printed from a model with one or two values changed at random, and diagnosed against the
unchanged model. A case counts as identifiable unless fewer changes give the same printed table.
"""

import time
import warnings
from collections import Counter
from typing import Any

import joblib
import numpy as np
import pandas as pd

import zoo

SINGLES, PAIRS, FOREIGN = 200, 120, 40

# The model, the times or the conditions of its table, and the decimals printed.
DESIGNS: list[tuple[str, dict[str, list[float]], int]] = [
    ("pelican_tilapia", {"p": [0.25, 0.5, 0.75, 1.0]}, 2),
    ("pelican_tilapia", {"time": [1, 5, 10, 20, 40, 80, 160]}, 2),
    ("seirs_predator_prey", {"time": [0.1, 0.3, 0.6, 1, 2, 4, 8, 16]}, 3),
    ("seir_vital_dynamics", {"time": [1, 5, 10, 20, 50, 100, 200]}, 3),
    ("g_sir", {"time": [0.5, 1, 2, 3, 5, 8]}, 3),
]

# Other equations in the same species: the model that is diagnosed, and the one that is printed.
RIVALS = [
    ("sir", {"S": "-k*S*I/(1 + I)", "I": "k*S*I/(1 + I) - a*I", "R": "a*I"}),
    ("sir", {"S": "-k*S*I + a*R/5", "I": "k*S*I - a*I", "R": "a*I - a*R/5"}),
    ("g_sir", {"S": "-nu*S*I", "I": "k*S*I - a*I", "R": "a*I"}),
    ("mouse_cat_scaled", {"M": "mu*(M*(1 - M/5) - M*C)", "C": "(M*C - C)/mu"}),
    (
        "seir_vital_dynamics",
        {
            "S": "phi - chi*S*I/(S + E + I + R) - alpha*S",
            "E": "chi*S*I/(S + E + I + R) - (alpha + m)*E",
            "I": "m*E - (alpha + beta)*I",
            "R": "beta*I - alpha*R",
        },
    ),
]


def printed(model: zoo.Model, rows: dict[str, list[float]], decimals: int) -> pd.DataFrame:
    ((key, values),) = rows.items()
    if key == "time":
        table = model.simulate(times=values)
    else:
        states = [zoo.steady_state(model.with_values({key: x})).state for x in values]
        table = pd.DataFrame(states, pd.Index(values, name=key))
    if not abs(table).max(axis=None) < 1e6:
        raise zoo.SolverError("no paper prints such a table")
    return table.map(lambda x: f"{x:.{decimals}f}")


def misprint(value: float, others: Any, random: np.random.Generator) -> float:
    """A zero, a slipped point, another id's value, or any other number within a factor of 3."""
    choices = [0.0, 10 * value, value / 10, random.choice(others)]
    choices += [float(f"{value * 3 ** random.uniform(-1, 1):.2g}") for _ in range(2)]
    return float(f"{random.choice(choices):.12g}")


def planted(count: int, seed: int) -> tuple[str, float]:
    warnings.simplefilter("error", zoo.AccuracyWarning)
    random = np.random.default_rng([count, seed])
    name, rows, decimals = DESIGNS[seed % len(DESIGNS)]
    model = zoo.load(name)
    start = pd.concat([model.parameters, model.species if "time" in rows else None])
    start = start.drop(list(rows), errors="ignore")[lambda values: values > 0]
    ids = random.choice(start.index, count, replace=False).tolist()
    changes = {id_: misprint(start[id_], start.to_numpy(), random) for id_ in ids}
    try:
        table = printed(model.with_values(changes), rows, decimals)
        parts = [{id_: changes[id_]} for id_ in ids] if count == 2 else []
        fewer = [printed(model.with_values(part), rows, decimals) for part in [{}, *parts]]
    except (zoo.SolverError, zoo.AccuracyWarning):
        return "no table", 0.0
    if any(table.equals(other) for other in fewer):
        return "not identifiable", 0.0
    began = time.perf_counter()
    found = zoo.diagnose(model, table)
    seconds = time.perf_counter() - began
    found = found[found["explains"]]
    if any(len(candidate) < count for candidate in found["changes"]):
        return "not identifiable", seconds
    groups = found["group"][[set(candidate) == set(ids) for candidate in found["changes"]]]
    if len(groups) == 0:
        return "other explanation" if len(found) else "no explanation", seconds
    return "first" if groups.min() == 1 else "listed", seconds


def foreign(seed: int) -> bool:
    random = np.random.default_rng([0, seed])
    name, odes = RIVALS[seed % len(RIVALS)]
    model = zoo.load(name)
    model = model.with_values(model.parameters * random.uniform(0.7, 1.4, len(model.parameters)))
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", zoo.ZooWarning)
        rival = zoo.from_odes(odes, {**model.parameters, **model.species})
    end = model.simulate().index[-1]
    table = printed(rival, {"time": [end * x for x in (0.02, 0.05, 0.1, 0.2, 0.5, 1)]}, 3)
    return bool(zoo.diagnose(model, table)["explains"].any())


if __name__ == "__main__":
    pool = joblib.Parallel(-1)
    print("| misprints | planted | identifiable | recovered | in the first group | median time |")
    print("| --- " * 6 + "|")
    for count, total in ((1, SINGLES), (2, PAIRS)):
        results = pool(joblib.delayed(planted)(count, seed) for seed in range(total))
        tally = Counter(outcome for outcome, _ in results)
        cases = total - tally["no table"] - tally["not identifiable"]
        recovered = tally["first"] + tally["listed"]
        seconds = np.median([seconds for _, seconds in results if seconds])
        print(
            f"| {count} | {total} | {cases} | {recovered} ({recovered / cases:.0%}) | "
            f"{tally['first']} ({tally['first'] / cases:.0%}) | {seconds:.1f} s |",
            flush=True,
        )
    explained = sum(pool(joblib.delayed(foreign)(seed) for seed in range(FOREIGN)))
    print(f"\nOf {FOREIGN} tables made by other equations, {explained} were explained.")
