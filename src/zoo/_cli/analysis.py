"""Commands that analyse a model."""

from typing import TYPE_CHECKING, Annotated, Literal

from typer import Argument, Exit, Option, Typer

from zoo._cli import options as o
from zoo._cli import output as out

if TYPE_CHECKING:
    import pandas as pd

    from zoo._analysis.newton import Equilibrium

app = Typer()
_PANEL = "Analysis"


def _equilibrium_table(points: "list[Equilibrium]") -> "pd.DataFrame":
    import pandas as pd

    def written(value: complex) -> str:
        return f"{value.real:.6g}{f'{value.imag:+.6g}i' if value.imag else ''}"

    facts = [(p.stability, p.continuum, " ".join(map(written, p.eigenvalues))) for p in points]
    states = pd.DataFrame([point.state for point in points]).reset_index(drop=True)
    return pd.concat(
        [states, pd.DataFrame(facts, columns=["stability", "continuum", "eigenvalues"])], axis=1
    )


@app.command("steady-state", rich_help_panel=_PANEL)
def steady_state(
    name: o.ModelName,
    scenario: o.Scenario = None,
    changes: o.Set = None,
    output: o.Output = None,
    form: o.Format = None,
) -> None:
    """Find the equilibrium that the trajectory approaches or circles."""
    from zoo._analysis.steady import steady_state

    kind, point = out.kind(form, output), steady_state(o.open_model(name, scenario, changes))
    out.emit(_equilibrium_table([point]).drop(columns="continuum"), kind, output)


@app.command(rich_help_panel=_PANEL)
def equilibria(
    name: o.ModelName,
    scenario: o.Scenario = None,
    changes: o.Set = None,
    seconds: Annotated[float, Option(help="How long to try exact solving.")] = 10.0,
    output: o.Output = None,
    form: o.Format = None,
) -> None:
    """List the non-negative equilibria, with their stability."""
    from zoo._analysis.equilibria import equilibria

    kind, found = (
        out.kind(form, output),
        equilibria(o.open_model(name, scenario, changes), seconds=seconds),
    )
    table = _equilibrium_table(found)
    out.emit(table if kind == "table" else table.assign(complete=found.complete), kind, output)
    out.say(f"{'proven complete' if found.complete else 'not proven complete'}: {found.method}")


@app.command(rich_help_panel=_PANEL)
def r0(
    name: o.ModelName,
    scenario: o.Scenario = None,
    changes: o.Set = None,
    infected: Annotated[
        list[str] | None, Option(metavar="IDS", help="The infected species, if not annotated.")
    ] = None,
    at: Annotated[
        Literal["equilibrium", "start"], Option(help="The disease-free state to use.")
    ] = "equilibrium",
    output: o.Output = None,
    form: o.Format = None,
) -> None:
    """Compute the basic reproduction number, as a number and a formula."""
    from zoo._analysis.reproduction import next_generation

    kind, found = (
        out.kind(form, output),
        next_generation(o.open_model(name, scenario, changes), o.names(infected), at=at),
    )
    record: dict[str, object] = {
        "R0": found.value,
        "formula": found.formula,
        "closed_form": found.closed_form,
    }
    record |= {"infected": ", ".join(found.new_infections.index), "at": found.state.to_dict()}
    out.emit_record(record, kind, output)


@app.command(rich_help_panel=_PANEL)
def sensitivities(
    name: o.ModelName,
    parameters: Annotated[
        list[str] | None, Argument(help="Parameters or species; by default all parameters.")
    ] = None,
    scenario: o.Scenario = None,
    changes: o.Set = None,
    end: o.End = None,
    points: o.Points = None,
    times: o.Times = None,
    scaled: Annotated[
        bool, Option("--scaled", help="Relative change for relative change.")
    ] = False,
    rank: Annotated[bool, Option("--rank", help="Summaries over time, largest first.")] = False,
    plot: o.Plot = None,
    output: o.Output = None,
    form: o.Format = None,
) -> None:
    """Compute how a time course depends on parameters and initial values."""
    from zoo._analysis import plots, sensitivity

    kind, model = out.kind(form, output), o.open_model(name, scenario, changes)
    table = sensitivity.sensitivities(
        model, o.names(parameters), **o.span(end, points, times), scaled=scaled
    )
    if plot is not None:
        plots.finish(plots.sensitivity(table), plot)
    out.emit(sensitivity.rank_sensitivities(table) if rank else table, kind, output)


