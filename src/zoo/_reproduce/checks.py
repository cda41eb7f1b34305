"""Printed against computed, one comparison at a time."""

from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

import numpy as np

from zoo._analysis.scaling import Scaling, check_scaling, vanishing
from zoo._catalog.papers import Paper
from zoo._engines.equations import plain_equations
from zoo._engines.numeric import CLOCK, Program
from zoo._engines.symbolic import Translator
from zoo._errors import ZooError, unknown
from zoo._formats.expression import Expr, ids
from zoo._formats.formula import parse_formula
from zoo._model.model import Model
from zoo._reproduce.claims import Claim, Expectation, Run, model_for
from zoo._reproduce.measures import Facts, facts_of
from zoo._reproduce.printed import matches, read_printed

RELATIVE_TOLERANCE = 1e-6

_OPPOSITES = {"yes": "no", "no": "yes"}


@dataclass(frozen=True)
class Check:
    case: str
    quantity: str
    printed: str
    computed: str
    agrees: bool


def checks_of(paper: Paper, claim: Claim) -> list[Check]:
    names: list[str | None] = [None]
    if claim.scenarios is not None:
        every = model_for(paper, claim.model, None).scenarios
        names = list(every if claim.scenarios == "all" else claim.scenarios)
    cases = []
    for name in names:
        for values in claim.each:
            words = [
                *([name] if name and len(names) > 1 else []),
                *(f"{k} = {x:g}" for k, x in values.items()),
            ]
            cases.append(
                (", ".join(words), model_for(paper, claim.model, name, values, claim.values))
            )
    if claim.expect is None:
        direct = _table if claim.measure == "table" else _formulas
        return [check for case, model in cases for check in direct(paper, claim, case, model)]
    measured = []
    for case, model in cases:
        facts = facts_of(model, claim)
        if claim.other is not None:
            span = claim.model_copy(update={"times": facts[CLOCK].tolist()})
            theirs = facts_of(_other(paper, claim.other, model), span)
            facts |= {f"other.{key}": value for key, value in theirs.items()}
        measured.append((case, facts))
    return [
        check
        for number, expectation in enumerate(claim.expect, 1)
        for check in _Judge(claim, expectation, f"expect[{number}]").checks(measured)
    ]


def _other(paper: Paper, run: Run, model: Model) -> Model:
    """The run to compare with: by default the same model, in the same scenario if it has that."""
    other = model_for(paper, run.model or model.name, run.scenario)
    if run.scenario is None and model.scenario in other.scenarios:
        other = other.with_scenario(model.scenario)
    return other.with_values(run.values)


def _table(paper: Paper, claim: Claim, case: str, model: Model) -> Iterator[Check]:
    table = read_printed(paper.file(claim.table or "", "table"), model)
    computed = table.compute(model)
    agreement = matches(computed, table.printed, claim.rounding)
    for (row, column), printed, value, agrees in zip(
        table.labels(), table.printed, computed, agreement, strict=True
    ):
        yield Check(
            ", ".join(filter(None, (case, row))),
            column,
            str(printed),
            _beside(value, printed),
            bool(agrees),
        )


def _formulas(paper: Paper, claim: Claim, case: str, model: Model) -> Iterator[Check]:
    formulas = claim.formulas or {}
    if claim.other is not None:
        result = check_scaling(
            model, _other(paper, claim.other, model), formulas, claim.time or "1"
        )
    else:
        result = _same_equations(model, formulas)
    for id_, residual in result.residuals.items():
        printed = (
            formulas.get(id_, id_)
            if claim.other is None
            else f"{id_} stands for {formulas.get(id_, id_)}"
        )
        computed = "the same equation" if residual == "0" else f"differs by {residual}"
        yield Check(case, f"d{id_}/dt", printed, computed, residual == "0")


def _same_equations(model: Model, formulas: dict[str, str]) -> Scaling:
    equations = plain_equations(model._document, "the measure equations")
    translate, residuals = Translator(equations.definitions), {}
    for id_, text in formulas.items():
        if id_ not in equations.states:
            raise unknown("variable", id_, equations.states, "formulas")
        printed = known_formula(text, f"formulas.{id_}", model._document.ids)
        residuals[id_] = translate(f"{id_}'") - translate(printed)
    return vanishing(residuals)


