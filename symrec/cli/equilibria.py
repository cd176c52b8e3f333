"""The commands that compute with the records model: ``equilibria``, ``simulate`` and ``figures``."""

from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any

import typer

from symrec.errors import InputError


def _option(flag: str, metavar: str, text: str) -> Any:
    return typer.Option(flag, metavar=metavar, help=text)


# Numbers arrive as text, so that 0.9 stays nine tenths.
Gamma = Annotated[str, _option("--gamma", "G", "Survival probability, in (0, 1): 0.9, 9/10 or 1-1e-9.")]
Epsilon = Annotated[str, _option("--epsilon", "E", "Chance that a C is recorded as a D, in (0, 1).")]
Temptation = Annotated[str | None, _option("--g", "g", "Gain from defecting when the others cooperate.")]
Loss = Annotated[str | None, _option("--l", "l", "Gain from defecting when the others defect.")]
Payoffs = Annotated[str | None, _option("--payoffs", "T,R,P,S", "The game, in place of g and l.")]
Donation = Annotated[str | None, _option("--donation", "b,c", "A donation game, in place of g and l.")]
GroupSize = Annotated[str, _option("--n", "N", "Players in a group.")]
Reward = Annotated[str, _option("--reward", "R", "Payoff when all cooperate.")]
AsJson = Annotated[bool, typer.Option("--json", help="Print one JSON object.")]

_TOLERANCE = typer.Option("--K", metavar="K", help="Tolerance: records below K are good.")
_TABLE_ROWS = 21


def equilibria(
    gamma: Gamma,
    epsilon: Epsilon,
    K: Annotated[str | None, _TOLERANCE] = None,
    g: Temptation = None,
    l: Loss = None,
    payoffs: Payoffs = None,
    donation: Donation = None,
    n: GroupSize = "2",
    reward: Reward = "1",
    digits: Annotated[int, _option("--digits", "N", "Significant digits, all certified.")] = 15,
    as_json: AsJson = False,
) -> None:
    """Find certified steady states and equilibria of GrimK.

    With --K, list every steady state and its stability. With a game, say which are strict equilibria, and
    give the best equilibrium over all K and the paper's upper bound.
    """
    from symrec.api.equilibria import best_equilibrium, steady_states
    from symrec.report.as_json import print_json
    from symrec.report.numbers import equilibria_json, equilibria_text

    game: dict[str, Any] = {"g": g, "l": l, "payoffs": payoffs, "donation": donation}
    options: dict[str, Any] = game | {"n": n, "reward": reward, "digits": digits}
    has_game = any(value is not None for value in game.values())
    best = best_equilibrium(gamma, epsilon, **options) if has_game else None
    # Before the complaint below, so that a parameter out of range is named first.
    states = steady_states(gamma, epsilon, K if K is not None else best.K if best else 0, **options)
    if K is None and best is None:
        raise InputError("give --K for its steady states, or a game (--g and --l) for the best equilibrium")
    if as_json:
        print_json(equilibria_json(states, best))
    else:
        typer.echo(equilibria_text([] if K is None else states, best))


def simulate(
    gamma: Gamma,
    epsilon: Epsilon,
    K: Annotated[str, _TOLERANCE],
    periods: Annotated[str, _option("--periods", "T", "How many periods to run.")] = "100",
    start: Annotated[
        str | None,
        _option(
            "--start",
            "START",
            "clean (the default), defectors, the lowest, middle or highest steady state, or the shares at "
            "records 0,1,2,... An invasion starts at a steady state by default.",
        ),
    ] = None,
    mutant: Annotated[str | None, _option("--mutant", "K'", "Let players of GrimK' invade.")] = None,
    mutant_share: Annotated[
        str | None, _option("--mutant-share", "SHARE", "Their share at first.  [default: 0.05]")
    ] = None,
    mutant_start: Annotated[
        str | None, _option("--mutant-start", "START", "Their records: as for --start, or residents.")
    ] = None,
    fitness: Annotated[
        str | None,
        _option(
            "--fitness",
            "RULE",
            "What births are proportional to: payoff (the paper's rule, and the default), or clipped, "
            "shifted or exponential, which are never negative.",
        ),
    ] = None,
    selection: Annotated[
        str | None, _option("--selection", "S", "Strength of exponential fitness.  [default: 1]")
    ] = None,
    g: Temptation = None,
    l: Loss = None,
    payoffs: Payoffs = None,
    donation: Donation = None,
    n: GroupSize = "2",
    reward: Reward = "1",
    every: Annotated[str | None, _option("--every", "N", "Keep and show every Nth period.")] = None,
    as_json: AsJson = False,
    csv: Annotated[Path | None, _option("--csv", "FILE", "Write CSV; - is standard output.")] = None,
    plot: Annotated[Path | None, _option("--plot", "FILE", "Write a plot: .pdf, .svg or .png.")] = None,
) -> None:
    """Follow the records of a GrimK population, or an invasion by mutants.

    If the paper's birth rule gives negative births, the run stops there and the exit code is 1.
    """
    from symrec.api import equilibria as api
    from symrec.report.as_json import print_json
    from symrec.report.files import check_writable, write_file
    from symrec.report.numbers import simulation_data, simulation_json, simulation_table
    from symrec.report.progress import progress_bar

    csv_to_screen = csv == Path("-")
    if csv_to_screen and as_json:
        raise InputError("--json and --csv - both want standard output; write the CSV to a file")
    if plot:
        from symrec.report.figures import dynamics, style

        picture_format = style.picture_format(plot.suffix.removeprefix("."))
    check_writable([None if csv_to_screen else csv, plot])

    with progress_bar("Simulating") as progress:
        run = api.simulate(
            gamma,
            epsilon,
            K,
            periods=periods,
            start=start,
            mutant=mutant,
            mutant_share=mutant_share,
            mutant_start=mutant_start,
            fitness=fitness,
            selection=selection,
            g=g,
            l=l,
            payoffs=payoffs,
            donation=donation,
            n=n,
            reward=reward,
            every=1 if every is None else every,
            progress=progress,
        )
    if plot:
        write_file(plot, style.render(dynamics.draw(run), picture_format))
    if csv and not csv_to_screen:
        write_file(csv, simulation_data(run).csv())
    if as_json:
        print_json(simulation_json(run))
    elif csv_to_screen:
        typer.echo(simulation_data(run).csv(), nl=False)
    else:
        typer.echo(replace(simulation_table(run, None if every else _TABLE_ROWS), note="").text())
    if run.stopped:
        typer.echo(f"symrec: stopped, because {run.stopped}.", err=True)
        typer.echo("With --fitness clipped, shifted or exponential the run goes on.", err=True)
        raise typer.Exit(1)


def figures(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="Where to write; created if missing.")],
    formats: Annotated[
        list[str] | None, _option("--format", "FORMAT", "pdf (the default), svg or png. May be repeated.")
    ] = None,
) -> None:
    """Rebuild the paper's table and figures, with their data as CSV."""
    from symrec.report.figures.collection import write_figures
    from symrec.report.plain import plain
    from symrec.report.progress import progress_bar

    with progress_bar("Drawing") as progress:
        written = write_figures(folder, formats or ["pdf"], progress)
    for path in written:
        typer.echo(plain(str(path)))
