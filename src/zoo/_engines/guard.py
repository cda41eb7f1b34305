"""Running an engine so that a population which nearly dies out does not come back wrong.

Below the absolute tolerance a solver's value is noise. That is harmless while the population stays
there, but one that recovers grows from the noise, at the wrong time or with the wrong sign.
"""

from collections.abc import Mapping

import numpy as np
from numpy.typing import NDArray

from zoo._engines.equations import equations_of
from zoo._engines.numeric import Array
from zoo._engines.plan import Engine, Plan, tolerance_scales
from zoo._errors import SolverError, UnsupportedError, listing

TIGHTENING = (1e-20, 1e-60, 1e-120)
FALLBACK_RTOL, FALLBACK_ATOL = 1e-8, 1e-12


def solve(
    engine: Engine, plan: Plan, values: Mapping[str, float], rtol: float, atol: float
) -> tuple[Array, str]:
    """The requested table, and a caveat on its accuracy that is usually empty."""
    states = plan.document.structure.states
    digits = max(rtol, 1e-6)
    try:
        table = engine(plan, values, rtol, atol)
        watched = table[:, : len(states)]
        # NaN fails the comparison too.
        if not states or atol / digits < watched[1:].min() <= watched.max() < np.inf:
            return plan.pick(table), ""
        _require_finite(plan, table)
        doubtful = _doubtful(plan, watched, atol, digits)
        if not doubtful.any():
            return plan.pick(table), ""
    except SolverError as error:
        return _after_failure(engine, plan, values, rtol, atol, error)
    return _tighten(engine, plan, values, rtol, atol, table, doubtful)


def _tighten(
    engine: Engine,
    plan: Plan,
    values: Mapping[str, float],
    rtol: float,
    atol: float,
    table: Array,
    doubtful: NDArray[np.bool_],
    factors: tuple[float, ...] = TIGHTENING,
) -> tuple[Array, str]:
    states = plan.document.structure.states
    digits = max(rtol, 1e-6)
    for factor in factors:
        try:
            again = _require_finite(plan, engine(plan, values, rtol, atol * factor))
        except SolverError:
            continue
        old, new, table = table[:, : len(states)], again[:, : len(states)], again
        agree = (abs(new - old) <= digits * abs(new).max(axis=0)).all()
        doubtful = doubtful | _doubtful(plan, new, atol * factor, digits)
        if agree or (new[1:, doubtful] > _noise(new, atol * factor)[doubtful] / digits).all():
            return plan.pick(table), ""
    names = listing(id_ for id_, flagged in zip(states, doubtful, strict=True) if flagged)
    return plan.pick(table), (
        f"{plan.document.source}: {names} came closer to zero than the solver can resolve, and "
        "tighter tolerances gave other results; what follows that point may be wrong"
    )


def _after_failure(
    engine: Engine,
    plan: Plan,
    values: Mapping[str, float],
    rtol: float,
    atol: float,
    error: SolverError,
) -> tuple[Array, str]:
    """Noise that turned negative can end in a failed solve, and so can too strict a tolerance."""
    count = len(plan.document.structure.states)
    attempts = [(rtol, atol * TIGHTENING[1])]
    if rtol < FALLBACK_RTOL or atol < FALLBACK_ATOL:
        attempts.append((max(rtol, FALLBACK_RTOL), max(atol, FALLBACK_ATOL)))
    for other_rtol, other_atol in attempts:
        try:
            table = _require_finite(plan, engine(plan, values, other_rtol, other_atol))
        except SolverError:
            continue
        doubtful = _doubtful(plan, table[:, :count], other_atol, max(other_rtol, 1e-6))
        if other_atol < atol:
            if not doubtful.any():
                return plan.pick(table), ""
            return _tighten(engine, plan, values, rtol, atol, table, doubtful, TIGHTENING[2:])
        if not doubtful.any():
            return plan.pick(table), (
                f"{plan.document.source}: the solve failed at rtol {rtol:g} and atol {atol:g}; "
                f"this result has rtol {other_rtol:g} and atol {other_atol:g}"
            )
    raise error


def _noise(states: Array, atol: float) -> Array:
    return np.array([atol * scale for scale in tolerance_scales(states[0].tolist())])


def _doubtful(plan: Plan, states: Array, atol: float, digits: float) -> NDArray[np.bool_]:
    """The states that recovered from below the solver's resolution, or went negative."""
    noise = _noise(states, atol)
    size, resolved = abs(states), noise / digits
    before = np.maximum.accumulate(size)
    after = np.maximum.accumulate(size[::-1])[::-1]
    trough = (size < resolved) & (before > 10 * size) & (after > np.maximum(resolved, 10 * size))
    structure = plan.document.structure
    if structure.events:
        # An event may empty a pool, or fill one that has drained.
        trough &= size > 0
    negative = (states < -1e3 * noise).any(axis=0)
    if negative.any() and not _are_populations(plan, states[0]):
        return np.asarray(trough.any(axis=0))
    return np.asarray(trough.any(axis=0) | negative)


def _are_populations(plan: Plan, start: Array) -> bool:
    try:
        return bool((start >= 0).all()) and equations_of(plan.document.structure).keeps_sign
    except UnsupportedError:
        return False


def _require_finite(plan: Plan, table: Array) -> Array:
    states = plan.document.structure.states
    broken = np.argwhere(~np.isfinite(table[:, : len(states)]))
    if len(broken):
        row, column = broken[0]
        raise SolverError(
            f"{plan.document.source}: {states[column]} is {table[row, column]} at "
            f"t = {plan.grid[row]:.6g}; the solution blows up, or a rate is undefined"
        )
    return table
