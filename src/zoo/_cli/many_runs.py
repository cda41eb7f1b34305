"""Commands that run a model many times."""

from pathlib import Path
from typing import Annotated, Any, Literal

from typer import Argument, Exit, Option, Typer

from zoo._cli import options as o
from zoo._cli import output as out
from zoo._errors import ZooError

app = Typer()
_PANEL = "Many runs"
_MOST_REASONS = 20


@app.command(rich_help_panel=_PANEL)
def scan(
    name: o.ModelName,
    vary: Annotated[
        list[str] | None,
        Option(
            metavar="ID=VALUES",
            help="An axis of the grid: 1,2,5 or START:STOP:COUNT or log:START:STOP:COUNT.",
        ),
    ] = None,
    table: Annotated[
        Path | None, Option(metavar="FILE", help="A table of value sets, in place of a grid.")
    ] = None,
    steady: Annotated[bool, Option("--steady", help="Steady states, not time courses.")] = False,
    scenario: o.Scenario = None,
    changes: o.Set = None,
    end: o.End = None,
    points: o.Points = None,
    times: o.Times = None,
    select: o.Select = None,
    rtol: o.Rtol = None,
    atol: o.Atol = None,
    workers: o.Workers = None,
    scheduler: o.Scheduler = None,
    plot: o.Plot = None,
    output: o.Output = None,
    form: o.Format = None,
) -> None:
    """Run a model over a grid or table of values. Without --plot the result is streamed."""
    from zoo._analysis import plots
    from zoo._analysis.scan import Scan
    from zoo._analysis.scan_plots import plot_scan

    if (table is None) == (not vary):
        raise ZooError("give --vary ID=VALUES, or --table FILE")
    kind, model = out.kind(form, output), o.open_model(name, scenario, changes)
    grid = {id_: o.series(text, f"--vary {id_}") for id_, text in o.pairs(vary, "--vary").items()}
    settings = {**o.span(end, points, times), "select": o.names(select), "rtol": rtol, "atol": atol}
    with o.cluster(scheduler) as client:
        job = Scan(model, table or grid, **settings, steady=steady, workers=workers, client=client)
        if plot is None:
            if output is None:
                job.require_memory()
            out.emit(job.pieces(), kind, output)
        else:
            plots.picture_suffix(plot)
            result = job.collect()
            out.emit(result, kind, output)
            plot_scan(result, plot)
    for point, reason in list(job.failures.items())[1:_MOST_REASONS]:
        out.say(f"failed at {point}: {reason}")
    raise Exit(int(job.failed_everywhere))


@app.command(rich_help_panel=_PANEL)
def ensemble(
    name: o.ModelName,
    runs: Annotated[int, Option(help="How many runs.")] = 100,
    size: Annotated[float, Option(help="The number of individuals in one unit of amount.")] = 1.0,
    seed: o.Seed = None,
    extinction: Annotated[
        bool, Option("--extinction", help="The share of runs in which each count is zero.")
    ] = False,
    scenario: o.Scenario = None,
    changes: o.Set = None,
    end: o.End = None,
    points: o.Points = None,
    times: o.Times = None,
    workers: o.Workers = None,
    scheduler: o.Scheduler = None,
    output: o.Output = None,
    form: o.Format = None,
) -> None:
    """Simulate stochastic runs, as counts."""
    from zoo._analysis import ensemble as stochastic

    kind, model = out.kind(form, output), o.open_model(name, scenario, changes)
    with o.cluster(scheduler) as client:
        table = stochastic.ensemble(
            model,
            **o.span(end, points, times),
            runs=runs,
            seed=seed,
            size=size,
            workers=workers,
            client=client,
        )
    out.emit(stochastic.extinction(table) if extinction else table, kind, output)
    if seed is None:
        out.say(f"repeat this with --seed {table.attrs['seed']}")


def _prior(id_: str, text: str) -> tuple[Any, ...]:
    first, *rest = text.split(":")
    is_named = first.replace("-", "").isalpha() and first.lstrip("-") != "inf"
    numbers = [o.number(part, f"--prior {id_}") for part in (rest if is_named else [first, *rest])]
    return ({"log": "loguniform"}.get(first, first), *numbers) if is_named else tuple(numbers)


@app.command(rich_help_panel=_PANEL)
def fit(
    name: o.ModelName,
    data: Annotated[
        Path, Argument(help="Observations: a CSV, TSV or xlsx table with a time column.")
    ],
    priors: Annotated[
        list[str] | None,
        Option(
            "--prior", metavar="ID=PRIOR", help="LOW:HIGH, log:LOW:HIGH or normal:MEAN:SD:LOW:HIGH."
        ),
    ] = None,
    method: Annotated[
        Literal["mcmc", "least_squares"], Option(help="With or without sampling.")
    ] = "mcmc",
    noise: Annotated[
        str, Option(help="auto, shared, each, or a known standard deviation.")
    ] = "auto",
    chains: Annotated[int, Option(help="How many independent chains.")] = 3,
    draws: Annotated[int, Option(help="How many draws in each.")] = 3000,
    starts: Annotated[int, Option(help="How many starts for least squares.")] = 12,
    seed: o.Seed = None,
    scenario: o.Scenario = None,
    changes: o.Set = None,
    save: Annotated[
        Path | None, Option(metavar="FILE", help="The whole fit as .json, or its draws as .csv.")
    ] = None,
    export: Annotated[
        Path | None, Option(metavar="FILE", help="The fitted model, as export writes it.")
    ] = None,
    plot: Annotated[Path | None, Option(metavar="FILE", help="The data against the fit.")] = None,
    trace: Annotated[Path | None, Option(metavar="FILE", help="A plot of the chains.")] = None,
    pairs: Annotated[
        Path | None, Option(metavar="FILE", help="A plot of the posterior by pairs.")
    ] = None,
    petab: Annotated[
        Path | None, Option(metavar="FOLDER", help="Write the problem as PEtab, and do not fit.")
    ] = None,
    workers: o.Workers = None,
    scheduler: o.Scheduler = None,
    output: o.Output = None,
    form: o.Format = None,
) -> None:
    """Fit parameters and initial values to data."""
    from zoo._analysis import plots
    from zoo._exchange.export import export as export_model
    from zoo._inference.fit import fit
    from zoo._inference.petab import export_petab

    kind, model = out.kind(form, output), o.open_model(name, scenario, changes)
    chosen = {id_: _prior(id_, text) for id_, text in o.pairs(priors, "--prior").items()} or None
    level = noise if noise.isalpha() else o.number(noise, "--noise")
    if petab is not None:
        if any((save, export, plot, trace, pairs, output)):
            raise ZooError("--petab does not fit, so there is nothing else to write")
        out.say(f"wrote {export_petab(model, data, chosen, petab, noise=level)}")
        return
    for picture in filter(None, (plot, trace, pairs)):
        plots.picture_suffix(picture)
    with o.cluster(scheduler) as client:
        result = fit(
            model,
            data,
            chosen,
            method=method,
            noise=level,
            chains=chains,
            draws=draws,
            starts=starts,
            seed=seed,
            workers=workers,
            client=client,
        )
    out.emit(result.summary, kind, output)
    if seed is None:
        out.say(f"repeat this with --seed {result.seed}")
    if save is not None:
        result.save(save)
    if export is not None:
        export_model(result.model, export)
    pictures: dict[Literal["data", "trace", "pairs"], Path | None] = {
        "data": plot,
        "trace": trace,
        "pairs": pairs,
    }
    for what, path in pictures.items():
        if path is not None:
            result.plot(what, path)