def known_formula(text: str, where: str, known: dict[str, Any]) -> Expr:
    formula = parse_formula(text, where, known)
    for id_ in ids(formula):
        if id_ not in known:
            raise unknown("name", id_, known.keys() - {CLOCK}, where)
    return formula


def _beside(value: float, printed: Decimal) -> str:
    """With three more decimals than were printed."""
    decimals = 3 - int(printed.as_tuple().exponent)
    return (
        f"{value + 0.0:.{decimals}f}"
        if 0 <= decimals <= 12 and abs(value) < 1e12
        else f"{value:.8g}"
    )


class _Judge:
    def __init__(self, claim: Claim, expectation: Expectation, place: str) -> None:
        self._claim, self._rule, self._place = claim, expectation, place
        self._quantity = expectation.label or expectation.of

    def checks(self, measured: list[tuple[str, Facts]]) -> Iterator[Check]:
        rule = self._rule
        if rule.trend is not None:
            values = [self._number("of", facts) for _, facts in measured]
            if len(values) < 2 or any(np.ndim(value) for value in values):
                raise ZooError(f"{self._place}.trend: expected one number in each of several cases")
            holds = bool((np.diff(values) * (1 if rule.trend == "rises" else -1) > 0).all())
            cases = f"{measured[0][0]} to {measured[-1][0]}"
            yield Check(
                cases,
                self._quantity,
                rule.trend,
                ", ".join(f"{x:.6g}" for x in values),
                bool(holds),
            )
            return
        for case, facts in measured:
            printed, computed, holds = self._compare(facts)
            if rule.when is not None and not np.all(self._number("when", facts)):
                printed, holds = (
                    _OPPOSITES.get(printed, f"not {printed}"),
                    not holds and not computed.startswith("nan"),
                )
            yield Check(case, self._quantity, printed, computed, holds)

    def _number(self, key: str, facts: Facts) -> Any:
        where = f"{self._place}.{key}"
        program = Program([known_formula(getattr(self._rule, key), where, facts)], {})
        for id_ in program.inputs:
            if isinstance(facts.get(id_, ""), str):
                raise ZooError(
                    f"{where}: expected a number, and {id_.strip('()')} is none in this measure"
                )
        return program(facts)[0]

    def _compare(self, facts: Facts) -> tuple[str, str, bool]:
        rule = self._rule
        if rule.is_ is not None:
            words = [name for name, value in facts.items() if isinstance(value, str)]
            if rule.of not in words:
                raise unknown("word", rule.of, words, f"{self._place}.of")
            return rule.is_, facts[rule.of], facts[rule.of] == rule.is_
        value = self._number("of", facts)
        if rule.printed is not None:
            if np.size(value) != 1:
                raise ZooError(f"{self._place}.of: expected one number, not a time course")
            number = Decimal(rule.printed)
            agrees = matches(np.ravel(value), [number], self._claim.rounding)[0]
            return rule.printed, _beside(float(np.ravel(value)[0]), number), bool(agrees)
        key = next(key for key in ("equals", "above", "below") if getattr(rule, key) is not None)
        ours, theirs = (np.ravel(x) for x in np.broadcast_arrays(value, self._number(key, facts)))
        if key == "equals":
            allowed = rule.within or RELATIVE_TOLERANCE * abs(ours).max() + 1e-14
            margin = allowed - abs(ours - theirs)
        else:
            margin = ours - theirs if key == "above" else theirs - ours
        worst = int(np.nan_to_num(margin, nan=-np.inf).argmin())
        moment = f" at t = {facts[CLOCK][worst]:.6g}" if len(ours) > 1 else ""
        printed = f"{'' if key == 'equals' else key + ' '}{theirs[worst] + 0.0:.7g}"
        printed += f" \u00b1 {rule.within:g}" if rule.within else ""
        return printed, f"{ours[worst] + 0.0:.7g}{moment}", bool(margin[worst] > 0)
