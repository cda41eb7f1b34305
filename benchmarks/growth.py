"""How time and memory grow with the size of a scan, and whether repeated calls leak."""

import gc
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np
import psutil

import zoo

MIB = 2**20


def resident() -> float:
    """Of this process and its workers."""
    own = psutil.Process()
    return float(sum(p.memory_info().rss for p in (own, *own.children(recursive=True)))) / MIB


def one_scan(count: int) -> None:
    """Prints the seconds, the result's size, and the peak over what a small scan left behind."""
    import resource

    model = zoo.load("pelican_tilapia")
    settings = {"end": 1000, "points": 201, "rtol": 1e-8, "atol": 1e-12, "workers": 2}
    zoo.scan(model, {"alpha_I": np.linspace(0.05, 0.5, 6000)}, **settings | {"points": 2})
    before, began = resident(), time.perf_counter()
    result = zoo.scan(model, {"alpha_I": np.linspace(0.05, 0.5, count)}, **settings)
    seconds = time.perf_counter() - began
    workers = resident() - psutil.Process().memory_info().rss / MIB
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024 + workers
    print(seconds, result.memory_usage().sum() / MIB, peak - before, before)


def scans() -> None:
    print("| points | time | result | peak memory above the idle processes | idle processes |")
    print("| --- " * 5 + "|")
    for count in (10_000, 100_000):
        done = subprocess.run(
            [sys.executable, __file__, str(count)], capture_output=True, check=True
        )
        seconds, size, peak, idle = map(float, done.stdout.split())
        print(
            f"| {count:,} | {seconds:.1f} s | {size:.0f} MiB | {peak:.0f} MiB, "
            f"{peak / size:.2f} times the result | {idle:.0f} MiB |"
        )


def leak(what: str, count: int, step: Callable[[int], object]) -> None:
    marks = []
    for index in range(1, count + 1):
        step(index)
        if index % (count // 4) == 0:
            gc.collect()
            marks.append(f"{resident():.1f} MiB")
    print(f"| {count:,} {what} | {' | '.join(marks)} |", flush=True)


def leaks() -> None:
    print("\n| memory after | a quarter | half | three quarters | all |\n" + "| --- " * 5 + "|")
    model = zoo.load("pelican_tilapia")

    def simulate(index: int) -> object:
        changed = model.with_values(alpha_I=0.05 + index * 4e-6)
        return changed.simulate(1000, 201, rtol=1e-8, atol=1e-12)

    leak("calls of `simulate`", 100_000, simulate)
    with tempfile.TemporaryDirectory() as folder:

        def load(index: int) -> object:
            path = Path(folder, f"{index}.xml")
            path.write_text(model.with_values(K_T=30 + index / 100).to_sbml(), encoding="utf-8")
            return zoo.load(path).simulate(10, 11)

        leak("different models, loaded and simulated", 1000, load)


if __name__ == "__main__":
    if sys.argv[1:]:
        one_scan(int(sys.argv[1]))
    else:
        scans()
        leaks()