@app.command(rich_help_panel=_PANEL, context_settings={"ignore_unknown_options": True})
def continuation(
    name: o.ModelName,
    parameter: Annotated[str, Argument(help="The parameter to vary.")],
    low: Annotated[float, Argument(help="Its lowest value.")],
    high: Annotated[float, Argument(help="Its highest value.")],
    scenario: o.Scenario = None,
    changes: o.Set = None,
    branch: Annotated[
        bool, Option("--branch", help="Every step, not only the bifurcations.")
    ] = False,
    plot: o.Plot = None,
    output: o.Output = None,
    form: o.Format = None,
) -> None:
    """Follow equilibria along a parameter, and locate bifurcations."""
    from zoo._analysis.continuation import continuation

    kind, found = (
        out.kind(form, output),
        continuation(o.open_model(name, scenario, changes), parameter, (low, high)),
    )
    if plot is not None:
        found.plot(plot)
    out.emit(found.branch if branch else found.points, kind, output)
    out.say(f"bifurcations: {len(found.points)}, in {len(found.branch)} steps")


@app.command("long-run", rich_help_panel=_PANEL)
def long_run(
    name: o.ModelName,
    scenario: o.Scenario = None,
    changes: o.Set = None,
    output: o.Output = None,
    form: o.Format = None,
) -> None:
    """Say whether the model comes to rest, cycles or is chaotic."""
    from zoo._analysis.long_run import long_run

    kind, run = out.kind(form, output), long_run(o.open_model(name, scenario, changes))
    record = {
        "kind": run.kind,
        "lyapunov": run.lyapunov,
        "period": run.period,
        "reason": run.reason or None,
    }
    out.emit_record(
        record | {end: run.ranges[end].to_dict() for end in ("min", "max")}, kind, output
    )


@app.command(rich_help_panel=_PANEL)
def homotopy(
    name: o.ModelName,
    order: Annotated[int, Option(help="The order of the series.")] = 2,
    scenario: o.Scenario = None,
    changes: o.Set = None,
    end: o.End = None,
    points: o.Points = None,
    times: o.Times = None,
    formulas: Annotated[
        bool, Option("--formulas", help="The series itself, not its values.")
    ] = False,
    output: o.Output = None,
    form: o.Format = None,
) -> None:
    """Expand a polynomial system in a homotopy series, with its error against CVODE."""
    from zoo._analysis.homotopy import homotopy_series

    kind = out.kind(form, output)
    series = homotopy_series(
        o.open_model(name, scenario, changes), order, **o.span(end, points, times)
    )
    if formulas:
        out.emit_record(series.formulas, kind, output)
    else:
        out.emit(series.values.join(series.error.rename(columns="error({})".format)), kind, output)


@app.command(rich_help_panel=_PANEL)
def scaling(
    name: o.ModelName,
    target: Annotated[str, Argument(help="The model that it should become.")],
    substitutions: Annotated[
        list[str] | None,
        Option("--let", metavar="ID=FORMULA", help="A target's id in terms of the first model's."),
    ] = None,
    time: Annotated[
        str, Option(metavar="FORMULA", help="The target's time is this factor times t.")
    ] = "1",
    output: o.Output = None,
    form: o.Format = None,
) -> None:
    """Check that a change of variables turns one model into another. Exit 1 if not."""
    from zoo._analysis.scaling import check_scaling
    from zoo._catalog.load import load

    kind, result = (
        out.kind(form, output),
        check_scaling(load(name), load(target), o.pairs(substitutions, "--let"), time),
    )
    residuals = {f"residual({id_})": text for id_, text in result.residuals.items()}
    out.emit_record({"holds": result.holds, "proven": result.proven, **residuals}, kind, output)
    raise Exit(int(not result.holds))
