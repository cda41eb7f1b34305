"""Which terms of a model's equations are new infections.

This goes by the net terms of the equations, since reactions may cancel each other.
"""

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass

import sympy

from zoo._engines.symbolic import Sym, terms


@dataclass(frozen=True)
class _Term:
    """`constant` times `shape`, which holds the species. `slope` is along all the infected."""

    row: int
    constant: Sym
    shape: Sym
    slope: float

    @property
    def value(self) -> Sym:
        return self.constant * self.shape


def new_infections(
    rates: Sequence[Sym],
    rows: Sequence[int],
    infected: Collection[Sym],
    healthy: Collection[Sym],
    slope: Callable[[Sym], float],
) -> list[list[Sym]]:
    """Ways to take the new infections out of the infected `rows`, the most usual first.

    The first has those that need the uninfected. The second adds every other gain that no loss
    pays for, such as infected births. A way that finds no term is left out.
    """
    found = []
    for row, rate in enumerate(rates):
        for term in terms(rate):
            constant, shape = term.as_independent(*infected, *healthy, as_Add=False)
            found.append(_Term(row, constant, shape, slope(term)))
    own = [term for term in found if term.row in rows]
    contact = _with_a_contact(found, rows, healthy) | _with_a_remainder(own, {*infected, *healthy})
    unpaid = {t for t in own if t.slope > 0 and not any(_pays_for(loss, t) for loss in own)}
    # (1 - p)*k was multiplied out, and both of its halves belong together.
    unpaid |= {t for t in own if any(g.row == t.row and _pays_for(t, g, -1) for g in unpaid)}
    return [
        [sympy.Add(*(term.value for term in way if term.row == row)) for row in rows]
        for way in (contact, contact | unpaid)
        if way
    ]


def _with_a_contact(
    found: list[_Term], rows: Sequence[int], healthy: Collection[Sym]
) -> set[_Term]:
    """Gains that involve the uninfected, unless those only help the infected to move on."""
    by_shape: dict[Sym, list[_Term]] = {}
    for term in found:
        if term.shape.has(*healthy):
            by_shape.setdefault(term.shape, []).append(term)
    chosen = set()
    for alike in by_shape.values():
        net = {t.row: sum(other.slope for other in alike if other.row == t.row) for t in alike}
        losers = {row in rows for row, size in net.items() if size < 0}
        if losers != {True}:
            chosen |= {term for term in alike if term.row in rows and net[term.row] > 0}
    return chosen


def _with_a_remainder(own: list[_Term], species: set[Sym]) -> set[_Term]:
    """Gains such as b*I*(N - I - R), where the susceptibles are whoever is left."""
    chosen: set[_Term] = set()
    for gain in (t for t in own if t.slope > 0 and not t.constant.could_extract_minus_sign()):
        others = [
            term
            for term in own
            if term.row == gain.row
            and term.constant.could_extract_minus_sign()
            and term.shape / gain.shape in species
            and _is_multiple(term.constant, gain.constant)
        ]
        # The infected are among those who are taken away, which gives a term without a slope.
        if any(term.slope == 0 for term in others):
            chosen |= {gain, *others}
    return chosen


def _is_multiple(constant: Sym, other: Sym) -> bool:
    """Whether it has all the parameters that the other is proportional to."""
    wanted, held = (sympy.fraction(x)[0].free_symbols for x in (other, constant))
    return bool(wanted <= held and other.free_symbols <= constant.free_symbols)


def _pays_for(loss: _Term, gain: _Term, sign: int = 1) -> bool:
    """Whether the gain is a share of the loss; with `sign` -1, the loss a share of the gain."""
    whole, part = (loss, gain)[::sign]
    return (
        loss.slope < 0
        and loss.shape == gain.shape
        and abs(part.slope) <= abs(whole.slope) * (1 + 1e-12)
        and _is_multiple(part.constant, whole.constant)
        and bool(whole.constant.free_symbols or not part.constant.free_symbols)
    )
